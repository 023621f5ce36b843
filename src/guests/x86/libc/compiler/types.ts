import { alignUp } from '../../../../os/alignment.js';

export interface Field {
  type: Type;
  offset: number;
}

export interface Type {
  kind: 'void' | 'integer' | 'float' | 'pointer' | 'array' | 'struct' | 'function';
  size: number;
  signed?: boolean;
  /** What a pointer points to, an array holds or a function returns. */
  target?: Type;
  fields?: Map<string, Field>;
  parameters?: Parameter[];
  variadic?: boolean;
}

export interface Parameter {
  name: string;
  type: Type;
}

/** The types that have names of their own, for a word of 4 or 8 bytes. */
export function basicTypes(word: number): Map<string, Type> {
  const integer = (size: number, signed: boolean): Type => ({ kind: 'integer', size, signed });
  const long = integer(word, true);
  return new Map<string, Type>([
    ['void', { kind: 'void', size: 1 }],
    ['char', integer(1, true)],
    ['byte', integer(1, false)],
    ['short', integer(2, true)],
    ['int', integer(4, true)],
    ['unsigned', integer(4, false)],
    ['long', long],
    ['size_t', integer(word, false)],
    ['float', { kind: 'float', size: 4 }],
    ['double', { kind: 'float', size: 8 }],
    ['extended', { kind: 'float', size: alignUp(10, word) }],
    ['Callback', { kind: 'pointer', size: word, target: { kind: 'function', size: 1, target: long, parameters: [] } }],
  ]);
}

export function alignmentOf(type: Type, word: number): number {
  return type.kind === 'array' ? alignmentOf(type.target!, word) : Math.min(type.size, word);
}

/** Where System V passes an argument: in a register, or at an offset from the stack pointer before the call. */
export type Passing = { register: string } | { register?: undefined; offset: number };

export const ARGUMENT_REGISTERS = ['%rdi', '%rsi', '%rdx', '%rcx', '%r8', '%r9'];

export function passArguments(types: Type[], word: number): { passings: Passing[]; stackBytes: number } {
  let integers = 0;
  let floats = 0;
  let stackBytes = 0;
  const passings = types.map(({ kind, size }): Passing => {
    if (word === 8 && kind === 'float' && size <= 8) return { register: `%xmm${floats++}` };
    if (word === 8 && kind !== 'float' && integers < 6) return { register: ARGUMENT_REGISTERS[integers++] };
    const offset = stackBytes;
    stackBytes += kind === 'float' ? alignUp(size, word) : word;
    return { offset };
  });
  return { passings, stackBytes };
}
