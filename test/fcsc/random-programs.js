import fc from 'fast-check';
import { integer, natural } from './support.js';

const low = fc.nat(5).map((index) => `R${index}`);
/** R6 is 1, R7 is a mask, and RA to RD feed the branches and the modular instructions. */
const source = fc.oneof({ weight: 6, arbitrary: low }, fc.constantFrom('R6', 'R7'));
const anyRegister = fc.oneof({ weight: 4, arbitrary: source }, fc.constantFrom('R8', 'RD', 'RE', 'RF'));
const form = (mnemonics, ...operands) =>
  fc.tuple(fc.constantFrom(...mnemonics), ...operands).map(([name, ...rest]) => `${name} ${rest.join(', ')}`);
const weighted = (...pairs) => fc.oneof(...pairs.map(([weight, arbitrary]) => ({ weight, arbitrary })));

const safe = weighted(
  [8, form(['ADD', 'SUB', 'SUB', 'GCD'], low, source, source)],
  [3, form(['SLL', 'SRL', 'DIV', 'EDIV'], low, source, fc.constant('R6'))],
  [2, form(['AND', 'OR', 'XOR', 'MM'], low, fc.constantFrom('R6', 'R7'), fc.constant('R7'))],
  [6, form(['MOV', 'BTL', 'CMP', 'MOD', 'MOD'], low, anyRegister)],
  [
    2,
    form(
      ['MOV'],
      low,
      fc.nat(65535).map((value) => `#${value}`),
    ),
  ],
  [3, fc.tuple(low, source).map(([d, a]) => `MUL ${d}, ${d}, ${a}\nMOD ${d}, ${d}`)],
  [1, form(['POW', 'MPOW'], low, source)],
  [
    1,
    fc.oneof(
      form(['MR', 'MOVRR'], low),
      low.map((d) => `MOV ${d}, #70\nRND ${d}`),
    ),
  ],
);
const risky = fc.oneof(
  form(['AND', 'OR', 'XOR', 'SLL', 'SRL', 'MUL', 'DIV', 'EDIV', 'MM', 'FPRR'], low, source, source),
  form(['INV', 'MOVC', 'MM1'], low, source),
  form(['MOV', 'MOD'], fc.constant('RF'), source),
  form(['JR', 'JZA', 'JNCR', 'CA', 'MOVCW'], source),
  fc.nat(0xffff).map((word) => `.word ${word}`),
);
const skipping = fc
  .tuple(
    fc.constantFrom('JZR +1', 'JNZR +1', 'JCR +1', 'JNCR +1', 'JZR R6', 'JNCR R6'),
    form(['ADD', 'SUB'], low, source, source),
  )
  .map((lines) => lines.join('\n'));
const statement = weighted(
  [40, safe],
  [10, skipping],
  [4, fc.constantFrom('CA routine', 'CR routine', 'CA RB')],
  [2, risky],
);
const block = (line, maxLength) => fc.array(line, { minLength: 1, maxLength }).map((lines) => lines.join('\n'));

export const programs = fc.tuple(block(statement, 14), block(safe, 4)).map(
  ([body, routine]) => `
BTL R8, RD
FP RD, R8
MOV RB, =routine
top:
${body}
JA top
routine:
${routine}
RET`,
);

const value = fc.oneof(natural(20), integer(64), integer(130));
export const settings = fc.record({
  follow: fc.constantFrom('spec', 'reference'),
  profile: fc.constantFrom(...Array(9).fill('full'), 'restricted'),
  seed: fc.nat(),
  faults: fc.array(fc.oneof(fc.nat(3000), fc.record({ at: fc.nat(3000), value })), { maxLength: 1 }),
  maxBits: fc.constantFrom(300, 8192),
  registers: fc.record({
    ...Object.fromEntries(['R0', 'R1', 'R2', 'R3', 'R4', 'R5'].map((name) => [name, value])),
    R6: fc.constant(1n),
    R7: natural(100),
    RC: natural(70),
    RD: fc.oneof(natural(30), natural(120)).map((modulus) => modulus | 1n),
    Z: fc.constantFrom(0n, 1n),
    C: fc.constantFrom(0n, 1n),
  }),
});
