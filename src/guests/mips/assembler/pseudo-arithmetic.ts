import { SourceError } from '../../../asm/diagnostics.js';
import { DIVISION_CODE, OVERFLOW_CODE } from '../instruction-word.js';
import {
  AT,
  constant,
  cutToHalf,
  inAt,
  inRegister,
  loadConstant,
  loadHalves,
  over,
  ZERO,
  type Define,
  type Output,
} from './expansion.js';
import { rd, rs, rt, shiftAmount, signedImmediate, unsignedImmediate, type Field } from './fields.js';
import { half, number, type Operand } from './operands.js';

/** Each instruction on registers, its twin that takes an immediate, and the twin's field. */
const IMMEDIATE_TWINS: [string, string, Field][] = [
  ['add', 'addi', signedImmediate],
  ['addu', 'addiu', signedImmediate],
  ['slt', 'slti', signedImmediate],
  ['sltu', 'sltiu', signedImmediate],
  ['and', 'andi', unsignedImmediate],
  ['or', 'ori', unsignedImmediate],
  ['xor', 'xori', unsignedImmediate],
];

/** With `$zero` as their other operand these give the constant itself, and SPIM just loads it. */
const KEEP_CONSTANT = ['add', 'addu', 'or'];

export function defineArithmetic(define: Define): void {
  defineImmediateForms(define);
  defineUnary(define);
  defineShifts(define);
  defineMultiplication(define);
  defineDivision(define);
}

function defineImmediateForms(define: Define): void {
  /** `op r, c` is `op r, r, c`. */
  const withShortForm = (mnemonic: string, expand: (out: Output, d: Operand, s: Operand, c: Operand) => void): void => {
    define(mnemonic, [rd, rs, constant], expand);
    define(mnemonic, [rd, constant], (out, d, c) => out.emit(mnemonic, d, d, c));
  };

  for (const [onRegisters, onImmediate, field] of IMMEDIATE_TWINS) {
    const expand = (out: Output, d: Operand, s: Operand, c: Operand): void => {
      if (field.accepts(c)) out.emit(onImmediate, d, s, c);
      else if (out.settings.bare) out.emit(onImmediate, d, s, half(cutToHalf(out, c)));
      else if (s.register === 0 && !out.settings.mars && KEEP_CONSTANT.includes(onRegisters))
        loadConstant(out, d, c.int);
      else out.emit(onRegisters, d, s, inAt(out, c));
    };
    withShortForm(onRegisters, (out, d, s, c) => {
      if (out.settings.mars && !out.settings.bare && onRegisters === 'addu') out.emit('addu', d, s, wholeInAt(out, c));
      else expand(out, d, s, c);
    });
    withShortForm(onImmediate, (out, d, s, c) => {
      const { mars, bare } = out.settings;
      if (!mars && !bare) out.warn(`${onImmediate} takes ${field.expected}, so this becomes several instructions`, c);
      expand(out, d, s, c);
    });
  }

  withShortForm('nor', (out, d, s, c) => out.emit('nor', d, s, inRegister(out, c)));
  for (const u of ['', 'u']) {
    withShortForm(`subi${u}`, (out, d, s, c) =>
      out.emit(`sub${u}`, d, s, u === 'u' ? wholeInAt(out, c) : inAt(out, c)),
    );
    withShortForm(`sub${u}`, (out, d, s, c) => {
      if (out.settings.mars) out.emit(`subi${u}`, d, s, c);
      else out.emit(`add${u}`, d, s, number(-c.int));
    });
  }

  define('lui', [rd, constant], (out, d, c) => {
    if (out.settings.bare) return out.emit('lui', d, half(cutToHalf(out, c)));
    tolerate(out, `lui takes ${unsignedImmediate.expected}`, c, 'so this one is loaded whole, as by li');
    loadConstant(out, d, c.int);
  });
  for (const trap of ['teqi', 'tnei', 'tgei', 'tgeiu', 'tlti', 'tltiu']) {
    define(trap, [rs, constant], (out, s, c) => {
      tolerate(out, `${trap} takes ${signedImmediate.expected}`, c, 'so only the low 16 bits are used');
      out.emit(trap, s, number((c.int << 16) >> 16));
    });
  }
}

/** MARS loads both halves of the constant of `addu` and `subu`, however small it is. */
function wholeInAt(out: Output, { int }: Operand): Operand {
  loadHalves(out, AT, int);
  return AT;
}

/** A number out of range that MARS refuses, and that SPIM only complains of. */
function tolerate(out: Output, rule: string, operand: Operand, consequence: string): void {
  if (out.settings.mars) throw new SourceError(`${rule}, but found ${operand.int}`);
  out.warn(`${rule}, ${consequence}`, operand);
}

