// DWARF 4 for a program that came from source: its lines, its functions with their frames, and its variables.

import type { Debugger } from '../debugger.js';
import type { FrameRule, Saved, SourceFunction } from './functions.js';
import { Writer } from './writer.js';

const VERSION = 4;
const ASSEMBLY_LANGUAGE = 0x8001;
const [OP_ADDRESS, OP_ZERO] = [0x03, 0x30];

/** Each has its tag, whether it has children, and then attributes with their forms. */
const ENTRIES = {
  // compile_unit: name, language, stmt_list, low_pc, ranges
  unit: [0x11, 1, 0x03, 0x08, 0x13, 0x05, 0x10, 0x17, 0x11, 0x01, 0x55, 0x17],
  // subprogram: name, external, ranges
  function: [0x2e, 0, 0x03, 0x08, 0x3f, 0x19, 0x55, 0x17],
  // base_type: name, encoding, byte_size
  type: [0x24, 0, 0x03, 0x08, 0x3e, 0x0b, 0x0b, 0x0b],
  // array_type: type
  array: [0x01, 1, 0x49, 0x13],
  // subrange_type: count
  length: [0x21, 0, 0x37, 0x06],
  // variable: name, external, type, location
  variable: [0x34, 0, 0x03, 0x08, 0x3f, 0x19, 0x49, 0x13, 0x02, 0x18],
};

const Encoding = { Float: 4, Signed: 5, Character: 6 };
const Line = { Copy: 1, AdvancePc: 2, AdvanceLine: 3, SetFile: 4, EndSequence: 1, SetAddress: 2 };
const Rule = { AdvanceBy: 0x04, Undefined: 0x07, Same: 0x08, SignedOffset: 0x11, SignedBase: 0x12, Value: 0x16 };

/** A variable's type is told by the directive that made it. */
const TYPES: [directive: RegExp, name: string, encoding: number, size: number][] = [
  [/\.(byte|ascii\w*|string|space|zero|skip)\b|\b(db|resb|rb|byte)\b/i, 'char', Encoding.Character, 1],
  [/\.(half|short|value)\b|\b(dw|resw|rw)\b/i, 'short', Encoding.Signed, 2],
  [/\.(word|long|int)\b|\b(dd|resd|rd|dword)\b/i, 'int', Encoding.Signed, 4],
  [/\.(quad)\b|\b(dq|resq|rq|qword)\b/i, 'long long', Encoding.Signed, 8],
  [/\.(float|single)\b/i, 'float', Encoding.Float, 4],
  [/\.double\b/i, 'double', Encoding.Float, 8],
];

export function debugSections(
  session: Debugger,
  functions: SourceFunction[],
  format: Writer['format'],
  pathOf: (file: string) => string,
): Record<string, number[]> {
  const ranges = new Writer(format);
  const abbreviations = new Writer(format);
  Object.values(ENTRIES).forEach((entry, index) => abbreviations.byte(index + 1, ...entry, 0, 0));
  const info = new Writer(format).sized((unit) =>
    writeUnit(unit, ranges, session, functions, pathOf(session.map.files[0])),
  );
  return {
    '.debug_abbrev': abbreviations.byte(0).bytes,
    '.debug_info': info.bytes,
    '.debug_ranges': ranges.bytes,
    '.debug_line': new Writer(format).sized((table) => writeLines(table, session, pathOf)).bytes,
    '.debug_frame': writeFrames(new Writer(format), session, functions).bytes,
  };
}

function writeUnit(unit: Writer, ranges: Writer, session: Debugger, functions: SourceFunction[], name: string): void {
  const { wordBytes } = unit.format;
  const begin = (entry: keyof typeof ENTRIES): Writer => unit.byte(Object.keys(ENTRIES).indexOf(entry) + 1);
  /** From the unit's start, which is at its length. */
  const here = (): number => 4 + unit.bytes.length;
  const addRanges = (bounds: number[]): number => {
    const offset = ranges.bytes.length;
    for (const bound of [...bounds, 0, 0]) ranges.word(bound);
    return offset;
  };

  unit.integer(2, VERSION).integer(4, 0).byte(wordBytes);
  const all = session.architecture.sourceSpans().flatMap(({ from, to }) => [from, to]);
  begin('unit').text(name).integer(2, ASSEMBLY_LANGUAGE).integer(4, 0).word(0).integer(4, addRanges(all));
  for (const { name: label, starts, to } of functions) {
    begin('function')
      .text(label)
      .integer(4, addRanges(starts.flatMap((start, index) => [start, starts[index + 1] ?? to])));
  }
  const types = TYPES.map(([, typeName, encoding, size]) => {
    const offset = here();
    begin('type').text(typeName).byte(encoding, size);
    return offset;
  });
  for (const { name: label, address, kind, count } of variablesOf(session)) {
    const type = count > 1 ? here() : types[kind];
    if (count > 1) begin('array').integer(4, types[kind]);
    if (count > 1) begin('length').integer(4, count).byte(0);
    begin('variable')
      .text(label)
      .integer(4, type)
      .byte(1 + wordBytes, OP_ADDRESS)
      .word(address);
  }
  unit.byte(0);
}

