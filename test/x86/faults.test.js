import { describe, expect, it } from 'vitest';
import { Flag } from '../../assembly/guests/x86/state.js';
import { ENGINES } from '../support/machines.js';
import { code } from './support/bytes.js';
import { AT_END, DATA, DATA_END, TEXT, TEXT_END, execute, finish, load } from './support/examples.js';
import { WILD_ADDRESSES } from './support/programs.js';

const [SIGILL, SIGTRAP, SIGFPE, SIGSEGV] = [4, 5, 8, 11];

/** Each is a name, a mode, an instruction, its registers, and the signal, kind and message. */
const FAULTS = [
  ['div by zero', 64, code`f7 f1`, { rax: 5 }, SIGFPE, 'division-by-zero', 'divide error'],
  ['a quotient too large', 64, code`48 f7 f1`, { rdx: 2, rcx: 2 }, SIGFPE, 'division-by-zero', 'does not fit'],
  [
    'idiv of the least by -1',
    32,
    code`f7 f9`,
    { edx: -1, eax: 2 ** 31, ecx: -1 },
    SIGFPE,
    'division-by-zero',
    'divide',
  ],
  ['aam 0', 32, code`d4 00`, {}, SIGFPE, 'division-by-zero', 'divide error'],
  ['AVX', 64, code`c5 f8 77`, {}, SIGILL, 'illegal-instruction', 'c5 f8 77'],
  ['daa in 64-bit mode', 64, code`27`, {}, SIGILL, 'illegal-instruction', 'unsupported instruction 27'],
  ['lock on a register', 64, code`f0 01 c8`, {}, SIGILL, 'illegal-instruction', 'f0 01 c8'],
  ['lock on mov', 64, code`f0 89 01`, { rcx: DATA }, SIGILL, 'illegal-instruction', 'f0 89 01'],
  ['sixteen bytes', 64, [...Array(15).fill(0x66), 0x90], {}, SIGSEGV, 'protection', 'general protection'],
  ['int3', 64, code`cc`, {}, SIGTRAP, 'breakpoint', 'breakpoint'],
  ['into', 32, code`ce`, { eflags: Flag.Overflow }, SIGSEGV, 'overflow', 'overflow'],
  ['bound', 32, code`62 01`, { eax: 1, ecx: DATA }, SIGSEGV, 'out-of-bounds', 'out of range'],
  ['hlt', 64, code`f4`, {}, SIGSEGV, 'privileged-instruction', 'only for the kernel'],
  ['out', 32, code`e6 80`, {}, SIGSEGV, 'privileged-instruction', 'only for the kernel'],
  ['a null pointer', 64, code`8b 40 08`, {}, SIGSEGV, 'bad-address', 'load from 0x8, a null pointer'],
  ['add to code', 64, code`01 08`, { rax: TEXT, rcx: -1 }, SIGSEGV, 'bad-address', '0x2000, which is not writable'],
  ['xchg with code', 64, code`87 08`, { rax: TEXT }, SIGSEGV, 'bad-address', 'not writable'],
  ['xadd to code', 64, code`0f c1 08`, { rax: TEXT }, SIGSEGV, 'bad-address', 'not writable'],
  ['a failing cmpxchg on code', 64, code`0f b1 09`, { rcx: TEXT }, SIGSEGV, 'bad-address', 'not writable'],
  ['a cmov that does not move', 64, code`0f 40 01`, {}, SIGSEGV, 'bad-address', 'null pointer'],
  [
    'a store across the end',
    64,
    code`48 89 08`,
    { rax: DATA_END - 4, rcx: -1 },
    SIGSEGV,
    'bad-address',
    'store to 0x8000',
  ],
  ['push', 64, code`50`, { rsp: DATA }, SIGSEGV, 'bad-address', 'store to 0x5ff8'],
  ['pop to bad memory', 64, code`8f 00`, { rsp: DATA }, SIGSEGV, 'bad-address', 'store to 0x0'],
  ['call', 64, code`e8 ${0}`, { rsp: DATA }, SIGSEGV, 'bad-address', 'store to 0x5ff8'],
  ['popa', 32, code`61`, { esp: DATA_END - 16, edi: 1, esi: 2 }, SIGSEGV, 'bad-address', 'load from 0x80'],
  ['leave', 64, code`c9`, { rbp: DATA_END }, SIGSEGV, 'bad-address', 'load from 0x8000'],
  ['an unaligned movaps', 64, code`0f 28 00`, { rax: DATA + 8 }, SIGSEGV, 'unaligned-access', '0x6008'],
  ['an unaligned cmpxchg16b', 64, code`48 0f c7 09`, { rcx: DATA + 8 }, SIGSEGV, 'unaligned-access', '0x6008'],
  ['a bad selector', 32, code`8e d8`, { eax: 0x18 }, SIGSEGV, 'protection', 'general protection'],
  ['a far call to data', 32, code`9a ${TEXT} 2b 00`, { esp: DATA_END }, SIGSEGV, 'protection', 'general protection'],
];

