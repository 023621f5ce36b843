import { placeText } from './frame.js';
import type { Type } from './types.js';
import { isFloat, type Value, Values } from './values.js';

const FOLDED: Record<string, (a: number, b: number) => number | boolean> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '|': (a, b) => a | b,
  '<<': (a, b) => a * 2 ** b,
  '==': (a, b) => a === b,
};

const INTEGER_MNEMONICS: Record<string, string> = {
  '+': 'add',
  '-': 'sub',
  '*': 'imul',
  '&': 'and',
  '|': 'or',
  '^': 'xor',
};

/** AT&T syntax swaps the names of the reversed forms. */
const FLOAT_MNEMONICS: Record<string, string> = { '+': 'faddp', '-': 'fsubrp', '*': 'fmulp', '/': 'fdivrp' };

const CONDITIONS: Record<string, [signed: string, unsigned: string, opposite: string]> = {
  '==': ['e', 'e', '!='],
  '!=': ['ne', 'ne', '=='],
  '<': ['l', 'b', '>='],
  '>=': ['ge', 'ae', '<'],
  '>': ['g', 'a', '<='],
  '<=': ['le', 'be', '>'],
};

/** C's operators. Integers are computed in a whole word, and floats in 80 bits. */
export class Operators extends Values {
  binary(operator: string, left: Value, right: Value): Value {
    if (left.constant !== undefined && right.constant !== undefined && operator in FOLDED) {
      return this.number(Number(FOLDED[operator](left.constant, right.constant)));
    }
    if (operator === '&&' || operator === '||') return this.logical(operator === '||', left, right);
    if (isFloat(left) || isFloat(right)) {
      return this.floatBinary(operator, this.convert(left, this.extended), this.convert(right, this.extended));
    }
    if (operator in CONDITIONS) return this.compare(operator, left, right);
    const step = left.type.kind === 'pointer' ? left.type.target!.size : 1;
    if (right.type.kind === 'pointer') {
      const bytes = this.arithmetic(operator, left, right, this.long);
      return step === 1 ? bytes : this.binary('/', bytes, this.number(step));
    }
    const scaled = step === 1 ? right : this.binary('*', right, this.number(step));
    return this.arithmetic(operator, left, scaled, this.commonType(left, right));
  }

  negate(value: Value): Value {
    if (!isFloat(value)) return this.binary('-', this.number(0), value);
    const load = (register: string): void => {
      value.load(register);
      this.frame.emit('fchs');
    };
    return { type: value.type, simple: value.simple, load };
  }

  not(value: Value): Value {
    return this.condition((truth, label) => this.jumpIf(value, !truth, label));
  }

  choose(test: Value, yes: Value, no: Value): Value {
    if (test.constant !== undefined) return test.constant ? yes : no;
    const { frame } = this;
    const type = isFloat(yes) || isFloat(no) ? this.extended : this.commonType(yes, no);
    const load = (register: string): void => {
      const [otherwise, end] = [frame.newLabel(), frame.newLabel()];
      this.jumpIf(test, false, otherwise);
      this.convert(yes, type).load(register);
      frame.emit(`jmp ${end}`);
      frame.mark(otherwise);
      this.convert(no, type).load(register);
      frame.mark(end);
    };
    return { type, load };
  }

  /** Only pointers and unsigned words make an operation unsigned: narrower values fit in a signed word. */
  private commonType(left: Value, right: Value): Type {
    return [left.type, right.type].find(({ size, signed }) => size === this.frame.word && !signed) ?? this.long;
  }

  /** Leaves `left` in the accumulator, and gives the operand that holds `right`. */
  private operands(left: Value, right: Value): string {
    const { frame } = this;
    if (!right.simple && left.simple) {
      right.load(frame.ax);
      frame.emit(`mov ${frame.ax},${frame.cx}`);
      left.load(frame.ax);
      return frame.cx;
    }
    const ready = right.simple ? right : this.spill(right);
    left.load(frame.ax);
    if (ready.immediate !== undefined && !(Math.abs(ready.constant!) >= 2 ** 31)) return `$${ready.immediate}`;
    if (ready.place && ready.type.size === frame.word) return placeText(ready.place);
    ready.load(frame.cx);
    return frame.cx;
  }

  private arithmetic(operator: string, left: Value, right: Value, type: Type): Value {
    const { frame } = this;
    const { ax, cx, dx } = frame;
    const load = (): void => {
      const operand = this.operands(left, right);
      if (operator in INTEGER_MNEMONICS) return frame.emit(`${INTEGER_MNEMONICS[operator]} ${operand},${ax}`);
      if (operand !== cx) frame.emit(`mov ${operand},${cx}`);
      if (operator === '<<') return frame.emit(`shl %cl,${ax}`);
      if (operator === '>>') return frame.emit(`${left.type.signed ? 'sar' : 'shr'} %cl,${ax}`);
      frame.emit(!type.signed ? 'xor %edx,%edx' : frame.word === 8 ? 'cqto' : 'cltd');
      frame.emit(`${type.signed ? 'idiv' : 'div'} ${cx}`);
      if (operator === '%') frame.emit(`mov ${dx},${ax}`);
    };
    return { type, load };
  }

  private compare(operator: string, left: Value, right: Value): Value {
    const { frame } = this;
    const column = this.commonType(left, right).signed ? 0 : 1;
    return this.condition((truth, label) => {
      frame.emit(`cmp ${this.operands(left, right)},${frame.ax}`);
      frame.emit(`j${CONDITIONS[truth ? operator : CONDITIONS[operator][2]][column]} ${label}`);
    });
  }

  private floatBinary(operator: string, left: Value, right: Value): Value {
    const { frame } = this;
    // Only "above" is false for a NaN, so the other comparisons are put in its terms.
    if (operator[0] === '>') return this.floatBinary(operator.replace('>', '<'), right, left);
    if (operator === '!=') return this.not(this.floatBinary('==', left, right));
    if (operator === '==') return this.logical(false, this.binary('<=', left, right), this.binary('>=', left, right));
    const apply = (instruction: string): void => {
      const ready = right.simple ? right : this.spill(right);
      left.load(frame.ax);
      ready.load(frame.ax);
      frame.emit(instruction);
    };
    if (operator in FLOAT_MNEMONICS) return { type: this.extended, load: () => apply(FLOAT_MNEMONICS[operator]) };
    return this.condition((truth, label) => {
      apply('fucomip %st(1),%st');
      frame.emit('fstp %st(0)');
      frame.emit(`j${truth ? '' : 'n'}${operator === '<' ? 'a' : 'ae'} ${label}`);
    });
  }

  /** `decisive` is the truth of the left side that settles the result. */
  private logical(decisive: boolean, left: Value, right: Value): Value {
    return this.condition((truth, label) => {
      const settled = truth === decisive ? label : this.frame.newLabel();
      this.jumpIf(left, decisive, settled);
      this.jumpIf(right, truth, label);
      if (settled !== label) this.frame.mark(settled);
    });
  }

  private condition(jumpIf: (truth: boolean, label: string) => void): Value {
    const load = (register: string): void => this.choose(value, this.number(1), this.number(0)).load(register);
    const value: Value = { type: this.long, jumpIf, load };
    return value;
  }
}