function defineUnary(define: Define): void {
  define('move', [rd, rs], (out, d, s) => out.emit('addu', d, ZERO, s));
  define('not', [rd, rs], (out, d, s) => out.emit('nor', d, s, ZERO));
  define('neg', [rd, rs], (out, d, s) => out.emit('sub', d, ZERO, s));
  define('negu', [rd, rs], (out, d, s) => out.emit('subu', d, ZERO, s));
  define('abs', [rd, rs], (out, d, s) => {
    if (out.settings.mars) {
      out.emit('sra', AT, s, number(31));
      out.emit('xor', d, AT, s);
      out.emit('subu', d, d, AT);
      return;
    }
    if (out.settings.delayedBranches) {
      out.emit('bgez', s, over(out, 2));
      out.emit('move', d, s);
    } else {
      if (d.register !== s.register) out.emit('move', d, s);
      out.emit('bgez', s, over(out, 1));
    }
    out.emit('neg', d, s);
  });
}

function defineShifts(define: Define): void {
  const distance = (out: Output, c: Operand): number => {
    if (!shiftAmount.accepts(c))
      tolerate(out, `a shift takes ${shiftAmount.expected}`, c, 'so only the low 5 bits are used');
    return c.int & 31;
  };

  for (const shift of ['sll', 'srl', 'sra', 'rotr']) {
    const byConstant = (out: Output, d: Operand, t: Operand, c: Operand): void =>
      out.emit(shift, d, t, number(distance(out, c)));
    define(shift, [rd, rt, rs], (out, d, t, s) => out.emit(`${shift}v`, d, t, s));
    define(shift, [rd, rt, constant], byConstant);
    define(`${shift}v`, [rd, rt, constant], byConstant);
    define(`${shift}v`, [rd, constant], (out, d, c) => byConstant(out, d, d, c));
  }

  for (const [rotate, forward, backward] of [
    ['rol', 'sll', 'srl'],
    ['ror', 'srl', 'sll'],
  ]) {
    const combine = (out: Output, d: Operand, s: Operand, amount: Operand, complement: Operand): void => {
      out.emit(backward, AT, s, complement);
      out.emit(forward, d, s, amount);
      out.emit('or', d, d, AT);
    };
    define(rotate, [rd, rs, rt], (out, d, s, t) => {
      out.emit('negu', AT, t);
      combine(out, d, s, t, AT);
    });
    define(rotate, [rd, rs, constant], (out, d, s, c) => {
      const amount = distance(out, c);
      combine(out, d, s, number(amount), number(-amount & 31));
    });
  }
}

/** Executes `break` unless the branch is taken, and `next` either way: in the delay slot, if there is one. */
function breakUnless(out: Output, branch: string, left: Operand, right: Operand, code: number, next: () => void): void {
  const { delayedBranches } = out.settings;
  out.emit(branch, left, right, over(out, delayedBranches ? 2 : 1));
  if (delayedBranches) next();
  out.emit('break', number(code));
  if (!delayedBranches) next();
}

function defineMultiplication(define: Define): void {
  define('mulu', [rd, rs, rt], (out, d, s, t) => {
    out.emit('multu', s, t);
    out.emit('mflo', d);
  });
  define('mulo', [rd, rs, rt], (out, d, s, t) => {
    out.emit('mult', s, t);
    out.emit('mfhi', AT);
    out.emit('mflo', d);
    out.emit('sra', d, d, number(31));
    breakUnless(out, 'beq', AT, d, OVERFLOW_CODE, () => out.emit('mflo', d));
  });
  define('mulou', [rd, rs, rt], (out, d, s, t) => {
    out.emit('multu', s, t);
    out.emit('mfhi', AT);
    breakUnless(out, 'beq', AT, ZERO, OVERFLOW_CODE, () => out.emit('mflo', d));
  });
  for (const mnemonic of ['mul', 'mulu', 'mulo', 'mulou']) {
    define(mnemonic, [rd, rs, constant], (out, d, s, c) => out.emit(mnemonic, d, s, inAt(out, c)));
  }
}

function defineDivision(define: Define): void {
  for (const [mnemonic, divide, move] of [
    ['div', 'div', 'mflo'],
    ['divu', 'divu', 'mflo'],
    ['rem', 'div', 'mfhi'],
    ['remu', 'divu', 'mfhi'],
  ]) {
    define(mnemonic, [rd, rs, rt], (out, d, s, t) => {
      // Compilers write the machine instruction with $zero as a destination.
      if (d.register === 0 && mnemonic === divide && !out.settings.mars) return out.emit(divide, s, t);
      breakUnless(out, 'bne', t, ZERO, DIVISION_CODE, () => out.emit(divide, s, t));
      out.emit(move, d);
    });
    define(mnemonic, [rd, rs, constant], (out, d, s, c) => {
      if (c.int === 0 && !out.settings.mars) throw new SourceError(`this ${mnemonic} divides by zero`);
      out.emit(divide, s, inAt(out, c));
      out.emit(move, d);
    });
  }
}
