// Every form of the encoder's table, as source text, through Hotblock's front ends and through the real assemblers.

import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import * as encoder from '../../src/guests/x86/assembler/encoder/index.js';
import { suiteFolder } from '../support/folders.js';
import { PROPERTY_TIMEOUT, propertySettings } from '../support/machines.js';
import { flatHex, hex, lines } from '../x86/encoder/assembling.js';
import { FASM_CASES, INCLUDED } from '../x86/encoder/fasm-cases.js';
import { encodable, samples } from '../x86/encoder/samples.js';
import { inAtt, spell } from '../x86/encoder/spelling.js';

const directory = suiteFolder(INCLUDED);

const SEPARATOR = [0xde, 0xad, 0xbe, 0xef, 0x99];
const { seed, numRuns: draws } = propertySettings(4);

function runPeer(source, ...commands) {
  writeFileSync(join(directory, 'in'), source);
  for (const [command, ...args] of commands) {
    const { status, stderr, error } = spawnSync(command, args, { cwd: directory, encoding: 'utf8' });
    const sourceLines = source.split('\n');
    const shown = stderr?.replace(/^in:(\d+):/gm, (_, line) => sourceLines[line - 1]);
    if (status !== 0) throw error ?? new Error(shown.slice(0, 4000));
  }
  return hex(readFileSync(join(directory, 'out')));
}

const nasm = (source) => runPeer(source, ['nasm', '-w-all', 'in', '-o', 'out']);
const gas = (source, bits) =>
  runPeer(
    source,
    ['as', '-W', bits === 64 ? '--64' : '--32', 'in', '-o', 'o'],
    ['objcopy', '-O', 'binary', '-j', '.text', 'o', 'out'],
  );
// FASM is a 32-bit program, which many kernels do not run.
const fasm = (source) => runPeer(source, ['qemu-i386', '/usr/bin/fasm', 'in', 'out']);

const hasMemory = ({ operands }, test = () => true) => operands.some((each) => each.kind === 'memory' && test(each));
const hasNumber = ({ operands }, test) => operands.some((each) => each.kind === 'immediate' && test(each.value.number));

/** `skips` picks what the real assembler refuses though the processor has it, or encodes wrongly. */
const SYNTAXES = {
  nasm: {
    dialect: 'nasm',
    peer: nasm,
    header: (bits) => `bits ${bits}`,
    encode: (sample, bits) => encoder.encode(sample, bits, encoder.NASM_STYLE),
    skips: (sample, bits) =>
      hasMemory(sample, ({ base }) => base === encoder.RIP) ||
      (/^(clflush|cmpsd|palignr|pblendvb|pmuludq|prefetchw?|pshuf(d|[hl]?w)|psubq)$/.test(sample.mnemonic) &&
        hasMemory(sample, ({ size }) => size)) ||
      (/^(jmp|call)$/.test(sample.mnemonic) && bits === 64 && sample.operands[0].size === 2) ||
      (sample.mnemonic === 'retw' && sample.operands.length === 1) ||
      (sample.mnemonic === 'pinsrb' && sample.operands[1].size === 1 && sample.operands[1].number > 3),
  },
  intel: {
    dialect: 'gas',
    peer: gas,
    header: (bits) => `.code${bits}; .intel_syntax noprefix`,
    adapt: (sample) => {
      const [target] = sample.operands;
      return target?.distance
        ? { ...sample, operands: [{ ...target, distance: undefined, size: sample.operandSize + 2 }] }
        : sample;
    },
    encode: (sample, bits) => encoder.encode(sample, bits, encoder.GAS_STYLE),
    skips: (sample, bits) =>
      skipsInGas(sample, bits) ||
      (bits === 64 && /^sys(ret|exit)$/.test(sample.mnemonic)) ||
      (/^mov[sz]x$/.test(sample.mnemonic) && hasMemory(sample, ({ size }) => !size)),
  },
  att: {
    dialect: 'gas',
    peer: gas,
    header: (bits) => `.code${bits}`,
    adapt: inAtt,
    encode: encoder.encodeAtt,
    // With no suffix, GAS guesses a size that a large number may not suit.
    skips: (sample, bits) =>
      skipsInGas(sample, bits) ||
      (hasMemory(sample, ({ size }) => !size) &&
        (sample.mnemonic === 'crc32' || hasNumber(sample, (number) => number > 0x7fff || number < -0x8000))),
  },
  fasm: {
    dialect: 'fasm',
    peer: fasm,
    header: (bits) => `use${bits}`,
    encode: (sample, bits) => encoder.encode(sample, bits, encoder.FASM_STYLE),
    skips: (sample, bits) =>
      (/^(ret|enter|int$)/.test(sample.mnemonic) && hasNumber(sample, (number) => number < 0)) ||
      (bits === 64 && hasMemory(sample, ({ base, index, segment }) => !base && !index && segment?.number > 3)) ||
      (/^(movs|cmps|lods|outs|xlat)$/.test(sample.mnemonic) && hasMemory(sample, ({ base }) => 8 * base.size !== bits)),
  },
};

function skipsInGas(sample, bits) {
  const isFar = sample.form.operands.some(({ field }) => field === 'pointer');
  return (
    (isFar && sample.operandSize === 8) ||
    (sample.mnemonic === 'push' && bits === 16 && hasNumber(sample, (number) => number > 0xffff))
  );
}

describe.each(Object.keys(SYNTAXES))('the whole table in %s syntax', (name) => {
  const { dialect, peer, header, adapt = (sample) => sample, encode, skips } = SYNTAXES[name];

  it.each([16, 32, 64])(
    'gives the bytes of the real assembler in %i-bit mode',
    { timeout: PROPERTY_TIMEOUT },
    async (bits) => {
      const drawn = samples(dialect, bits, draws, seed).filter((sample) => !skips(sample, bits));
      const texts = encodable(drawn.map(adapt), (sample) => encode(sample, bits)).map(([sample]) =>
        spell(sample, name),
      );
      // FASM refuses a 16-bit jump from beyond 64 KiB.
      const separator = `${dialect === 'gas' ? '.byte' : 'db'} ${SEPARATOR}${dialect === 'fasm' ? '\norg 0' : ''}`;
      const source = `${header(bits)}\n${texts.map((text) => `${text}\n${separator}\n`).join('')}`;

      const [ours, theirs] = [await flatHex(source, dialect), peer(source, bits)].map((bytes) =>
        bytes.split(hex(SEPARATOR)),
      );

      expect(texts.length).toBeGreaterThan(0.9 * drawn.length);
      expect(
        texts.flatMap((text, i) => (ours[i] === theirs[i] ? [] : `${text}: ${ours[i]}, not ${theirs[i]}`)).slice(0, 20),
      ).toEqual([]);
    },
  );
});

describe('real FASM', () => {
  it.each(FASM_CASES)('gives the bytes that the unit tests expect for %s', (_, source, bytes) => {
    expect(fasm(lines(source))).toBe(bytes);
  });
});
