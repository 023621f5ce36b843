import type { Caller } from './origin.js';

/** One source file, with its text already decoded by `decodeSource`. */
export interface SourceFile {
  name: string;
  text: string;
  /** It was saved with a byte for each character, and not as Unicode. */
  singleByte?: boolean;
}

/** Resolves `name` relative to the including file; throws an Error whose message is the cause when it cannot. */
export type IncludeReader = (name: string, from: string) => SourceFile;

/** Contiguous bytes. Space that is only reserved may lie between segments, and reads as zero. */
export interface Segment {
  section: string;
  address: number;
  bytes: Uint8Array;
}

export interface ProgramSymbol {
  name: string;
  address: number;
  global: boolean;
  file: string;
}

export interface SourceLine {
  file: string;
  line: number;
  text: string;
  /** The macro call or include directive that brought the assembler to the line. */
  caller?: Caller;
}

export interface AssembledProgram {
  /** In ascending order; no two overlap. */
  segments: Segment[];
  /** In the order of their definitions. */
  symbols: ProgramSymbol[];
  /** Formatted, each with its source line. */
  warnings: string[];
  /** Advice that only `asm` prints, formatted as the warnings are. */
  suggestions?(): string[];
  /** The statement that made the byte (for a macro, the line in its body); undefined in gaps. */
  lineAt(address: number): SourceLine | undefined;
}
