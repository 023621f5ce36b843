// The syntax-neutral assembler, as front ends import it. ObjectFile is the place to start reading.
export * from './bytes.js';
export { Conditionals, type ConditionalWording } from './conditionals.js';
export { add, compute, distance, divisor, multiply, negate, subtract, unsigned, wrap } from './expression.js';
export type { Arithmetic, Expression } from './expression.js';
export { FLOAT_FORMATS, encodeReal, parseReal, type Real } from './floats.js';
export * from './front-end.js';
export type { Encoder } from './instructions.js';
export { NOP } from './nops.js';
export { ObjectFile } from './object-file.js';
export * from './refusals.js';
export { PARAGRAPH, checkAlignment, type Section, type SectionAttributes } from './section.js';
export { GOT, type ObjectSymbol, type Place } from './symbols.js';
