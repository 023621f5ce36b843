import { describe, expect, it } from 'vitest';
import { PROBES } from './probes.js';
import { boot, bootSource, runPc, startPc } from './support.js';

describe('as on QEMU', () => {
  it.each(Object.entries(PROBES))('%s', async (_, { code, data, drive, stdin, stdout }) => {
    expect(await boot(code, { data, stdin, options: { drive } })).toMatchObject({ status: 'exited', stdout });
  });
});

describe('the end of a run', () => {
  const exited = { status: 'exited', exitCode: 0, stdout: '' };

  it.each([
    ['hlt with every IRQ masked', 'put 0x21, 0xff | sti | hlt | show 1'],
    ['hlt after the last tick of a one-shot timer', 'put 0x43, 0x30 | put 0x40, 9, 0 | sti\n.wait: hlt | jmp .wait'],
    ['waiting for a key that will not come', 'mov ah, 0 | int 0x16 | mov ah, 0 | int 0x16 | show 1'],
    ['hlt for a key that will not come', 'put 0x21, 0xfd | sti\n.wait: hlt | jmp .wait'],
    ["QEMU's power port", 'mov dx, 0x604 | mov ax, 0x2000 | out dx, ax | jmp $'],
    ['APM', 'mov ax, 0x5307 | mov bx, 1 | mov cx, 3 | int 0x15 | jmp $'],
  ])('comes with %s', async (_, code) => {
    expect(await boot(code, { stdin: 'x' })).toMatchObject({ ...exited, warnings: [] });
  });

  it('has the exit code of port F4h, as in QEMU', async () => {
    expect(await boot('put 0xf4, 0x10 | jmp $')).toMatchObject({ status: 'exited', exitCode: 0x21 });
  });

  it.each(['put 0x64, 0xfe', 'put 0x92, 3', 'put 0xcf9, 6', 'jmp 0xffff:0'])(
    'comes with a reset by %s',
    async (code) => {
      const warnings = [expect.stringContaining('reset the machine')];
      expect(await boot(`${code} | jmp $`)).toMatchObject({ ...exited, warnings });
    },
  );

  it('names an interrupt that had no EOI', async () => {
    const warnings = [expect.stringContaining('IRQ 0 is still in service')];
    expect(await boot('hook 8, tick | sti\n.wait: hlt | jmp .wait\ntick: iret')).toMatchObject({ ...exited, warnings });
  });

  it('does not come while the timer runs, or while a program only looks for keys', async () => {
    for (const code of ['sti\n.wait: hlt | jmp .wait', '.look: mov ah, 1 | int 0x16 | jmp .look', 'jmp $'])
      expect(await boot(code, { limits: { instructions: 1000 } })).toMatchObject({
        status: 'limit',
        instructions: 1000,
      });
  });
});

describe('time', () => {
  it('is a clock of the timer for 16 instructions, and hlt skips it', async () => {
    const code = `hook 8, tick | put 0x43, 0x34 | put 0x40, 0xe8, 3 | sti | hlt | rdtsc | mov ebx, eax | hlt | rdtsc
      sub eax, ebx | show ax | jmp done
      tick: put 0x20, 0x20 | iret`;
    const { stdout, instructions } = await boot(code);

    expect(parseInt(stdout, 16)).toBe(16 * 1000);
    expect(instructions).toBeLessThan(200);
  });

  it('starts the clock on 1 January 2000 with a seed, and its alarm rings on time', async () => {
    const code = `mov ah, 4 | int 0x1a | show cx, dx | hook 0x70, ring | put 0x21, 0xfb
      put 0x70, 1 | put 0x71, 0x30 | put 0x70, 3 | put 0x71, 0x02 | put 0x70, 5 | put 0x71, 0xff
      put 0x70, 0x0b | put 0x71, 0x22 | sti | hlt
      ring: mov ah, 2 | int 0x1a | show cx, dx`;

    expect((await boot(code, { seed: 1 })).stdout).toBe('2000 0101 0002 3000');
  });

  it('stops channel 2 while its gate is low, and counts in BCD', async () => {
    const code = `put 0x43, 0xb1 | put 0x42, 0, 0x10 | call delay | show_port 0x42 | show_port 0x42
      put 0x61, 1 | call delay | put 0x61, 0 | call delay | in al, 0x42 | show_port 0x42`;

    expect((await boot(code, { data: 'delay: mov cx, 16 * 150 | loop $ | ret' })).stdout).toBe('0000 0010 0008');
  });

  it('brings the vertical retrace 70 times a second', async () => {
    const code = `sti | mov dx, 0x3da | mov cx, 4
      .shown: in al, dx | test al, 8 | jz .shown
      .retrace: in al, dx | test al, 8 | jnz .retrace
      loop .shown | rdtsc | shr eax, 14 | show ax`;

    // In units of 1024 clocks.
    expect(parseInt((await boot(code)).stdout, 16)).toBe(Math.floor((4 * 1_193_182) / 70 / 1024));
  });
});

