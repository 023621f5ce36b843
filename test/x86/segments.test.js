import { describe, expect, it } from 'vitest';
import { Flag } from '../../assembly/guests/x86/state.js';
import { code } from './support/bytes.js';
import { AT_END, DATA, DATA_END, TEXT, execute, finish, load } from './support/examples.js';
import { systemCall } from './support/signals.js';

const [CODE_32, USER_DATA, CODE_64] = [0x23, 0x2b, 0x33];
/** The selector of the first descriptor that a thread may set. */
const OWN = 0x63;

/** `set_thread_area`, with the description at DATA. */
const SET_OWN = systemCall(32, [undefined, 243], DATA);
const ownSegment = (base, limit = 0xfffff) => ({ [DATA]: code`${OWN >> 3} ${base} ${limit} ${0x51}` });

describe.each(['interpreter', 'jit'])('segments on %s', (engine) => {
  it('give fs and gs a base in 64-bit code, and the others none', async () => {
    const text = code`
      ${systemCall(64, [158], 0x1002, DATA)} ${systemCall(64, [158], 0x1001, DATA + 16)}   ; arch_prctl
      64 8a 1c 25 ${1}   ; mov bl, fs:[1]
      65 8a 7d f2        ; mov bh, gs:[rbp - 14]
      64 48 8d 55 03     ; lea rdx, fs:[rbp + 3]
      26 8a 85 ${DATA}   ; mov al, es:[rbp + DATA]`;
    const end = await execute(text, { engine, memory: { [DATA]: [7, 8, 9] } });

    expect(end).toMatchObject({ ...AT_END, rbx: 0x0908, rdx: 3, rax: 7 });
  });

  it('add the base of ds, and keep es for the destination of a string', async () => {
    const text = code`
      ${SET_OWN} b8 ${OWN} 8e d8          ; mov ds, ax
      be ${0} bf ${DATA + 0x200} 3e a5    ; movsd
      8b 1d ${4} 8b 8d ${DATA + 0x100}    ; mov ebx, [4] / mov ecx, [ebp + DATA + 100h]`;
    const memory = { ...ownSegment(DATA + 0x100), [DATA + 0x100]: code`${11} ${22}` };
    const end = await execute(text, { engine, bits: 32, memory });

    expect(end).toMatchObject({ ...AT_END, ds: OWN, ebx: 22, ecx: 11 });
    expect(end.bytesAt(DATA + 0x200, 4)).toBe('0b000000');
  });

  it('are described by lsl, lar and verw', async () => {
    const text = code`${SET_OWN} b8 ${OWN}  0f 03 d8  0f 02 c8  0f 00 e8`;
    const end = await execute(text, { engine, bits: 32, memory: ownSegment(0, 0x12) });

    expect(end).toMatchObject({ ...AT_END, ebx: 0x12fff, ecx: 0x00d0f300 });
    expect(end.eflags & Flag.Zero).toBe(Flag.Zero);
  });

  it('have tables whose place is hidden, as Linux hides it', async () => {
    const text = code`0f 01 07  0f 01 4f 0a  0f 01 e0  0f 00 c3  0f 00 c9   ; sgdt, sidt, smsw eax, sldt ebx, str ecx`;
    const end = await execute(text, { engine, registers: { rdi: DATA, rbx: -1 } });

    expect(end).toMatchObject({ ...AT_END, rax: 0x80050033, rbx: 0, rcx: 0x40 });
    expect(end.bytesAt(DATA, 20)).toBe('00000000feffffffffff00000000ffffffffffff');
  });

  it('let 32-bit code call 64-bit code, and return', async () => {
    // Here 48h is a prefix, and there `dec eax`.
    const text = code`eb 04  48 ff c0 cb  9a ${TEXT + 2} ${[CODE_64, 0]}  48 48`;
    const end = await execute(text, { engine, bits: 32, registers: { esp: DATA_END, eax: 10 } });

    expect(end).toMatchObject({ ...AT_END, instructions: 6, eax: 9, cs: CODE_32, esp: DATA_END });
    expect(end.bytesAt(DATA_END - 8, 8)).toBe('0d20000023000000');
  });

  it('let iretq load the flags, the stack and the mode', async () => {
    const frame = [TEXT + 2, CODE_32, Flag.Carry | Flag.Id, 0x1234, USER_DATA].flatMap((value) => code`${value} ${0}`);
    const end = await execute(code`48 cf  40   ; then inc eax`, {
      engine,
      registers: { rsp: DATA },
      memory: { [DATA]: frame },
    });

    expect(end).toMatchObject({ ...AT_END, cs: CODE_32, rsp: 0x1234, rax: 1, rflags: 0x200203 });
  });
});

describe.each(['interpreter', 'jit'])('16-bit code on %s', (engine) => {
  /** No system call makes such segments, so the test writes their descriptors. */
  async function execute16(text, options) {
    const machine = await load(text, { engine, bits: 32, ...options });
    machine.system.cpu.descriptors.set([0x0000fb000000ffffn, 0x0000f3000000ffffn], OWN >> 3);
    machine.setRegister('cs', OWN);
    machine.setRegister('ss', OWN + 8);
    return finish(machine);
  }

  it('has words for operands, and doublewords after 66h', async () => {
    const text = code`b8 34 12  66 bb ${0x89abcdef}  41   ; mov ax, 1234h / mov ebx, 89abcdefh / inc cx`;
    const end = await execute16(text, { registers: { eax: -1, ecx: 0x1ffff } });

    expect(end).toMatchObject({ ...AT_END, instructions: 3, eax: 0xffff1234, ebx: 0x89abcdef, ecx: 0x10000 });
  });

  it('wraps addresses at 16 bits, and takes 32 after 67h', async () => {
    const text = code`8a 40 02  8a 26 01 60  67 8a 0c 55 ${0}   ; al, [bx + si + 2] / ah, [6001h] / cl, [edx * 2]`;
    const registers = { ebx: 0x5555_f000, esi: DATA + 0x1000, edx: DATA / 2 };
    const end = await execute16(text, { registers, memory: { [DATA]: [5, 6, 7] } });

    expect(end).toMatchObject({ ...AT_END, eax: 0x0607, ecx: 5 });
  });

  it('calls and loops with sp and cx', async () => {
    const text = code`eb 02  40 c3  e8 fb ff  e2 fb   ; a function that increments ax, called in a loop`;
    const end = await execute16(text, { registers: { esp: 0x7777_0000 + DATA_END, ecx: 0x10003 } });

    expect(end).toMatchObject({ ...AT_END, instructions: 13, eax: 3, ecx: 0x10000, esp: 0x7777_0000 + DATA_END });
    expect(end.bytesAt(DATA_END - 4, 4)).toBe('00000720');
  });
});
