// LRVM_REFERENCE names a program that runs an image, given as its only argument, on the reference emulator.

import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { testFolder } from '../support/folders.js';
import { ENGINES, PROPERTY_TIMEOUT, propertySettings } from '../support/machines.js';
import { build, load, runLasm } from '../lrvm/support.js';

const REGISTERS = ['a0', 'a1', 'a2', 'a3', 'avr'];

const register = fc.constantFrom(...REGISTERS);
const byte = fc.oneof(register, fc.constantFrom(0, 1, 31, 32, 255), fc.nat(255));
const half = fc.oneof(register, fc.nat(0xffff));
const offset = fc.nat(15).map((word) => 4 * word);
// The reference's ZLF is wrong, and so are its rules for a division that overflows.
const flag = fc.nat(5);
const mode = fc.constantFrom(4, 8, 12, 20, 24, 28);

const line = (mnemonics, ...operands) =>
  fc.tuple(fc.constantFrom(...mnemonics.split(' ')), ...operands).map(([mnemonic, ...rest]) => `${mnemonic} ${rest}`);

const instruction = fc.oneof(
  { weight: 6, arbitrary: line('cpy add sub mul and bor xor cmp', register, half) },
  line('shl shr', register, byte),
  line('div mod', register, fc.nat(255), mode),
  line('ex', register, register),
  line('lsa', register, fc.constant('ac0'), offset),
  line('wsa', fc.constant('ac0'), offset, byte),
  { weight: 2, arbitrary: line('if ifn', flag) },
  line('if2', flag, flag, fc.integer({ min: 1, max: 7 })),
  fc.constantFrom('ifgt', 'ifle', 'ifxor SF, OF', 'jpr 8', 'cpy c1, af\nand c1, 0xFD\nadd a0, c1'),
);

const program = fc
  .tuple(
    fc.array(fc.integer(), { minLength: 5, maxLength: 5 }),
    fc.array(instruction, { minLength: 20, maxLength: 60 }),
  )
  .map(([values, body]) =>
    [
      ...REGISTERS.map((name, index) => load(name, values[index])),
      'cpy ac0, 0x1000\ncpy ac1, 0x220C\ncpy c0, 100\nloop:',
      // A skip that landed within the three instructions that read af would keep ZLF.
      ...body.map((text) => (text.includes('af') ? `cpy c1, 0\n${text}` : text)),
      'cpy c1, 0',
      ...REGISTERS.map((name) => `wsa ac1, ${name}`),
      'dec c0\nifnq\njp loop\nhalt',
    ].join('\n'),
  );

it.skipIf(!process.env.LRVM_REFERENCE)(
  'random programs print what they do on the reference',
  async () => {
    const image = join(testFolder(), 'image');
    const property = fc.asyncProperty(program, async (source) => {
      writeFileSync(image, build(source).image());
      const expected = execFileSync(process.env.LRVM_REFERENCE, [image], { encoding: 'utf8', timeout: 10_000 });
      for (const engine of ENGINES) expect((await runLasm(source, { engine })).stdout).toBe(expected);
    });
    await fc.assert(property, propertySettings(60));
  },
  PROPERTY_TIMEOUT,
);
