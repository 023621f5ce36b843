import type { Frame } from './frame.js';
import { Operators } from './operators.js';
import type { Tokens } from './tokens.js';
import type { Parameter, Type } from './types.js';
import type { Value } from './values.js';

/** The library's top-level names. */
export interface Globals {
  readonly basicTypes: Map<string, Type>;
  typeNamed(name: string): Type | undefined;
  /** An enumerator's value, or the type of a function or variable. */
  meaningOf(name: string): number | Type | undefined;
}

const PRECEDENCE = new Map(
  ['||', '&&', '|', '^', '&', '== !=', '< <= > >=', '<< >>', '+ -', '* / %'].flatMap((operators, level) =>
    operators.split(' ').map((operator) => [operator, level] as const),
  ),
);

const ESCAPES: Record<string, string> = { n: '\n', t: '\t', r: '\r', 0: '\0' };

/** Parses types and expressions. */
export class ExpressionParser {
  protected readonly values: Operators;
  protected locals = new Map<string, Value>();

  constructor(
    readonly tokens: Tokens,
    readonly frame: Frame,
    protected readonly globals: Globals,
  ) {
    this.values = new Operators(frame, globals.basicTypes);
  }

  /** A type, a name, and an array's length or a function's parameters. */
  declaration(): Parameter {
    const { tokens } = this;
    const type = this.type();
    const name = tokens.take();
    if (tokens.accept('[')) {
      const length = this.expression().constant!;
      tokens.expect(']');
      return { name, type: { kind: 'array', size: length * type.size, target: type } };
    }
    if (!tokens.accept('(')) return { name, type };
    const listed = tokens.list(')', () => (tokens.accept('...') ? undefined : this.declaration()));
    const parameters = listed.filter((parameter) => parameter !== undefined);
    const variadic = parameters.length < listed.length;
    return { name, type: { kind: 'function', size: 1, target: type, parameters, variadic } };
  }

  expression(): Value {
    const { tokens, values } = this;
    const left = this.binary(0);
    if (tokens.accept('?')) {
      const yes = this.expression();
      tokens.expect(':');
      return values.choose(left, yes, this.expression());
    }
    if (!tokens.next.endsWith('=')) return left;
    const operator = tokens.take().slice(0, -1);
    const right = this.expression();
    return values.assign(left, operator === '' ? right : values.binary(operator, left, right));
  }

  protected atType(): boolean {
    return this.globals.typeNamed(this.tokens.next) !== undefined;
  }

  protected named(name: string): Value {
    const local = this.locals.get(name);
    if (local) return local;
    const meaning = this.globals.meaningOf(name);
    if (meaning === undefined) throw this.tokens.error(`'${name}' is not defined`);
    if (typeof meaning === 'number') return this.values.number(meaning);
    return this.values.variable(meaning, { symbol: name, offset: 0 });
  }

  private type(): Type {
    let type = this.globals.typeNamed(this.tokens.take());
    if (type === undefined) throw this.tokens.error('expected a type');
    while (this.tokens.accept('*')) type = this.values.pointerTo(type);
    return type;
  }

  private binary(lowest: number): Value {
    let left = this.unary();
    for (;;) {
      const level = PRECEDENCE.get(this.tokens.next);
      if (level === undefined || level < lowest) return left;
      left = this.values.binary(this.tokens.take(), left, this.binary(level + 1));
    }
  }

  private unary(): Value {
    const { tokens, values } = this;
    const token = tokens.next[0] === '"' ? '"' : tokens.take();
    switch (token) {
      case '-':
        return values.negate(this.unary());
      case '!':
        return values.not(this.unary());
      case '~':
        return values.binary('^', this.unary(), values.number(-1));
      case '*':
        return values.dereference(this.unary());
      case '&':
        return values.addressOf(this.unary());
      case '++':
      case '--':
        return this.step(token[0], this.unary());
      case 'sizeof':
        tokens.expect('(');
        return values.number(this.closed(this.type()).size);
      case '(': {
        if (!this.atType()) return this.postfix(this.closed(this.expression()));
        const type = this.closed(this.type());
        return values.cast(this.unary(), type);
      }
      default:
        return this.postfix(this.primary(token));
    }
  }

  private closed<Inner>(inner: Inner): Inner {
    this.tokens.expect(')');
    return inner;
  }

  private primary(token: string): Value {
    const { frame, values } = this;
    const { basicTypes } = this.globals;
    if (token === '"') {
      const text = frame.constant(`.asciz "${this.tokens.strings()}"`);
      return values.addressOf(values.variable(basicTypes.get('char')!, text));
    }
    if (token[0] === "'") {
      return values.number((token[1] === '\\' ? (ESCAPES[token[2]] ?? token[2]) : token[1]).charCodeAt(0));
    }
    if (token[0] > '9') return this.named(token);
    if (token.includes('.')) return values.variable(basicTypes.get('double')!, frame.constant(`.double ${token}`));
    return values.number(Number(token));
  }

  private postfix(primary: Value): Value {
    const { tokens, values } = this;
    for (let value = primary; ;) {
      if (tokens.accept('(')) value = this.call(value);
      else if (tokens.accept('[')) value = this.element(value);
      else if (tokens.accept('->')) value = this.field(values.dereference(value));
      else if (tokens.accept('.')) value = this.field(value);
      else if (tokens.next === '++' || tokens.next === '--') {
        const operator = tokens.take()[0];
        const stepped = this.step(operator, value);
        value = { ...values.binary(operator, stepped, values.number(-1)), perform: stepped.perform };
      } else return value;
    }
  }

  private call(callee: Value): Value {
    const given = this.tokens.list(')', () => this.expression());
    const { parameters, variadic } = callee.type.target!;
    if (callee.immediate !== undefined && !variadic && given.length !== parameters!.length) {
      throw this.tokens.error(`${callee.immediate} takes ${parameters!.length} arguments`);
    }
    return this.values.call(callee, given);
  }

  private element(pointer: Value): Value {
    const index = this.expression();
    this.tokens.expect(']');
    if (index.constant === undefined) return this.values.dereference(this.values.binary('+', pointer, index));
    const type = pointer.type.target!;
    return this.values.dereference(pointer, type, index.constant * type.size);
  }

  private field(struct: Value): Value {
    const field = struct.type.fields?.get(this.tokens.take());
    if (field === undefined) throw this.tokens.error('no such field');
    return this.values.member(struct, field.type, field.offset);
  }

  private step(operator: string, target: Value): Value {
    return this.values.assign(target, this.values.binary(operator, target, this.values.number(1)));
  }
}