function stateOf(machine) {
  const registers = machine.registerNames.map((name) => [name, machine.getRegister(name)]);
  return {
    ...Object.fromEntries(registers),
    data: Buffer.from(machine.readMemory(DATA, DATA_END - DATA)).toString('hex'),
  };
}

describe.each(['interpreter', 'jit'])('a fault on %s', (engine) => {
  it.each(FAULTS)('at %s changes nothing', async (_, bits, text, registers, signal, kind, message) => {
    const machine = await load(text, { engine, bits, registers });
    const before = stateOf(machine);

    expect(await finish(machine)).toMatchObject({
      status: 'fault',
      instructions: 0,
      pc: '0x2000',
      signal,
      kind,
      message: expect.stringContaining(message),
    });
    expect(stateOf(machine)).toEqual(before);
  });

  it('in data comes after the jump there', async () => {
    const end = await execute(code`ff e0`, { engine, registers: { rax: DATA } });

    expect(end).toMatchObject({ instructions: 1, rip: DATA, message: 'jump to 0x6000, which is not code (SIGSEGV)' });
  });

  it('comes for an instruction that runs past the end of the code, and not for one that ends there', async () => {
    const options = { engine, registers: { rip: TEXT_END - 5 } };
    const whole = await execute([], { ...options, memory: { [TEXT_END - 5]: code`b8 ${7}` } });
    const cut = await execute([], { ...options, memory: { [TEXT_END - 5]: code`90 b8 07 00 00` } });

    expect(whole).toMatchObject({ kind: 'bad-jump', instructions: 1, rip: TEXT_END, rax: 7 });
    expect(cut).toMatchObject({ kind: 'bad-jump', instructions: 1, rip: TEXT_END - 4, rax: 0 });
  });
});

describe.each(ENGINES)('on %s', (engine) => {
  it('a fault in a hot loop leaves the flags and registers of the instruction before', async () => {
    const loop = code`48 83 c0 04  83 ea 01  8b 08  31 f6  eb f3   ; add rax, 4 / sub edx, 1 / mov ecx, [rax] / xor`;
    const turns = (DATA_END - DATA) / 4;
    const end = await execute(loop, { engine, registers: { rax: DATA, rdx: turns - 1 } });

    expect(end).toMatchObject({ instructions: 5 * turns - 3, rip: TEXT + 7, rax: DATA_END, rdx: 2 ** 32 - 1 });
    expect(end.rflags & Flag.Arithmetic).toBe(Flag.Carry | Flag.Parity | Flag.Auxiliary | Flag.Sign);
  });

  it('a store to code takes effect from the next instruction', async () => {
    const loop = code`88 0d ${1}  b0 00  01 c2  e2 f4   ; mov [the next immediate], cl / mov al, 0 / add edx, eax / loop`;

    expect(await execute(loop, { engine, rights: 'rwx', registers: { rcx: 20 } })).toMatchObject({
      ...AT_END,
      rdx: 210,
    });
  });
});

describe.each(['interpreter', 'jit'])('no wild address reaches any memory on %s', (engine) => {
  /** Each uses the address in rdi. */
  const ACCESSES = [
    ['a load', code`48 8b 07`],
    ['a store', code`48 89 07`],
    ['an index', code`48 89 04 3e`],
    ['a vector', code`0f 11 07`],
    ['fxsave', code`48 83 e7 f0  0f ae 07`],
    ['a bit offset', code`48 0f ab 37`],
    ['rep stos', code`b9 ${100} f3 aa`],
    ['rep movs from it', code`48 89 fe bf ${DATA} b9 ${100} f3 a4`],
    ['the stack', code`48 8d 67 08 50`],
    ['a jump', code`ff e7`],
    ['a return', code`57 c3`],
  ];

  it.each(ACCESSES)('by %s', async (_, access) => {
    for (const rdi of WILD_ADDRESSES) {
      const machine = await load(access, { engine, registers: { rdi, rax: -1, xmm0: -1 } });
      const end = await finish(machine);

      expect(end, `0x${rdi.toString(16)}`).toMatchObject({ signal: SIGSEGV, rax: 2n ** 64n - 1n });
      expect(end.bytesAt(DATA, DATA_END - DATA)).toMatch(/^0+$/);
      machine.dispose();
    }
  });

  it('but a sum that wraps to a good address does', async () => {
    const registers = { rdi: 2n ** 63n + BigInt(DATA), rsi: 2n ** 63n, rcx: -8, rbx: 2 ** 32 + DATA, al: 9 };
    const text = code`88 04 3e  88 81 ${DATA + 9}  67 88 43 02   ; to [rsi + rdi], [rcx + DATA + 9] and [ebx + 2]`;

    expect((await execute(text, { engine, registers })).bytesAt(DATA, 3)).toBe('090909');
  });

  it('nor in 32-bit code, where it wraps', async () => {
    for (const edi of WILD_ADDRESSES.filter((address) => address < 2n ** 32n && address !== 0x7fff_fffdn)) {
      const machine = await load(code`89 07`, { engine, bits: 32, registers: { edi, eax: -1 } });

      expect(await finish(machine), `0x${edi.toString(16)}`).toMatchObject({ signal: SIGSEGV, instructions: 0 });
      machine.dispose();
    }
  });
});
