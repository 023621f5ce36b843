import { ExpressionParser } from './expressions.js';
import { type Place, placeText } from './frame.js';
import { ARGUMENT_REGISTERS, passArguments, type Type } from './types.js';

const FLOAT_ARGUMENT_REGISTERS = 8;

/** Compiles a function's body. Every function keeps a frame pointer, so that a fault can be traced to its caller. */
export class FunctionCompiler extends ExpressionParser {
  private result!: Type;
  private loop: { next: string; end: string } | undefined;

  compile(type: Type): string[] {
    const { frame, values } = this;
    const { bp, sp } = frame;
    this.result = type.target!;
    this.locals.set('FRAME', values.addressOf(values.variable(values.long, { base: bp, offset: 0 })));
    this.receiveArguments(type);
    this.statement();
    if (frame.lines.at(-1) !== 'ret') this.leave();
    // Callers may not have aligned the stack, and the program's callbacks may need it aligned.
    return [`push ${bp}`, `mov ${sp},${bp}`, `sub $${frame.size},${sp}`, `and $-16,${sp}`, ...frame.lines];
  }

  private receiveArguments({ parameters, variadic }: Type): void {
    const { frame, values } = this;
    const types = parameters!.map(({ type }) => type);
    const { passings, stackBytes } = passArguments(types, frame.word);
    const onStack = (offset: number): Place => ({ base: frame.bp, offset: 2 * frame.word + offset });
    parameters!.forEach(({ name, type }, i) => {
      const passing = passings[i];
      const place = passing.register === undefined ? onStack(passing.offset) : frame.allocate(frame.word);
      if (passing.register !== undefined) frame.emit(`movq ${passing.register},${placeText(place)}`);
      this.locals.set(name, values.variable(type, place));
    });
    if (!variadic) return;
    const list = frame.word === 4 ? onStack(stackBytes) : this.makeArgumentList(types.length, onStack(stackBytes));
    this.locals.set('ARGUMENTS', values.addressOf(values.variable(values.long, list)));
  }

  /** The structure behind x86-64's `va_list`, with the registers that it points to. */
  private makeArgumentList(namedCount: number, rest: Place): Place {
    const { frame } = this;
    const at = (place: Place, offset: number): string => placeText({ ...place, offset: place.offset + offset });
    const floatsStart = 8 * ARGUMENT_REGISTERS.length;
    const saved = frame.allocate(floatsStart + 16 * FLOAT_ARGUMENT_REGISTERS);
    ARGUMENT_REGISTERS.forEach((register, i) => frame.emit(`mov ${register},${at(saved, 8 * i)}`));
    for (let i = 0; i < FLOAT_ARGUMENT_REGISTERS; i++) frame.emit(`movq %xmm${i},${at(saved, floatsStart + 16 * i)}`);
    const list = frame.allocate(24);
    frame.emit(`movl $${8 * namedCount},${at(list, 0)}`);
    frame.emit(`movl $${floatsStart},${at(list, 4)}`);
    [rest, saved].forEach((place, i) => {
      frame.emit(`lea ${placeText(place)},%rax`);
      frame.emit(`mov %rax,${at(list, 8 + 8 * i)}`);
    });
    return list;
  }

  private statement(): void {
    const { tokens, frame } = this;
    if (tokens.accept('{')) return this.scope(() => this.block());
    if (tokens.accept('if')) return this.ifStatement();
    if (tokens.accept('while')) return this.whileStatement();
    if (tokens.accept('for')) return this.scope(() => this.forStatement());
    if (tokens.accept('return')) this.returnStatement();
    else if (tokens.accept('break')) frame.emit(`jmp ${this.loop!.end}`);
    else if (tokens.accept('continue')) frame.emit(`jmp ${this.loop!.next}`);
    else if (tokens.accept('asm')) this.assembly();
    else if (this.atType()) this.localVariable();
    else if (tokens.next !== ';') frame.scoped(() => this.values.perform(this.expression()));
    tokens.expect(';');
  }

