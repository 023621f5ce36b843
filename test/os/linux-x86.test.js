import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { RejectedError } from '../../src/index.js';
import { ENGINES, propertySettings, run } from '../support/machines.js';
import { CODE_OFFSET, DATA_OFFSET, buildElf } from './support/build-elf.js';

/** Hexadecimal bytes; what follows a semicolon is a comment. */
const code = (text) => Buffer.from(text.replace(/;.*|\s/g, ''), 'hex');
const runCode = (bits, text, more) => run({ guest: 'x86', image: code(text), options: { bits }, ...more });

const EXIT_64 = 'b83c000000 0f05';
const EXIT_32 = 'b801000000 cd80';

describe.each(ENGINES)('x86 Linux programs on %s', (engine) => {
  it('get EFAULT for an address with a high half, and ENOSYS for an unknown call', async () => {
    const { registers, exitCode } = await runCode(
      64,
      `
      4889e6 480fbaee20     ; mov rsi, rsp; bts rsi, 32
      bf01000000 89fa 89f8  ; mov edi, 1; mov edx, edi; mov eax, edi
      0f05 89c3             ; syscall; mov ebx, eax
      b8e7030000 0f05       ; mov eax, 999; syscall
      48c1f820 89c7         ; sar rax, 32; mov edi, eax
      ${EXIT_64}`,
      { engine },
    );

    expect([registers.rbx | 0, exitCode]).toEqual([-14, 255]);
  });

  it("make i386's calls with int 0x80 from 64-bit code", async () => {
    const result = await runCode(
      64,
      `
      6868690000 89e0       ; push "hi"; mov eax, esp
      48ba0000000002000000  ; mov rdx, 2 << 32
      4809d0 50 4889e1      ; or rax, rdx; push rax; mov rcx, rsp
      bb01000000 ba01000000 ; mov ebx, 1; mov edx, 1
      b892000000 cd80 89c3  ; writev, with 32-bit fields; mov ebx, eax
      ${EXIT_32}`,
      { engine },
    );

    expect(result).toMatchObject({ stdout: 'hi', exitCode: 2, instructions: 13 });
  });

  it('reach thread-local storage through fs and gs', async () => {
    const through64 = `
      6a2a 4889e6 bf02100000 ; push 42; mov rsi, rsp; mov edi, ARCH_SET_FS
      b89e000000 0f05        ; arch_prctl
      648b3c2500000000       ; mov edi, [fs:0]
      ${EXIT_64}`;
    const through32 = `
      6a2b 89e0 6a51 6aff 50 6aff ; push 43; mov eax, esp; push a user_desc for it
      89e3 b8f3000000 cd80        ; mov ebx, esp; set_thread_area
      58 8d04c503000000 8ee8      ; pop eax; lea eax, [8 * eax + 3]; mov gs, eax
      658b1d00000000              ; mov ebx, [gs:0]
      ${EXIT_32}`;

    expect(await runCode(64, through64, { engine })).toMatchObject({ exitCode: 42 });
    expect(await runCode(32, through32, { engine })).toMatchObject({ exitCode: 43, registers: { gs: 0x63 } });
  });

  it('go on where a 64-bit handler says, with the registers that it leaves', async () => {
    const result = await runCode(
      64,
      `
      eb18                  ; jmp start
      488382a800000002      ; handler: add qword [rdx + 168], 2 (rip)
      8b06 894268           ; mov eax, [rsi]; mov [rdx + 104], eax (rdi)
      31db 90 c3            ; xor ebx, ebx; nop; ret
      b80f000000 0f05       ; restorer: rt_sigreturn
      6a00 6813104000       ; start: push a sigaction
      6804000004 6802104000
      bf04000000 4889e6     ; mov edi, SIGILL; mov rsi, rsp
      41b208 b00d 0f05      ; rt_sigaction
      bb07000000 31ff 0f0b  ; mov ebx, 7; xor edi, edi; ud2
      ${EXIT_64}`,
      { engine },
    );

    expect(result).toMatchObject({ exitCode: 4, registers: { rbx: 7 }, instructions: 22 });
  });

  it('return from a 32-bit handler that has no restorer, to after int3', async () => {
    const result = await runCode(
      32,
      `
      eb09                  ; jmp start
      8b442404 01442428 c3  ; handler: mov eax, [esp + 4]; add [esp + 40], eax (ebx); ret
      bb05000000 b902900408 ; start: mov ebx, SIGTRAP; mov ecx, handler
      b030 cd80 cc          ; signal; int3
      ${EXIT_32}`,
      { engine },
    );

    expect(result).toMatchObject({ exitCode: 10, instructions: 14 });
  });
});

describe('an x86 fault that nothing handles', () => {
  it.each([
    ['c5f877', 4, 'unsupported instruction c5 f8 77 (SIGILL)', 'vzeroupper'],
    ['f7f1', 8, 'divide error', 'div ecx'],
    ['8900', 11, 'store to 0x0, a null pointer (SIGSEGV)', 'mov [rax], eax'],
    ['cc', 5, 'breakpoint', 'int3'],
    ['e8fbffffff', 11, 'stack overflow', 'call 0x400200'],
  ])('is named with its signal, symbol and instruction: %s', async (bytes, signal, message, instruction) => {
    const image = buildElf({ wordSize: 8, machine: 62 });
    image.set(code(bytes), CODE_OFFSET);
    const { error } = await run({ guest: 'x86', image });

    expect(error).toMatchObject({ signal, pc: '0x400200', message: expect.stringContaining(message) });
    expect(error.details[0]).toBe(`at 0x00400200, main+0x0: ${instruction}`);
  });
});

describe.each([
  { wordSize: 4, machine: 3 },
  { wordSize: 8, machine: 62 },
])('a damaged x86 ELF file with words of $wordSize bytes', (target) => {
  it('runs to a result or is rejected by name, whether it is the program or its loader', async () => {
    const program = buildElf({ ...target, headers: [{ type: 3, offset: DATA_OFFSET, fileSize: 13 }] });
    const loader = buildElf({ ...target, type: 3, base: 0 });
    const extreme = fc.constantFrom(0, 1, 3, 0x7f, 0x80, 0xff);
    const change = fc.tuple(
      fc.integer({ min: 4, max: 240 }),
      fc.oneof(extreme, fc.nat(255)),
      fc.constantFrom(1, 1, 4, 8),
    );
    const outcomes = new Set();
    const property = fc.asyncProperty(fc.boolean(), fc.array(change, { maxLength: 3 }), async (inLoader, changes) => {
      const [image, other] = [program.slice(), loader.slice()];
      for (const [at, value, length] of changes) (inLoader ? other : image).fill(value, at, at + length);
      const options = { guest: 'x86', image, files: { 'initial data': other }, limits: { instructions: 100 } };
      const outcome = await run({ ...options, engine: 'interpreter' }).catch((error) => {
        expect(error).toBeInstanceOf(RejectedError);
        return { status: error.kind };
      });
      outcomes.add(outcome.status);
    });
    await fc.assert(property, propertySettings(300));

    const kinds = ['truncated-elf', 'malformed-elf', 'foreign-elf', 'bad-interpreter', 'segment-out-of-range'];
    expect([...outcomes]).toEqual(expect.arrayContaining(['fault', ...kinds]));
  });
});
