// C's operators over numbers, labels, registers and memory. An expression is parsed once, to a function.

import { quote } from '../asm/excerpt.js';
import { didYouMean } from '../asm/nearest-name.js';
import type { Register } from '../machine/guest.js';
import { mistake } from './mistake.js';
import { fold } from './numbers.js';
import type { ProgramMap } from './program-map.js';
import type { Target } from './targets/target.js';

const MAX_LENGTH = 4096;
const MAX_DEPTH = 100;
/** FCSC's registers have up to 65,536 bits. */
const MAX_SHIFT = 1n << 17n;

export interface Expression {
  /** A register or memory of 32 or 64 bits reads as signed. Throws HotblockError. */
  value(): bigint;
  /** Those of the register or memory that it comes from. */
  bits?: number;
  /** What it is, if it is nothing more than that. */
  register?: string;
  memory?: { address: Expression; size: number };
  isConstant?: boolean;
}

const TOKEN = /\s*(?:('(?:\\.|[^\\'])')|([$%]?[\w.@?][\w.@?$]*)|(<<|>>|[<>=!]=|&&|\|\||\S))/guy;
const NUMBER = /^(0x[\da-f]+|0b[01]+|0o[0-7]+|\d+)$/i;
const MEMORY_TYPE = /^([ui])(8|16|32|64)$/;
const ESCAPES: Record<string, string> = { n: '\n', t: '\t', r: '\r', '0': '\0' };

/** From the loosest to the tightest. */
const LEVELS = ['||', '&&', '|', '^', '&', '== !=', '< <= > >=', '<< >>', '+ -', '* / %'].map((each) =>
  each.split(' '),
);

function checked(divisor: bigint): bigint {
  if (divisor === 0n) throw mistake('the expression divides by zero');
  return divisor;
}

function shift(count: bigint): bigint {
  if (count < 0n || count > MAX_SHIFT) throw mistake(`a shift must be by 0 to ${MAX_SHIFT} bits`);
  return count;
}

const ARITHMETIC: Record<string, (left: bigint, right: bigint) => bigint> = {
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '&': (a, b) => a & b,
  '<<': (a, b) => a << shift(b),
  '>>': (a, b) => a >> shift(b),
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / checked(b),
  '%': (a, b) => a % checked(b),
};

