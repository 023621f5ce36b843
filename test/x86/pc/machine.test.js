import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Profiler } from '../../../src/measure/profiler.js';
import { workspace } from '../../support/command.js';
import { ENGINES, PROPERTY_TIMEOUT, propertySettings } from '../../support/machines.js';
import { KERNEL } from './probes.js';
import { boot, bootSource, dosSource, lines, runPc, startPc } from './support.js';

const sector = (code) => lines(`${code}\ntimes 510 - ($ - $$) db 0 | dw 0xaa55`);

describe.each(ENGINES)('on %s', (engine) => {
  it('the example pages, and counts its ticks', async () => {
    const settings = { file: 'examples/x86/paging.asm', engine, options: { screen: 'final' } };
    const line = 'Paging is on. Timer ticks: 100\n';

    expect(await runPc(undefined, settings)).toMatchObject({ exitCode: 0, stdout: line, stderr: line, warnings: [] });
  });
});

describe('random programs under interrupts', () => {
  const STEPS = [
    'add bx, si',
    'cli',
    'sti',
    'sti | hlt',
    'pushf | cli | inc bx | popf',
    'mov cx, 40 | loop $',
    'mov di, 0x600 | mov cx, 90 | rep stosw',
    'in al, 0x40 | add bl, al',
    'in al, 0x64 | add bl, al',
    'in al, 0x20 | add bl, al',
    'put 0x21, 0xf9 | nop | put 0x21, 0xf8',
    'mov dx, 0x3da | in al, dx | add bl, al',
    'rdtsc | add bx, ax',
    'mov ax, ss | mov ss, ax',
    'mov ah, 0x86 | xor cx, cx | mov dx, 900 | int 0x15',
    'mov ah, 1 | int 0x16 | lahf | add bl, ah',
    'mov ax, 0x0e2e | int 0x10',
  ];
  /** Each handler mixes the place that it interrupted into a sum. */
  const HANDLERS = `
    timer: call note | put 0x20, 0x20 | popa | iret
    key: call note | in al, 0x60 | add [sum], al | put 0x20, 0x20 | popa | iret
    beat: call note | put 0x70, 0x0c | in al, 0x71 | put 0xa0, 0x20 | put 0x20, 0x20 | popa | iret
    note: pop word [back] | pusha | mov bp, sp | add cx, [bp + 16] | rol word [sum], 1 | add [sum], cx | jmp [back]
    sum: dw 0
    back: dw 0`;
  const programs = fc.record({
    steps: fc.array(fc.constantFrom(...STEPS), { minLength: 3, maxLength: 10 }),
    divisor: fc.integer({ min: 9, max: 255 }),
    cuts: fc.array(fc.integer({ min: 1, max: 3000 }), { minLength: 3, maxLength: 8 }),
  });
  const TOTAL = 25_000;
  const stateOf = (machine) => [
    ...['rip', 'rbx', 'rcx', 'rflags'].map((name) => machine.getRegister(name)),
    machine.readMemory('sum', 2),
    machine.stdout,
    machine.statistics.instructions,
  ];

  it(
    'end alike on every engine, in any slices, and again from a saved snapshot',
    () =>
      fc.assert(
        fc.asyncProperty(programs, async ({ steps, divisor, cuts }) => {
          const code = `mov ah, 0x86 | xor cx, cx | mov dx, 59_000 | int 0x15
            hook 8, timer | hook 9, key | hook 0x70, beat | put 0x70, 0x0a | put 0x71, 0x23 | put 0x70, 0x0b | put 0x71, 0x42
            put 0x43, 0x14 | put 0x40, ${divisor} | sti\n.again: ${steps.join(' | ')} | inc si | jmp .again`;
          const start = (engine) =>
            startPc(bootSource({ code, data: HANDLERS }), { engine, stdin: 'some Keys', seed: 0 });
          const [whole, sliced, loaded] = await Promise.all(ENGINES.map(start));
          await whole.run({ instructions: TOTAL });
          for (const instructions of cuts) await sliced.run({ instructions });
          await loaded.load(await sliced.snapshot().save());
          for (const machine of [sliced, loaded])
            await machine.run({ instructions: TOTAL - machine.statistics.instructions });

          expect([stateOf(sliced), stateOf(loaded)]).toEqual([stateOf(whole), stateOf(whole)]);
          for (const machine of [whole, sliced, loaded]) machine.dispose();
        }),
        propertySettings(4),
      ),
    PROPERTY_TIMEOUT,
  );
});