function variablesOf({
  map,
  architecture,
  target,
}: Debugger): { name: string; address: number; kind: number; count: number }[] {
  return map.symbols.flatMap(({ name, address }) => {
    const written = architecture.lineAt(address)?.text.replace(/["';#].*/, '') ?? '';
    const statement = target.guest === 'x86' ? written.replace(/\.word\b/, '.short') : written;
    // In an instruction, `byte` and the like come before a bracket.
    const kind = statement.includes('[') ? -1 : TYPES.findIndex(([directive]) => directive.test(statement));
    return kind < 0
      ? []
      : { name, address, kind, count: Math.floor((map.endOfLine(address, Infinity) - address) / TYPES[kind][3]) };
  });
}

function writeLines(table: Writer, { map, architecture }: Debugger, pathOf: (file: string) => string): void {
  const { files } = map;
  table.integer(2, VERSION).sized((header) => {
    // Instructions of any length, each a statement, and no special opcodes in use. Then the standard ones' operands.
    header.byte(1, 1, 1, 0, 1, 10).byte(0, 1, 1, 1, 1, 0, 0, 0, 1).byte(0);
    for (const file of files) header.text(pathOf(file)).byte(0, 0, 0);
    header.byte(0);
  });
  for (const { from, to } of architecture.sourceSpans()) {
    table.byte(0, 1 + table.format.wordBytes, Line.SetAddress).word(from);
    let last = { address: from, line: 1 };
    for (let address = from; address < to; address = map.endOfLine(address, to)) {
      const source = architecture.lineAt(address);
      if (!source) continue;
      table.byte(Line.SetFile).variable(files.indexOf(source.file) + 1);
      table.byte(Line.AdvancePc).variable(address - last.address);
      table
        .byte(Line.AdvanceLine)
        .variable(source.line - last.line)
        .byte(Line.Copy);
      last = { address, line: source.line };
    }
    table
      .byte(Line.AdvancePc)
      .variable(to - last.address)
      .byte(0, 1, Line.EndSequence);
  }
}

function writeFrames(section: Writer, { target }: Debugger, functions: SourceFunction[]): Writer {
  const { wordBytes } = section.format;
  const [stack, frame, link] = target.guest === 'mips' ? [29, 30, 31] : wordBytes === 8 ? [7, 6, 16] : [4, 5, 8];
  // The common entry: version 1, no augmentation, and neither code nor data is scaled.
  section.sized((common) => common.integer(4, 0xffff_ffff).byte(1, 0, 1, 1, link), wordBytes);
  const writeSaved = (entry: Writer, register: number, saved: Saved): void => {
    if (typeof saved === 'number') entry.byte(Rule.SignedOffset, register).variable(saved);
    else if (saved) entry.byte(Rule.Same, register);
    // A return address that became undefined would make it another frame to GDB, and `next` would never end.
    else entry.byte(Rule.Value, register, 1, OP_ZERO);
  };
  const writeRule = (entry: Writer, rule: FrameRule, previous: number, isOutermost: boolean): void => {
    entry.byte(Rule.AdvanceBy).integer(4, rule.address - previous);
    entry.byte(Rule.SignedBase, rule.base === 'stack' ? stack : frame).variable(rule.offset);
    if (isOutermost) entry.byte(Rule.Undefined, link);
    else writeSaved(entry, link, rule.returnAddress);
    writeSaved(entry, frame, rule.framePointer);
  };
  for (const { from, to, rules, isOutermost } of functions.filter((each) => each.rules.length > 0)) {
    section.sized((entry) => {
      entry.integer(4, 0).word(from, to - from);
      rules.forEach((rule, index) => writeRule(entry, rule, rules[index - 1]?.address ?? from, isOutermost));
    }, wordBytes);
  }
  return section;
}
