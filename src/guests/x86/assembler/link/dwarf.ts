// DWARF 3 line information, so that a debugger can step through the source of an executable.
import { ByteWriter } from './byte-writer.js';
import type { LineRange } from './source-map.js';

const VERSION = 3;
const TAG_COMPILE_UNIT = 0x11;
/** DWARF has no other code for assembly, so every assembler uses this one. */
const LANGUAGE_MIPS_ASSEMBLER = 0x8001;

enum Attribute {
  Name = 0x03,
  StatementList = 0x10,
  LowPc = 0x11,
  HighPc = 0x12,
  Language = 0x13,
  CompilationDirectory = 0x1b,
}

enum Form {
  Address = 0x01,
  Data2 = 0x05,
  Data4 = 0x06,
  String = 0x08,
}

enum Opcode {
  Extended = 0,
  Copy = 1,
  AdvancePc = 2,
  AdvanceLine = 3,
  SetFile = 4,
}

const END_SEQUENCE = 1;
const SET_ADDRESS = 2;
/** Of the standard opcodes, from 1 on. */
const OPERAND_COUNTS = [0, 1, 1, 1, 1, 0, 0, 0, 1, 0, 0, 1];

/** The sections' contents by their names. Files are named from `directory`. */
export function debugSections(ranges: LineRange[], wordSize: number, directory: string): [string, Uint8Array][] {
  const code = ranges.filter(({ bits }) => bits !== undefined);
  if (code.length === 0) return [];

  const abbreviations = new ByteWriter(wordSize).put(1, 1, TAG_COMPILE_UNIT, 0);
  abbreviations.put(1, Attribute.StatementList, Form.Data4, Attribute.LowPc, Form.Address);
  abbreviations.put(1, Attribute.HighPc, Form.Address, Attribute.Language, Form.Data2);
  abbreviations.put(1, Attribute.Name, Form.String, Attribute.CompilationDirectory, Form.String, 0, 0, 0);

  const unit = new ByteWriter(wordSize).put(2, VERSION).put(4, 0).put(1, wordSize, 1);
  unit.put(4, 0).words(code[0].address, code.at(-1)!.end).put(2, LANGUAGE_MIPS_ASSEMBLER);
  unit.string(code[0].origin.file.name);
  unit.string(directory);

  return [
    ['.debug_info', withLength(unit)],
    ['.debug_abbrev', abbreviations.bytes],
    ['.debug_line', lineTable(code, wordSize)],
  ];
}

function withLength({ bytes, wordSize }: ByteWriter): Uint8Array {
  return new ByteWriter(wordSize).put(4, bytes.length).append(bytes).bytes;
}

function lineTable(code: LineRange[], wordSize: number): Uint8Array {
  const files = new Map<string, number>();
  const program = new ByteWriter(wordSize);
  let state: { address: number; line: number; file: number } | undefined;
  code.forEach(({ address, end, origin }, index) => {
    if (!files.has(origin.file.name)) files.set(origin.file.name, files.size + 1);
    const row = { address, line: origin.line, file: files.get(origin.file.name)! };
    if (state === undefined) program.put(1, Opcode.Extended, 1 + wordSize, SET_ADDRESS).words(address);
    state ??= { address, line: 1, file: 1 };
    if (row.file !== state.file) program.put(1, Opcode.SetFile).leb128(row.file);
    program.put(1, Opcode.AdvanceLine).leb128(row.line - state.line);
    program.put(1, Opcode.AdvancePc).leb128(address - state.address);
    program.put(1, Opcode.Copy);
    state = row;
    if (code[index + 1]?.address === end) return;
    program.put(1, Opcode.AdvancePc).leb128(end - address);
    program.put(1, Opcode.Extended, 1, END_SEQUENCE);
    state = undefined;
  });

  const [instructionLength, isStatement, lineBase, lineRange] = [1, 1, 0, 1];
  const header = new ByteWriter(wordSize).put(1, instructionLength, isStatement, lineBase, lineRange);
  header.put(1, OPERAND_COUNTS.length + 1, ...OPERAND_COUNTS, 0);
  for (const name of files.keys()) {
    header.string(name);
    header.put(1, 0, 0, 0);
  }
  header.put(1, 0);
  return withLength(new ByteWriter(wordSize).put(2, VERSION).append(withLength(header)).append(program.bytes));
}