  private scope(body: () => void): void {
    const outer = this.locals;
    this.locals = new Map(outer);
    this.frame.scoped(body);
    this.locals = outer;
  }

  private block(): void {
    while (!this.tokens.accept('}')) this.statement();
  }

  private localVariable(): void {
    const { frame, values } = this;
    const { name, type } = this.declaration();
    const variable = values.variable(type, frame.allocate(type.size));
    if (this.tokens.accept('=')) frame.scoped(() => values.perform(values.assign(variable, this.expression())));
    this.locals.set(name, variable);
  }

  private ifStatement(): void {
    const { tokens, frame } = this;
    tokens.expect('(');
    const test = this.expression();
    tokens.expect(')');
    if (test.constant !== undefined) {
      const branch = (taken: boolean): void => (taken ? this.statement() : frame.discard(() => this.statement()));
      branch(test.constant !== 0);
      if (tokens.accept('else')) branch(test.constant === 0);
      return;
    }
    const otherwise = frame.newLabel();
    frame.scoped(() => this.values.jumpIf(test, false, otherwise));
    this.statement();
    if (!tokens.accept('else')) return frame.mark(otherwise);
    const end = frame.newLabel();
    frame.emit(`jmp ${end}`);
    frame.mark(otherwise);
    this.statement();
    frame.mark(end);
  }

  private whileStatement(): void {
    this.tokens.expect('(');
    const loop = this.loopTest(')');
    this.loopBody(loop);
    this.frame.emit(`jmp ${loop.next}`);
    this.frame.mark(loop.end);
  }

  private forStatement(): void {
    const { tokens, frame } = this;
    tokens.expect('(');
    this.statement();
    const { next: start, end } = this.loopTest(';');
    const steps = tokens.list(')', () => this.expression());
    const next = frame.newLabel();
    this.loopBody({ next, end });
    frame.mark(next);
    for (const step of steps) this.values.perform(step);
    frame.emit(`jmp ${start}`);
    frame.mark(end);
  }

  private loopTest(closer: string): { next: string; end: string } {
    const { tokens, frame } = this;
    const loop = { next: frame.newLabel(), end: frame.newLabel() };
    frame.mark(loop.next);
    if (tokens.next !== closer) this.values.jumpIf(this.expression(), false, loop.end);
    tokens.expect(closer);
    return loop;
  }

  private loopBody(loop: { next: string; end: string }): void {
    const outer = this.loop;
    this.loop = loop;
    this.statement();
    this.loop = outer;
  }

  private returnStatement(): void {
    const { frame, values, result } = this;
    if (this.tokens.next === ';') return this.leave();
    const value = values.convert(this.expression(), result);
    if (result.kind !== 'float' || result.size > 8) value.load(frame.ax);
    else if (frame.word === 4) values.cast(value, result).load(frame.ax);
    else {
      const place = frame.allocate(8);
      values.perform(values.assign(values.variable(result, place), value));
      frame.emit(`${result.size === 4 ? 'movd' : 'movq'} ${placeText(place)},%xmm0`);
    }
    this.leave();
  }

  private leave(): void {
    this.frame.emit('leave');
    this.frame.emit('ret');
  }

  /** `[name]` is a variable, and a register in capitals, such as `%AX`, has the width of a word. */
  private assembly(): void {
    const { tokens, frame } = this;
    tokens.expect('(');
    const text = tokens
      .strings()
      .replace(/%([A-Z]{2})/g, (_, part: string) => frame.register(part.toLowerCase()))
      .replace(/\[(\w+)\]/g, (_, name: string) => {
        const { place, immediate } = this.named(name);
        return immediate ?? placeText(place!);
      });
    for (const line of text.split(';')) frame.emit(line.trim());
    tokens.expect(')');
  }
}
