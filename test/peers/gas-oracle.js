// Assembles one source with GNU as and with Hotblock, and gives both results in the same form.

import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { assemble } from '../../src/guests/x86/assembler/gas/index.js';

const [PROGBITS, RELA, NOBITS, REL] = [1, 4, 8, 9];
const ALLOCATED = 2;

/** Sizes of the fields of those relocations that do not have 4 bytes. */
const FIELD_SIZES = {
  32: { 20: 2, 21: 2, 22: 1, 23: 1 },
  64: { 1: 8, 12: 2, 13: 2, 14: 1, 15: 1, 24: 8, 25: 8, 27: 8, 29: 8, 31: 8 },
};

function readObject(file, bits) {
  const word = (at) => file.readUInt32LE(at);
  const size = bits / 8;
  const [table, count, names] = [word(24 + 2 * size), ...[36, 38].map((at) => file.readUInt16LE(at + 3 * size))];
  const sections = Array.from({ length: count }, (_, index) => {
    const at = table + index * (16 + 6 * size);
    const [start, length] = [word(at + 8 + 2 * size), word(at + 8 + 3 * size)];
    const bytes = word(at + 4) === NOBITS ? Buffer.alloc(length) : file.subarray(start, start + length);
    return {
      name: word(at),
      type: word(at + 4),
      flags: word(at + 8),
      target: word(at + 12 + 4 * size),
      bytes,
      fields: [],
    };
  });
  for (const { type, bytes, target } of sections.filter(({ type }) => type === REL || type === RELA)) {
    for (let at = 0; at < bytes.length; at += size * (type === REL ? 2 : 3)) {
      sections[target].fields.push([bytes.readUInt32LE(at), FIELD_SIZES[bits][bytes[at + size]] ?? 4]);
    }
  }
  const nameAt = (at) => sections[names].bytes.toString('latin1', at, sections[names].bytes.indexOf(0, at));
  return sections
    .map((section) => ({ ...section, name: nameAt(section.name) }))
    .filter(({ name, type, flags }) => flags & ALLOCATED && [PROGBITS, NOBITS].includes(type) && name !== '.eh_frame');
}

/** With its subsections, which Hotblock keeps apart until it links. */
function bytesOfSection(object, name) {
  let bytes = Buffer.alloc(0);
  for (const part of object.sections.values()) {
    if (part.name.replace(/\.~\d+$/, '') !== name) continue;
    const padding = Buffer.alloc(-bytes.length & ((part.alignment ?? 1) - 1));
    bytes = Buffer.concat([bytes, padding, part.nobits ? Buffer.alloc(part.length) : part.bytes]);
  }
  return bytes;
}

/** A few errors name no line, and the samples have those in their last. */
const lineOf = (stderr, text) => Number(/:(\d+): (?:Fatal e|E)rror/.exec(stderr)?.[1] ?? text.split('\n').length);

/** Each result is the sections' bytes, with the linker's fields zeroed, or the line of the first error. */
export function assembleBothWays(text, bits, folder) {
  writeFileSync(join(folder, 'source.s'), `${text}\n`);
  const { status, stderr } = spawnSync('as', [`--${bits}`, 'source.s', '-o', 'source.o'], {
    cwd: folder,
    encoding: 'utf8',
  });
  const sections = status === 0 ? readObject(readFileSync(join(folder, 'source.o')), bits) : [];
  const show = (bytesOf) =>
    Object.fromEntries(
      sections.map((section) => {
        const bytes = bytesOf(section);
        for (const [at, size] of section.fields) bytes.subarray(at, at + size).fill(0);
        return [section.name, bytes.toString('hex')];
      }),
    );
  const real = status === 0 ? show(({ bytes }) => bytes) : { refusedAt: lineOf(stderr, text) };
  const readBinary = (name) => readFileSync(join(folder, name));
  const readInclude = (name) => ({ name, text: readBinary(name).toString() });
  const context = { bits, format: 'elf', machine: 'linux', memoryLimit: Infinity, readBinary, readInclude };
  try {
    const object = assemble({ name: 'source.s', text }, context);
    return { real, ours: show(({ name }) => bytesOfSection(object, name)), stderr };
  } catch (error) {
    if (error.errors === undefined) throw error;
    return { real, ours: { refusedAt: error.errors[0].line }, stderr, message: error.message };
  }
}
