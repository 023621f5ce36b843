import { AT, constant, inAt, inRegister, over, ZERO, type Define, type Output } from './expansion.js';
import { branchTarget, jumpTarget, rd, rs, rt } from './fields.js';
import { number, type Operand } from './operands.js';

const LARGEST_SIGNED = 0x7fffffff;
const FALSE = number(0);
const TRUE = number(1);

/** Set instructions, branches and jumps. */
export function defineComparisons(define: Define): void {
  defineSets(define);
  defineOrderedBranches(define);

  define('b', [branchTarget], (out, label) => out.emit('bgez', ZERO, label));
  define('bal', [branchTarget], (out, label) => out.emit('bgezal', ZERO, label));
  for (const [branch, onZero] of Object.entries({ beq: 'beqz', bne: 'bnez', beql: 'beqzl', bnel: 'bnezl' })) {
    define(onZero, [rs, branchTarget], (out, s, label) => out.emit(branch, s, ZERO, label));
    define(branch, [rs, constant, branchTarget], (out, s, c, label) => out.emit(branch, inRegister(out, c), s, label));
  }

  define('j', [rs], (out, s) => out.emit('jr', s));
  define('jal', [rs], (out, s) => out.emit('jalr', s));
  define('jal', [rd, rs], (out, d, s) => out.emit('jalr', d, s));
  define('jr', [jumpTarget], (out, label) => out.emit('j', label));
  define('jalr', [jumpTarget], (out, label) => out.emit('jal', label));
}

type SetExpansion = (out: Output, d: Operand, s: Operand, t: Operand) => void;

function defineSets(define: Define): void {
  const defineSet = (mnemonic: string, expand: SetExpansion): void => {
    define(mnemonic, [rd, rs, rt], expand);
    define(mnemonic, [rd, rs, constant], (out, d, s, c) => expand(out, d, s, inRegister(out, c)));
  };

  defineSet('seq', (out, d, s, t) => setOnEquality(out, d, s, t, true));
  defineSet('sne', (out, d, s, t) => setOnEquality(out, d, s, t, false));
  for (const u of ['', 'u']) {
    defineSet(`sgt${u}`, (out, d, s, t) => out.emit(`slt${u}`, d, t, s));
    defineSet(`sle${u}`, (out, d, s, t) => setOnAtMost(out, `slt${u}`, d, s, t));
    defineSet(`sge${u}`, (out, d, s, t) => setOnAtMost(out, `slt${u}`, d, t, s));
  }
}

/** SPIM's expansions branch within themselves, which a delay slot would upset. */
function branchesWithin({ settings }: Output): boolean {
  return !settings.mars && !settings.delayedBranches;
}

/** Keeps an expansion as long as SPIM's, so that addresses do not depend on delay slots. */
function padForSpim(out: Output, words: number): void {
  if (!out.settings.mars) for (let i = 0; i < words; i++) out.emit('nop');
}

function setOnEquality(out: Output, d: Operand, s: Operand, t: Operand, equal: boolean): void {
  if (branchesWithin(out)) {
    out.emit('beq', t, s, over(out, 2));
    out.emit('ori', d, ZERO, equal ? FALSE : TRUE);
    out.emit('beq', ZERO, ZERO, over(out, 1));
    out.emit('ori', d, ZERO, equal ? TRUE : FALSE);
    return;
  }
  out.emit('subu', d, s, t);
  if (equal) out.emit('sltu', d, d, out.settings.mars ? inAt(out, TRUE) : TRUE);
  else out.emit('sltu', d, ZERO, d);
  padForSpim(out, 2);
}

function setOnAtMost(out: Output, setOnLess: string, d: Operand, left: Operand, right: Operand): void {
  if (branchesWithin(out)) {
    out.emit('bne', left, right, over(out, 2));
    out.emit('ori', d, ZERO, TRUE);
    out.emit('beq', ZERO, ZERO, over(out, 1));
    out.emit(setOnLess, d, left, right);
    return;
  }
  out.emit(setOnLess, d, right, left);
  out.emit('xor', d, d, out.settings.mars ? inAt(out, TRUE) : TRUE);
  padForSpim(out, 2);
}

/** Each sets `$at` by a comparison, and then branches on it. */
function defineOrderedBranches(define: Define): void {
  const branchOnAt = (out: Output, whenSet: boolean, label: Operand): void =>
    out.emit(whenSet ? 'bne' : 'beq', AT, ZERO, label);

  for (const u of ['', 'u']) {
    for (const [mnemonic, onLess] of Object.entries({ [`blt${u}`]: true, [`bge${u}`]: false })) {
      const expand = (out: Output, s: Operand, t: Operand, label: Operand): void => {
        out.emit(`slt${u}`, AT, s, t);
        branchOnAt(out, onLess, label);
      };
      define(mnemonic, [rs, rt, branchTarget], expand);
      define(mnemonic, [rs, constant, branchTarget], expand);
    }

    for (const [mnemonic, onGreater] of Object.entries({ [`bgt${u}`]: true, [`ble${u}`]: false })) {
      define(mnemonic, [rs, rt, branchTarget], (out, s, t, label) => {
        out.emit(`slt${u}`, AT, t, s);
        branchOnAt(out, onGreater, label);
      });
      define(mnemonic, [rs, constant, branchTarget], (out, s, c, label) => {
        const comparesWithNext = u === '' && c.int !== LARGEST_SIGNED && !out.settings.mars;
        if (comparesWithNext) return out.emit(onGreater ? 'bge' : 'blt', s, number(c.int + 1), label);
        inAt(out, c);
        if (u === 'u' && branchesWithin(out)) {
          out.emit('beq', AT, s, onGreater ? over(out, 2) : label);
          out.emit(onGreater ? 'bgeu' : 'bltu', s, AT, label);
          return;
        }
        if (u === 'u') padForSpim(out, 1);
        out.emit(mnemonic, s, AT, label);
      });
    }
  }
}
