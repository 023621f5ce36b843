import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { o32Abi } from '../../src/guests/mips/linux/abi.js';
import { RejectedError } from '../../src/machine/errors.js';
import { Rights } from '../../src/machine/guest-memory.js';
import { isElf, parseElf } from '../../src/os/elf/elf.js';
import { nameAddress } from '../../src/os/linux/symbols.js';
import { CODE_OFFSET, DATA, DATA_OFFSET, DATA_SIZE, DATA_TEXT, TEXT, buildElf } from './support/build-elf.js';
import { Guest } from './support/guest.js';
import { bytesOf, textOf, thrownBy } from './support/helpers.js';

const CODE = TEXT + CODE_OFFSET;
const PIE_FLAG = [0x6ffffffb, 0x08000000];
const TARGETS = [4, 8].flatMap((wordSize) => [false, true].map((bigEndian) => ({ wordSize, bigEndian })));

describe.each(TARGETS)('an ELF file with words of $wordSize bytes, big-endian: $bigEndian', (target) => {
  const abi = { ...o32Abi(target.bigEndian), ...target };
  const load = (options, more) => new Guest({ elf: buildElf({ ...target, ...options }), abi, ...more });

  it('gives its header, segments and code', () => {
    const elf = parseElf(buildElf(target));

    expect(elf).toMatchObject({ ...target, machine: 8, flags: 0x1004, entry: CODE });
    expect(textOf(elf.bytesOf(elf.programHeaders[1]))).toBe(DATA_TEXT);
    expect(elf.code()).toMatchObject([{ name: '.text', address: CODE, bytes: { length: 64 } }]);
    expect(parseElf(buildElf({ ...target, stripped: true })).code()).toMatchObject([{ address: TEXT }]);
  });

  it('names addresses within a function, and after a label to the end of its section', () => {
    const elf = parseElf(buildElf(target));

    expect([-1, 4, 16, 63, 64].map((offset) => elf.symbolAt(CODE + offset))).toEqual([
      undefined,
      { name: 'main', offset: 4 },
      undefined,
      { name: 'label', offset: 31 },
      undefined,
    ]);
  });

  it('is loaded with its rights', () => {
    const guest = load();
    const rights = [0, TEXT, DATA + DATA_SIZE - 1, DATA + DATA_SIZE].map((address) => guest.memory.rightsAt(address));

    expect(guest.text(DATA)).toBe(DATA_TEXT);
    expect(rights).toEqual([undefined, Rights.Read | Rights.Execute, Rights.Read | Rights.Write, undefined]);
  });

  it('starts with its arguments, environment and auxiliary vector on the stack', () => {
    const guest = load({}, { args: ['name', 'é'], variables: { A: 'b' } });
    const [count, name, argument, end, variable, secondEnd, ...rest] = guest.words(guest.process.stackPointer, 40);
    const auxiliary = (key) => rest[rest.findIndex((word, i) => i % 2 === 0 && word === key) + 1];

    expect([count, end, secondEnd, guest.process.stackPointer % 16]).toEqual([2, 0, 0, 0]);
    expect([name, argument, variable].map((address) => guest.text(address))).toEqual(['name', 'é', 'A=b']);
    expect([3, 5, 6, 9].map(auxiliary)).toEqual([TEXT + (target.wordSize === 4 ? 52 : 64), 2, 4096, CODE]);
  });

  it('is moved away from address 0 if it is position-independent', () => {
    const { process } = load({ type: 3, base: 0, dynamic: PIE_FLAG });

    expect(process.entry).toBe(CODE);
    expect(nameAddress(process, process.entry)).toBe('0x00400200, main+0x0');
  });

  it('is loaded or rejected, however it is damaged', () => {
    const whole = buildElf({ ...target, dynamic: PIE_FLAG });
    const position = fc.oneof(fc.integer({ min: 16, max: 63 }), fc.nat(240), fc.nat(whole.length - 1));
    const changes = fc.array(fc.tuple(position, fc.oneof(fc.constantFrom(0, 3, 0x80, 0xff), fc.nat(255))));
    const length = fc.oneof({ arbitrary: fc.constant(whole.length), weight: 4 }, { arbitrary: position, weight: 1 });
    const outcomes = new Set();
    const property = fc.property(changes, length, (changed, kept) => {
      const bytes = whole.slice(0, kept);
      for (const [at, value] of changed) bytes[at] = value;
      const errors = [
        thrownBy(() => parseElf(bytes).code()),
        thrownBy(() => parseElf(bytes).symbolAt(CODE)),
        thrownBy(() => new Guest({ elf: bytes, abi })),
      ];
      for (const error of errors) if (error) expect(error).toBeInstanceOf(RejectedError);
      outcomes.add(errors[2]?.kind ?? 'loaded');
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });

    expect([...outcomes]).toEqual(expect.arrayContaining(['loaded', 'truncated-elf', 'malformed-elf', 'foreign-elf']));
  });
});