describe('loading', () => {
  it.each([
    ['org 0x7c00\nhlt', 'bytes 510 and 511 must be 55 aa, but it has only 1 byte'],
    ['org 0x7c00\ntimes 510 nop\ndw 0x55aa', 'but they are aa 55'],
  ])('names a missing boot signature', async (source, message) => {
    await expect(runPc(source)).rejects.toMatchObject({
      kind: 'no-boot-signature',
      message: expect.stringContaining(message),
    });
  });

  it('starts a boot sector as the BIOS would', async () => {
    const machine = await startPc(sector('org 0x7c00'), { options: { drive: 'disk' } });
    const values = ['rip', 'cs', 'ds', 'ss', 'sp', 'dl', 'rflags', 'cr0'].map((name) =>
      Number(machine.getRegister(name)),
    );

    expect(values).toEqual([0x7c00, 0, 0, 0, 0x6f04, 0x80, 0x202, 0x10]);
  });

  it('takes an image that fits no floppy for a hard disk', async () => {
    const image = new Uint8Array(2 << 20);
    // mov al, dl; out 0xf4, al
    image.set([0x88, 0xd0, 0xe6, 0xf4]);
    image.set([0x55, 0xaa], 510);

    expect((await startPc(undefined, { image })).getRegister('dl')).toBe(0x80n);
    await expect(runPc(undefined, { image, options: { drive: 'floppy' } })).rejects.toThrow(
      'set the option drive to disk',
    );
  });

  it('boots again on int 19h', async () => {
    const code = 'inc word [0x500] | show [0x500] | cmp word [0x500], 2 | je done | int 0x19';

    expect((await boot(code)).stdout).toBe('0001 0002');
  });

  it('starts a Multiboot kernel as QEMU does, if it fits', async () => {
    const { source, exitCode, stdout } = KERNEL;
    const options = { format: 'bin' };

    expect(await runPc(lines(source), { options })).toMatchObject({ exitCode, stdout });
    await expect(runPc(lines(source.replace('0, 0x102000', '0, 0x4000000')), { options })).rejects.toThrow(
      'option ramMiB',
    );
  });
});

describe('a Multiboot 2 kernel', () => {
  it('finds its magic number, and a list of tags', async () => {
    const source = `bits 32 | org 0x100000
      header: dd 0xe85250d6, 0, start - header, 0x100000000 - 0xe85250d6 - (start - header)
        dd 2, 24, header, header, 0, 0 | dd 3, 12, start, 0 | dd 0, 8
      start: cmp eax, 0x36d76289 | jne $ | lea esi, [ebx + 16] | lodsb | out 0xe9, al | add ebx, 8
      .tag: mov al, [ebx] | add al, '0' | out 0xe9, al | add ebx, [ebx + 4] | add ebx, 7 | and ebx, ~7
        cmp al, '0' | jne .tag | hlt`;

    expect(await runPc(lines(source), { options: { format: 'bin' }, args: ['x'] })).toMatchObject({ stdout: 'x12460' });
  });
});

describe('source lines', () => {
  it.each([
    ['with origin 0', sector('jmp 0x7c0:next | next: | jmp $'), 3],
    [
      'that was read to another place',
      `${sector('org 0x7c00 | mov ax, 0x201 | mov bx, 0x9000 | mov cx, 2 | int 0x13 | jmp 0x900:0')}\nnop\njmp $`,
      10,
    ],
  ])('are found for code %s', async (_, source, line) => {
    const { error } = await runPc(source, { limits: { instructions: 50 } });

    expect(error).toMatchObject({ line, details: [`${line} | jmp $`, expect.stringContaining('in real mode: jmp')] });
  });
});

describe('an embedder', () => {
  it("sees and answers the BIOS's calls", async () => {
    const machine = await startPc(sector('org 0x7c00 | mov ah, 0 | int 0x16 | mov ah, 0x0e | int 0x10 | cli | hlt'));
    const seen = [];
    machine.onSystemCall(({ number, name, args, answer }) => {
      seen.push([name, args[0]]);
      if (number === 0x1600) answer(0x21);
    });
    await machine.run();

    expect(seen).toEqual([
      ['int 16h/00h', 0x55n],
      ['int 10h/0Eh', 0x0e21n],
    ]);
    expect(machine.stdout).toBe('!');
  });

  it('calls a 16-bit function of a DOS program', async () => {
    const machine = await startPc(dosSource('', 'less: mov bp, sp | mov ax, [bp + 2] | sub ax, [bp + 4] | ret'));

    expect(await machine.call('less', [50, 8])).toBe(42n);
    expect([machine.getRegister('ip'), machine.getRegister('sp')]).toEqual([0x100n, 0xfffen]);
  });

  it('calls a 32-bit function while paging is on', async () => {
    const machine = await startPc(undefined, { file: 'examples/x86/paging.asm' });
    await machine.run({ until: 'tick' });
    machine.writeMemory('ticks', Uint8Array.of(77));
    await machine.call('show');

    expect(Buffer.from(machine.readMemory('message.count', 3)).toString()).toBe('077');
  });

  it("takes back the disk's changes with a snapshot", async () => {
    const code = `mov cx, 18 | mov bx, 0x600 | mov ax, 0x201 | int 0x13 | inc word [bx] | show [bx] | mov ax, 0x301 | int 0x13`;
    const machine = await startPc(bootSource({ code }));
    const snapshot = machine.snapshot();
    await machine.run();
    machine.restore(snapshot);
    await machine.run();

    expect(machine.stdout).toBe('0001 ');
  });
});

