// The syntax-neutral assembler, as front ends import it. ObjectFile is the place to start reading.
export type { Estimate } from './evaluator.js';
export { add, compute, computeAtLink, multiply, negate, subtract, wrap } from './expression.js';
export type { Arithmetic, Expression, Location } from './expression.js';
export { FLOAT_FORMATS, bytesOfInteger, encodeReal, parseReal, type Real } from './floats.js';
export type { AssemblyContext, Dialect, FrontEnd } from './front-end.js';
export type { Encoder } from './instructions.js';
export { ObjectFile, checkAlignment } from './object-file.js';
export type { Section, SectionAttributes } from './section.js';
export type { ObjectSymbol, Place } from './symbols.js';
