import { describe, expect, it } from 'vitest';
import { runDisk, startDisk } from './support.js';

const lines = (text) => text.replaceAll(' | ', '\n');
const real = (code) => lines(`%include "checks.mac" | ${code} | done`);
const guarded = (code) => lines(`%include "protected.mac" | ${code} | done | own_descriptors | end_descriptors`);
const long = (code) => lines(`%include "long.mac" | ${code} | done`);

async function stepsOf(source) {
  const { status, error } = await runDisk(source);
  expect([status, error.kind]).toEqual(['fault', 'triple-fault']);
  return error.message.split('\n').flatMap((line) => /^ +\d+\. (.*)/.exec(line)?.[1] ?? []);
}

describe('a triple fault', () => {
  it('names the descriptor at fault, and the gates that are not there', async () => {
    const steps = await stepsOf(guarded('mov dword [SCRATCH], 0 | lidt [SCRATCH] | jmp KERNEL_DATA:0'));

    expect(steps).toEqual([
      expect.stringMatching(
        /^general protection.*0x10: .* in the GDT at 0x\w+, is 0x00cf93000000ffff, which is not code$/,
      ),
      expect.stringMatching(
        /^on the way to its handler, .* 0x6b: gate 13 lies beyond the IDT \(base 0x0, limit 0x0\)$/,
      ),
      'double fault (#DF): the two before it',
      expect.stringContaining('gate 8 lies beyond the IDT'),
    ]);
  });

  it('names the page entry at fault', async () => {
    const tables = 'mov dword [0x20000], 0x21003 | mov eax, 0x20000 | mov cr3, eax';

    const [first, second] = await stepsOf(guarded(`${tables} | set_bits cr0, 0x80000000`));

    expect(first).toMatch(
      /^page fault .* a fetch from 0x8\w{3}, for which the page-table entry at 0x21020 is 0x0, not present$/,
    );
    expect(second).toContain('a read of 0x1070, for which the page-table entry at 0x21004 is 0x0');
  });

  it('names the right that a page lacks, at the level that lacks it', async () => {
    const [first] = await stepsOf(long('set_bits cr0, 0x10000 | and byte [POINTERS], ~2 | push rax'));

    expect(first).toContain(
      'a write to 0x7bf8, for which the page-directory-pointer entry at 0x21000 is 0x22025, read-only',
    );
  });

  it('says that a call of the BIOS, or the timer, started it', async () => {
    const leaveRealMode = 'set_bits cr0, 1';

    expect((await stepsOf(real(`${leaveRealMode} | int 0x10`)))[0]).toBe('int 0x10');
    expect((await stepsOf(real(`${leaveRealMode} | sti | hlt`)))[0]).toBe('a hardware interrupt, vector 8');
  });

  it('says that ring 3 has no stack to go to', async () => {
    const [first, second] = await stepsOf(guarded('mov dword [TSS + 8], 0 | to_user | cli'));

    expect(first).toContain('this instruction needs IOPL 3, and IOPL is 0');
    expect(second).toContain('the TSS has a null selector for the stack of ring 0');
  });
});

it('ends a handler that faults at once, which no limit on instructions would', async () => {
  const source = real('push 0x5000 | pop ss | mov dword [4 * UD], again | again: ud2');

  expect(await runDisk(source)).toMatchObject({ status: 'fault', error: { kind: 'exception-loop' } });
});

it.each([
  [
    'an offset beyond 64 KiB in real mode',
    'mov ebx, 0xb8000 | mov byte [ebx], 1 | expect byte [ebx], 1',
    /64 KiB in ds/,
  ],
  ['an unknown model-specific register', 'mov ecx, 0x1a0 | rdmsr | expect eax, 0', /register 0x1a0 is not modelled/],
  ['a hardware breakpoint', 'mov eax, 2 | mov dr7, eax', /breakpoints \(dr7\)/],
])('warns of %s, and goes on', async (_, code, warning) => {
  expect(await runDisk(real(code))).toMatchObject({ stdout: 'done', warnings: [expect.stringMatching(warning)] });
});

describe('the host', () => {
  it('sees registers and memory as the guest does, at a high address', async () => {
    const machine = await startDisk(long('go_to TOP | mov dword [0x200ffe], 0x44332211 | hlt'));
    await machine.run();
    const { cpu } = machine.system;

    expect(BigInt(machine.getRegister('rip')) >> 16n).toBe(0xffff_ffff_8000n);
    expect([cpu.mode, BigInt(machine.getRegister('efer'))]).toEqual(['long', 0xd00n]);
    expect([...cpu.peekLinear(0xffff_8000_0020_0ffen, 4)]).toEqual([0x11, 0x22, 0x33, 0x44]);
    expect(cpu.peekLinear(0x201ffen, 4)).toHaveLength(2);
    expect(cpu.pokeLinear(0x201ffen, new Uint8Array(4))).toBe(false);
    expect(() => machine.setRegister('cr0', 0x11n)).toThrow('CR0.PG cannot be cleared in 64-bit code');
    machine.dispose();
  });
});