describe('the command', () => {
  // It writes itself over the second sector: mov ax, 0x301; mov bx, 0x7c00; mov cx, 2; int 0x13; cli; hlt
  const image = Buffer.alloc(512);
  image.write('b80103bb007cb90200cd13faf4', 'hex');
  image.write('55aa', 510, 'hex');

  it('changes the image only if asked to', () => {
    const { hotblock, folder } = workspace({ 'disk.img': image });
    const contents = () => readFileSync(join(folder, 'disk.img'));

    expect(hotblock(['run', 'disk.img'])).toMatchObject({ status: 0, stdout: '', stderr: '' });
    expect(contents()).toEqual(image);
    expect(hotblock(['run', '--option', 'saveDisk=disk.img', 'disk.img']).status).toBe(0);
    expect(contents()).toEqual(Buffer.concat([image, image]));
    expect(readdirSync(folder).filter((name) => name !== 'cache')).toEqual(['disk.img']);
  });

  it('refuses at once a place where the disk could not be saved', () => {
    const { status, stderr } = workspace({ 'disk.img': image }).hotblock([
      'run',
      '--option',
      'saveDisk=no/a.img',
      'disk.img',
    ]);

    expect([status, stderr]).toEqual([2, expect.stringContaining('cannot write the disk to no/a.img')]);
  });
});

describe('a program that asks for anything', () => {
  const word = fc.oneof(fc.constantFrom(0, 1, 2, 0x80, 0x400, 0x7c00, 0xffff), fc.nat(0xffff));
  const byte = fc.oneof(fc.nat(8), fc.nat(0xff));
  const vectors = fc.constantFrom(0x10, 0x10, 0x13, 0x14, 0x15, 0x16, 0x1a, 0x21, 0x21);
  const functions = fc.oneof(fc.nat(0x13), fc.nat(0x62), fc.constantFrom(0x41, 0x42, 0x43, 0x48, 0x86, 0x87, 0xe8));
  const call = fc
    .tuple(vectors, functions, byte, word, word, word, word, word)
    .map(([vector, ah, al, bx, cx, dx, si, es]) => {
      const registers = `mov bx, ${bx} | mov cx, ${cx} | mov dx, ${dx} | mov si, ${si} | mov di, si | mov bp, si`;
      return `push ${es} | pop es | ${registers} | mov ax, ${256 * ah + al} | int ${vector}`;
    });
  const access = fc
    .tuple(
      fc.constantFrom(0, 0x20, 0x40, 0x60, 0x70, 0xa0, 0x1f0, 0x1f4, 0x3c0, 0x3c6, 0x3d4, 0x3f8, 0x3fb),
      fc.nat(4),
      word,
    )
    .chain(([base, offset, value]) =>
      fc
        .constantFrom('out dx, al', 'out dx, ax', 'out dx, eax', 'in al, dx', 'in eax, dx')
        .map((instruction) => `mov dx, ${base + offset} | mov ax, ${value} | ${instruction}`),
    );
  const variable = fc.tuple(fc.nat(0x98), byte).map(([offset, value]) => `mov byte [fs:0x400 + ${offset}], ${value}`);

  it(
    'gets an answer, and never breaks the host',
    () =>
      fc.assert(
        fc.asyncProperty(
          fc.array(fc.oneof(call, access, variable), { minLength: 30, maxLength: 40 }),
          fc.constantFrom('floppy', 'disk', undefined),
          async (steps, drive) => {
            const code = steps.join(' | ');
            const settings = {
              options: { drive, screen: 'final' },
              stdin: 'ab\n'.repeat(9),
              limits: { instructions: 2000, timeMs: 20_000 },
            };
            const { status, error } = await runPc(drive ? bootSource({ code }) : dosSource(code), settings);

            expect(['exited', 'limit', 'fault']).toContain(status);
            expect(error?.kind).not.toBe('timeMs');
          },
        ),
        propertySettings(12),
      ),
    PROPERTY_TIMEOUT,
  );
});

it("names the BIOS's call of the host in a profile", async () => {
  const machine = await startPc(bootSource({ code: '' }));
  const profiler = new Profiler();
  await machine.run({ sampler: profiler });

  expect(profiler.report(machine, [])).toMatch(/ 1 {2}\(BIOS\)\n/);
});