describe('loading', () => {
  it('tells ELF files from others', () => {
    expect([buildElf(), bytesOf('\x7fEL'), bytesOf('main:')].map(isElf)).toEqual([true, false, false]);
  });

  it.each([
    [buildElf().slice(0, 30), 'truncated: it has 30 bytes, but needs 52 for its header'],
    [buildElf().slice(0, 0x244), 'needs 588 for the segment at 0x410000'],
    [buildElf({ machine: 183, wordSize: 8, headers: [{ type: 3 }] }), 'an ELF file for AArch64, not for MIPS'],
    [buildElf({ wordSize: 8 }), 'for 64-bit little-endian MIPS, not for 32-bit little-endian MIPS'],
    [buildElf({ type: 1 }), 'an object file, not a program'],
    [buildElf({ type: 3, dynamic: [14, 1] }), 'a shared library, not a program'],
    [buildElf({ headers: [{ type: 3 }] }), "its loader's name is empty"],
    [
      buildElf({ headers: [{ type: 3, offset: DATA_OFFSET, fileSize: 13 }] }),
      'pass --sysroot with the folder that holds initial data',
    ],
    [buildElf({ entry: 4 }), 'entry point 0x4 is in no segment'],
    [buildElf({ data: { address: TEXT + 8 } }), 'overlaps another'],
    [buildElf({ data: { memorySize: 1 } }), 'larger in the file than in memory'],
    [buildElf({ data: { memorySize: 0xfffffff0 } }), "lies outside a program's addresses"],
    [buildElf({ base: 0 }), "lies outside a program's addresses"],
  ])('names the cause of a rejection (%#)', (elf, cause) => {
    const error = thrownBy(() => new Guest({ elf }));

    expect(error).toBeInstanceOf(RejectedError);
    expect(error.message).toContain(cause);
  });

  it('gives a page that two segments share the bytes and rights of both', () => {
    const guest = new Guest({ elf: buildElf({ data: { address: TEXT + 0x800 } }) });

    expect([guest.text(TEXT + 1, 3), guest.text(TEXT + 0x800)]).toEqual(['ELF', DATA_TEXT]);
    expect([guest.memory.rightsAt(TEXT), guest.memory.rightsAt(TEXT + 0x1000)]).toEqual([7, 3]);
  });

  it('leaves unmapped space below a stack of 8 MiB', () => {
    const { process, memory } = new Guest();
    const bottom = memory.size - (8 << 20);

    expect([bottom, bottom - 1].map((address) => memory.rightsAt(address) !== undefined)).toEqual([true, false]);
    expect([bottom, bottom - 1, 0].map((address) => process.isStackOverflow(address))).toEqual([false, true, false]);
  });

  it('rejects arguments that would fill the stack', () => {
    expect(() => new Guest({ args: ['x'.repeat(3 << 20)] })).toThrow(
      'arguments and environment are over 2097152 bytes',
    );
  });
});