describe('standard input', () => {
  const ECHO = '.next: mov ah, 0 | int 0x16 | out 0xe9, al | jmp .next';

  it('reaches int 16h as every byte that it has, with any kind of newline as one Enter', async () => {
    const bytes = Array.from({ length: 256 }, (_, byte) => byte).filter((byte) => byte !== 10);
    const seen = [];
    const stdin = Uint8Array.from([...bytes, 13, 10, 10]);
    await boot(ECHO, { stdin, stdout: (chunk) => seen.push(...chunk) });

    expect(seen).toEqual([...bytes, 13, 13]);
  });

  it('is not lost to a kernel that empties the 8042 and sets up its interrupts first', async () => {
    const code = `sti | mov ecx, 3_000_000 | a32 loop $ | cli
      .drain: in al, 0x64 | test al, 1 | jz .empty | in al, 0x60 | jmp .drain
      .empty: hook 9, key | put 0x20, 0x11 | put 0x21, 8, 4, 1, 0xfd | sti
      .wait: hlt | jmp .wait
      key: show_port 0x60 | put 0x20, 0x20 | iret`;

    expect(await boot(code, { stdin: 'a' })).toMatchObject({ status: 'exited', stdout: '001e 009e' });
  });

  it('goes to COM1 if the program waits there', async () => {
    const polling = `.next: mov dx, 0x3fd | in al, dx | test al, 1 | jz .next
      mov dx, 0x3f8 | in al, dx | out 0xe9, al | cmp al, '.' | jne .next`;
    const interrupted = `hook 0x0c, byte_in | put 0x3f9, 1 | put 0x21, 0xef | sti
      .wait: hlt | jmp .wait
      byte_in: mov dx, 0x3f8 | in al, dx | out 0xe9, al | put 0x20, 0x20 | iret`;

    for (const code of [polling, interrupted])
      expect(await boot(code, { stdin: 'Hi\n.' })).toMatchObject({ status: 'exited', stdout: 'Hi\n.' });
  });

  it('is waited for when it comes in pieces', async () => {
    async function* stdin() {
      for (const piece of ['ab', 'c']) yield await new Promise((resolve) => setTimeout(resolve, 5, piece));
    }
    const whole = await boot(ECHO, { stdin: 'abc' });

    expect(await boot(ECHO, { stdin: stdin() })).toEqual({ ...whole, stdout: 'abc' });
  });

  it('does not hold up a program that only looks, if it stays silent', async () => {
    const stdin = { [Symbol.asyncIterator]: () => ({ next: () => new Promise(() => {}) }) };

    expect(await boot('mov ah, 1 | int 0x16 | show_flag z', { stdin })).toMatchObject({ stdout: '0001' });
  });
});

describe('the screen', () => {
  const WRITE = `push 0xb800 | pop es | mov dword [es:162], 0x9ec91f1b | mov ax, 0x0e41 | int 0x10 | put 0xe9, 'e'`;

  it('gives its cells and its cursor', async () => {
    const machine = await startPc(bootSource({ code: WRITE }));
    await machine.run();
    const { screen } = machine.system;

    expect([screen.columns, screen.rows, screen.cursor()]).toEqual([80, 25, { column: 1, row: 0 }]);
    expect([...screen.cells().subarray(162, 166)]).toEqual([0x1b, 0x1f, 0xc9, 0x1e]);
    expect(machine.stdout).toBe('Ae');
  });

  it('is printed as text at the end, even at a limit, and the stream goes to standard error', async () => {
    const settings = { options: { screen: 'final' }, limits: { instructions: 1000 } };

    expect(await boot(`${WRITE} | jmp $`, settings)).toMatchObject({
      status: 'limit',
      stdout: 'A\n ←╔\n',
      stderr: 'Ae',
    });
  });

  it('scrolls by its start address, and by the teletype', async () => {
    const code = `mov cx, 26 | mov ax, 0x0e41
      .line: int 0x10 | push ax | mov al, 10 | int 0x10 | mov al, 13 | int 0x10 | pop ax | inc al | loop .line
      put 0x3d4, 12 | put 0x3d5, (21 * 80) >> 8 | put 0x3d4, 13 | put 0x3d5, (21 * 80) & 0xff`;

    expect((await boot(code, { options: { screen: 'final' } })).stdout).toBe('X\nY\nZ\n');
  });
});

describe('what is not modelled', () => {
  it.each([
    ['put 0x3f5, 0', 'port 3F5h (the floppy disk controller) is not modelled'],
    ['mov ax, 0x13 | int 0x10', 'video mode 13h is not modelled'],
    ['mov ah, 0x77 | int 0x10', 'int 10h with AH = 77h is not modelled'],
    ['mov ax, 0x4f02 | int 0x10', 'AL = 02h (VESA graphics) is not modelled'],
    ['int 0x17', 'int 17h is not modelled'],
    ['int 0x21', 'a booted program has no DOS'],
    ['mov ax, 0x201 | mov dl, 0x80 | int 0x13', 'the only drive is 00h: set the option drive to disk'],
    ['put 0x1f7, 0x20', 'there is no ATA disk'],
  ])('is named once: %s', async (code, message) => {
    expect((await boot(`${code} | ${code}`)).warnings).toEqual([expect.stringContaining(message)]);
  });

  it('is placed at the line that asked for it', async () => {
    const source = 'org 0x7c00\nmov ah, 0x99\nint 0x15\nin al, 0x33\ncli\nhlt\ntimes 510-($-$$) db 0\ndw 0xaa55';

    expect((await runPc(source)).warnings).toEqual([
      'program:3: warning: int 15h with AH = 99h is not modelled',
      'program:4: warning: port 33h is not modelled: it reads as FFh and ignores writes',
    ]);
  });

  it('fills no more than 21 warnings', async () => {
    const { warnings } = await boot('mov dx, 0x5000\n.next: in al, dx | inc dl | jnz .next');

    expect(warnings).toHaveLength(21);
    expect(warnings.at(-1)).toContain('no more are shown');
  });
});
