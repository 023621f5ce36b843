import { applied, combine, evaluate, type Expression } from '../../../asm/expression.js';
import { ENCODINGS } from './encodings.js';
import {
  address,
  AT,
  constant,
  cutToHalf,
  loadConstant,
  loadHalves,
  nextRegister,
  type Define,
  type Output,
} from './expansion.js';
import { fd, fitsSigned, ft, memory, movedFpr, rd, rt, type Shape } from './fields.js';
import { doubleBits, singleBits } from './floats.js';
import { adjustedHigh, gpr, half, indexed, isHalf, low, number, type Operand } from './operands.js';

const real: Shape = { ...constant, accepts: ({ kind }) => kind === 'real' || kind === 'number' };
const anyInteger: Shape = { ...constant, accepts: ({ kind }) => kind === 'number' || kind === 'computed' };

/** Loads of constants, the addressing modes, and accesses that take several instructions. */
export function defineTransfers(define: Define): void {
  defineConstantLoads(define);
  defineWideAccesses(define);

  for (const { mnemonic, operands } of ENCODINGS) {
    if (operands.at(-1) !== memory) continue;
    define(mnemonic, [...operands.slice(0, -1), address], (out, ...given) =>
      out.emit(mnemonic, ...given.slice(0, -1), reach(out, given[given.length - 1], 0)),
    );
  }
  for (const [alias, mnemonic] of Object.entries({ 'l.s': 'lwc1', 'l.d': 'ldc1', 's.s': 'swc1', 's.d': 'sdc1' })) {
    define(alias, [ft, address], (out, t, location) => out.emit(mnemonic, t, location));
  }
  for (const move of ['mfc1', 'mtc1']) {
    define(`${move}.d`, [rt, movedFpr], (out, t, s) => {
      out.emit(move, t, s);
      out.emit(move, nextRegister(t), nextRegister(s));
    });
  }
}

/** The operand that a machine instruction takes for `location` plus `extra`, after any set-up of `$at`. */
function reach(out: Output, location: Operand, extra: number): Operand {
  const offset = extra === 0 ? location.value : combine('+', location.value, extra);
  if (isHalf(offset) || (typeof offset === 'number' && fitsSigned(offset))) return indexed(offset, location.register);
  if (out.settings.bare) return indexed(cutToHalf(out, location, offset), location.register);
  if (location.register === AT.register)
    out.warn('this address needs $at for itself, which destroys the base', location);
  out.emit('lui', AT, half(applied(adjustedHigh, offset)));
  const addsBase = out.settings.mars ? location.kind === 'indexed' : location.register !== 0;
  if (addsBase) out.emit('addu', AT, AT, gpr(location.register));
  return indexed(applied(low, offset), AT.register);
}

function loadValue(out: Output, target: Operand, value: Expression): void {
  // SPIM picks the shortest way for a label that it has already seen; MARS never does.
  const known = out.settings.mars ? value : evaluate(value);
  if (typeof known === 'number') loadConstant(out, target, known);
  else loadHalves(out, target, value);
}

function loadAddress(out: Output, target: Operand, { kind, value, register }: Operand, add: 'add' | 'addu'): void {
  if (kind !== 'indexed') return loadValue(out, target, value);
  if (value === 0 || (typeof value === 'number' && !out.settings.mars)) {
    return out.emit(add, target, gpr(register), number(value));
  }
  if (isHalf(value)) return out.emit('addiu', target, gpr(register), half(value));
  loadValue(out, AT, value);
  out.emit(add, target, gpr(register), AT);
}

function defineConstantLoads(define: Define): void {
  const loadFloatingWord = (out: Output, target: Operand, bits: number): void => {
    loadConstant(out, AT, bits);
    out.emit('mtc1', AT, target);
  };

  define('li', [rd, anyInteger], (out, d, c) => loadValue(out, d, c.value));
  define('la', [rd, address], (out, d, location) => loadAddress(out, d, location, 'add'));
  define('li.s', [fd, real], (out, d, c) => loadFloatingWord(out, d, singleBits(c.value as number)));
  define('li.d', [fd, real], (out, d, c) => {
    const bits = doubleBits(c.value as number);
    loadFloatingWord(out, d, bits.low);
    loadFloatingWord(out, nextRegister(d), bits.high);
  });
}

/** Emits one part of an access, `extra` bytes into it. */
type Part = (mnemonic: string, register: Operand, extra: number) => void;

function defineWideAccesses(define: Define): void {
  /** `changesRegister` says that the register changes between the parts, so that it cannot be their base. */
  const defineParts = (
    mnemonic: string,
    changesRegister: boolean,
    expand: (part: Part, t: Operand, out: Output) => void,
  ): void =>
    define(mnemonic, [rt, address], (out, t, given) => {
      let location = given;
      if (changesRegister && given.kind === 'indexed' && given.register === t.register) {
        loadAddress(out, AT, given, 'addu');
        location = indexed(0, AT.register);
      }
      expand((access, register, extra) => out.emit(access, register, reach(out, location, extra)), t, out);
    });
  /** The offsets of the most and the least significant of `size` bytes. */
  const top = (out: Output, size: number): number => (out.settings.bigEndian ? 0 : size - 1);
  const bottom = (out: Output, size: number): number => size - 1 - top(out, size);
  const awaitLoad = (out: Output): void => {
    if (out.settings.delayedLoads) out.emit('nop');
  };

  define('ld', [rt, address], (out, t, location) => {
    // The base is loaded last, if it is one of the pair.
    for (const extra of location.register === t.register ? [4, 0] : [0, 4]) {
      out.emit('lw', extra === 0 ? t : nextRegister(t), reach(out, location, extra));
    }
  });
  defineParts('sd', false, (part, t) => {
    part('sw', t, 0);
    part('sw', nextRegister(t), 4);
  });
  defineParts('ulw', true, (part, t, out) => {
    part('lwl', t, top(out, 4));
    awaitLoad(out);
    part('lwr', t, bottom(out, 4));
  });
  defineParts('usw', false, (part, t, out) => {
    part('swl', t, top(out, 4));
    part('swr', t, bottom(out, 4));
  });
  for (const u of ['', 'u']) {
    defineParts(`ulh${u}`, true, (part, t, out) => {
      part(`lb${u}`, t, top(out, 2));
      part('lbu', AT, bottom(out, 2));
      // Each loaded register is first used two words later, so delayed loads need nothing more.
      out.emit('sll', t, t, number(8));
      out.emit('or', t, t, AT);
    });
  }
  defineParts('ush', true, (part, t, out) => {
    // The value is turned in its own register, because the address may need $at.
    part('sb', t, bottom(out, 2));
    out.emit('rotr', t, t, number(8));
    part('sb', t, top(out, 2));
    out.emit('rotr', t, t, number(24));
  });
}
