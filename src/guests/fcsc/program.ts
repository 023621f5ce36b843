import { WINDOW_SIZE } from '../../../assembly/guests/fcsc/state.js';
import type { AssembledProgram, SourceFile } from '../../asm/program.js';
import { decodeSources } from '../../asm/source-text.js';
import { RejectedError } from '../../machine/errors.js';
import type { BuildContext, Program, ProgramFile } from '../../machine/guest.js';
import { assemble } from './assembler.js';
import { checkCodeSize, formatBytecode, isBytecodeText, parseBytecode } from './bytecode.js';
import { disassemble, formatListing } from './disassembler.js';
import type { FcscOptions } from './options.js';
import { FcscSystem } from './system.js';

const INSTRUCTION_LIMIT = 65536;
const BYTECODE_FILE = /\.hex$/i;
/** Characters of source that may stay in memory after their job. */
const MAX_RECALLED_LENGTH = 4 << 20;

let latest: { sources: SourceFile[]; strict: boolean; assembled: AssembledProgram } | undefined;

export function buildProgram(files: ProgramFile[], options: FcscOptions, { deadline }: BuildContext): Program {
  const [{ name, contents, isImage }] = files;
  if (isImage) {
    checkAlone(files);
    checkCodeSize(contents.length, name);
    return programOf(contents as Uint8Array, options);
  }
  const sources = decodeSources(files);
  if (sources.some(({ name, text }) => BYTECODE_FILE.test(name) || isBytecodeText(text))) {
    checkAlone(files);
    return programOf(parseBytecode(sources[0].text, name), options);
  }
  const assembled = assembleOrRecall(sources, options.follow === 'reference', deadline);
  return programOf(assembled.segments[0].bytes, options, assembled);
}

/** A batch usually runs one program on many inputs, and assembling it takes as long as a run does. */
function assembleOrRecall(sources: SourceFile[], strict: boolean, deadline?: number): AssembledProgram {
  const isSame = (earlier: SourceFile[]): boolean =>
    earlier.length === sources.length &&
    earlier.every(({ name, text }, index) => name === sources[index].name && text === sources[index].text);
  if (latest?.strict === strict && isSame(latest.sources)) return latest.assembled;
  const assembled = assemble(sources, strict, deadline);
  const length = sources.reduce((sum, { text }) => sum + text.length, 0);
  latest = length <= MAX_RECALLED_LENGTH ? { sources, strict, assembled } : undefined;
  return assembled;
}

function checkAlone(files: ProgramFile[]): void {
  if (files.length > 1) throw new RejectedError('too-many-files', 'bytecode runs alone: only sources can be joined');
}

function programOf(code: Uint8Array, options: FcscOptions, assembled?: AssembledProgram): Program {
  return {
    windowSize: WINDOW_SIZE,
    // The reference stops once its count has passed the limit.
    instructionLimit: INSTRUCTION_LIMIT + Number(options.follow === 'reference'),
    assembled,
    image: () => code,
    outputFiles: async (path) =>
      BYTECODE_FILE.test(path) ? [{ path, contents: `${formatBytecode(code)}\n` }] : undefined,
    identity: () => [code],
    listing: () => formatListing(code, assembled),
    disassembly: () => disassemble(code),
    start: (processor, { seed }) =>
      new FcscSystem(processor, { code, assembled }, { ...options, seed: options.seed ?? seed ?? 0 }),
  };
}