const COMPARISONS: Record<string, (left: bigint, right: bigint) => boolean> = {
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

/** A negative value came from a signed word. */
export function addressOf({ value, bits = 32 }: Expression): number {
  const number = value();
  return fold(number < 0n ? BigInt.asUintN(bits, number) : number);
}

export class Expressions {
  private readonly registers: Map<string, Register>;

  constructor(
    private readonly target: Target,
    private readonly map: ProgramMap,
  ) {
    this.registers = target.machine.system.registers();
  }

  /** The machine's own name for a register. `pc`, `sp` and `fp` serve on every guest that has no others of those names. */
  registerNamed(written: string): string | undefined {
    const { target } = this;
    const name = written.replace(/^[$%]/, '');
    const canonical = target.canonicalName(name);
    if (this.registers.get(canonical) && !(name === 'sp' && target.wordBytes > 2)) return canonical;
    return new Map([
      ['pc', target.pcName],
      ['sp', target.stackName],
      ['fp', target.frameName],
    ]).get(name);
  }

  parse(text: string): Expression {
    if (text.length > MAX_LENGTH) throw mistake(`an expression may have ${MAX_LENGTH} characters at most`);
    const tokens = Array.from(text.trim().matchAll(TOKEN), (match) => match[1] ?? match[2] ?? match[3]).reverse();
    const expression = this.binary(tokens, 0, 0);
    if (tokens.length === 0) return expression;
    const hint = tokens.at(-1) === '=' ? '; == compares' : '';
    throw mistake(`expected an operator before ${quote(tokens.at(-1)!)}${hint}`);
  }

  /** `tokens` are last first. */
  private binary(tokens: string[], level: number, depth: number): Expression {
    if (level === LEVELS.length) return this.operand(tokens, depth);
    let left = this.binary(tokens, level + 1, depth);
    for (;;) {
      // `a %b` is a remainder, not a register.
      if (LEVELS[level].includes('%') && /^%./.test(tokens.at(-1) ?? '')) tokens.push(tokens.pop()!.slice(1), '%');
      if (!LEVELS[level].includes(tokens.at(-1)!)) return left;
      left = combine(tokens.pop()!, left, this.binary(tokens, level + 1, depth));
    }
  }

  private operand(tokens: string[], depth: number): Expression {
    if (depth > MAX_DEPTH) throw mistake(`an expression may nest ${MAX_DEPTH} deep at most`);
    const token = tokens.pop();
    if (token === undefined) throw mistake('expected a number, a label, a register or [ADDRESS]');
    const inside = (close: string): Expression => {
      const inner = this.binary(tokens, 0, depth + 1);
      if (tokens.pop() !== close) throw mistake(`expected ${quote(close)}`);
      return inner;
    };
    const unary = (apply: (value: bigint) => bigint): Expression => {
      const { value, bits, isConstant } = this.operand(tokens, depth + 1);
      return { value: () => apply(value()), bits, isConstant };
    };
    const type = tokens.at(-1) === '[' ? MEMORY_TYPE.exec(token) : null;
    if (type) return (tokens.pop(), this.memory(inside(']'), Number(type[2]) / 8, type[1] === 'i'));
    switch (token) {
      case '(':
        return inside(')');
      case '[':
        return this.memory(inside(']'));
      case '*':
        return this.memory(this.operand(tokens, depth + 1));
      // C's way to write a label's address, and AssEmbly's.
      case '&':
      case ':':
      case '+':
        return this.operand(tokens, depth + 1);
      case '-':
        return unary((value) => -value);
      case '~':
        return unary((value) => ~value);
      case '!':
        return unary((value) => BigInt(value === 0n));
      default:
        return this.atom(token);
    }
  }

  private atom(token: string): Expression {
    const constant = (value: bigint): Expression => ({ value: () => value, isConstant: true });
    if (NUMBER.test(token)) return constant(BigInt(token));
    if (/^'.+'$/u.test(token)) {
      const character = token[1] === '\\' ? (ESCAPES[token[2]] ?? token[2]) : token.slice(1);
      return constant(BigInt(character.codePointAt(0)!));
    }
    const address = this.map.find(token);
    if (address !== undefined) return constant(BigInt(address));
    const register = this.registerNamed(token);
    if (register !== undefined) return this.register(register);
    if (/^\d/.test(token)) throw mistake(`${quote(token)} is not a number: hexadecimal begins with 0x`);
    if (!/[\w.@?]/.test(token))
      throw mistake(`expected a number, a label, a register or [ADDRESS], not ${quote(token)}`);
    if (/^[$%]/.test(token)) {
      const names = [...this.registers.keys()].map((name) => token[0] + name);
      throw mistake(`there is no register ${quote(token)}${didYouMean(token, names)}`);
    }
    const names = [...this.map.symbols.map(({ name }) => name), ...this.registers.keys()];
    const longer = names.find((name) => name.startsWith(token));
    const hint = didYouMean(token, names) || (longer ? `; did you mean ${quote(longer)}?` : '');
    throw mistake(`there is no label or register ${quote(token)}${hint}`);
  }

  private register(name: string): Expression {
    const { bits, get } = this.registers.get(name)!;
    const isSigned = bits === 32 || bits === 64;
    const value = (): bigint => {
      const held = get();
      if (held === undefined) throw mistake(`${name} has no value yet`);
      return isSigned ? BigInt.asIntN(bits, held) : held;
    };
    return { value, bits, register: name };
  }

  private memory(address: Expression, size = this.target.wordBytes, isSigned = size >= 4): Expression {
    const { target } = this;
    const value = (): bigint => {
      const held = target.integerOf(target.read(addressOf(address), size));
      return isSigned ? BigInt.asIntN(8 * size, held) : held;
    };
    return { value, bits: 8 * size, memory: { address, size } };
  }
}

function combine(operator: string, left: Expression, right: Expression): Expression {
  const isConstant = left.isConstant && right.isConstant;
  const bits = Math.max(left.bits ?? 0, right.bits ?? 0) || undefined;
  if (operator === '&&') return { value: () => BigInt(left.value() !== 0n && right.value() !== 0n), isConstant };
  if (operator === '||') return { value: () => BigInt(left.value() !== 0n || right.value() !== 0n), isConstant };
  const [apply, compare] = [ARITHMETIC[operator], COMPARISONS[operator]];
  if (apply) return { value: () => apply(left.value(), right.value()), bits, isConstant };
  // As in C, a side that is too large to be signed makes the other unsigned: -1 and 0xffffffff are then one word.
  const firstUnsigned = bits === undefined ? undefined : 1n << BigInt(bits - 1);
  const unsigned = (value: bigint, other: bigint): bigint =>
    value < 0n && firstUnsigned !== undefined && other >= firstUnsigned ? BigInt.asUintN(bits!, value) : value;
  const value = (): bigint => {
    const [a, b] = [left.value(), right.value()];
    return compare(unsigned(a, b), unsigned(b, a)) ? 1n : 0n;
  };
  return { value, isConstant };
}
