// Where lines come from: a stack of files, macro bodies and `%rep` blocks.
import { SourceError, limitError } from '../../../../../asm/diagnostics.js';
import { MAX_NESTING } from '../../../../../asm/limits.js';
import type { Caller, Origin } from '../../../../../asm/origin.js';
import type { SourceFile } from '../../../../../asm/program.js';
import type { Conditionals, ObjectFile } from '../../core/index.js';
import type { Lexer } from '../lexer.js';
import { LINE_COST, MAX_DEPTH } from '../limits.js';
import type { Token } from '../tokens.js';
import type { Allowance } from '../allowance.js';
import type { MacroCall } from './macros.js';

export interface Line {
  readonly tokens: readonly Token[];
  readonly origin: Origin;
}

export abstract class Frame {
  /** How many conditionals were open when it began. */
  conditionals = 0;

  constructor(
    /** The macro whose parameters its lines see. */
    readonly call: MacroCall | undefined,
  ) {}

  /** Makes the line the object's statement at hand. Undefined at the end. */
  abstract read(object: ObjectFile): readonly Token[] | undefined;
}

const BACKSLASH = 0x5c;

export class FileFrame extends Frame {
  private position = 0;
  private line = 0;

  constructor(
    private readonly file: SourceFile,
    private readonly caller: Caller | undefined,
    private readonly lexer: Lexer,
  ) {
    super(undefined);
  }

  override read(object: ObjectFile): Token[] | undefined {
    const { file, caller, position: start } = this;
    const { text } = file;
    if (start >= text.length) return undefined;
    const origin = { file, line: this.line + 1, start, caller };
    let end = this.passLine();
    const isContinued = text.charCodeAt(end - 1) === BACKSLASH;
    while (text.charCodeAt(end - 1) === BACKSLASH && end < text.length) end = this.passLine();
    try {
      const tokens = isContinued
        ? this.lexer.tokenise(text.slice(start, end).replaceAll('\\\n', ''))
        : this.lexer.tokenise(text, start, end);
      if (tokens.length > 0) object.at(origin, tokens[0].index);
      return tokens;
    } catch (error) {
      object.at(origin);
      throw error;
    }
  }

  private passLine(): number {
    const { text } = this.file;
    const found = text.indexOf('\n', this.position);
    const end = found < 0 ? text.length : found;
    this.position = end + 1;
    this.line++;
    return end;
  }
}

export class MacroFrame extends Frame {
  private position = 0;

  constructor(
    override readonly call: MacroCall,
    private readonly caller: Caller,
  ) {
    super(call);
  }

  override read(object: ObjectFile): readonly Token[] | undefined {
    const { body } = this.call.macro;
    if (this.position === body.length) return undefined;
    const { tokens, origin } = body[this.position++];
    object.at({ file: origin.file, line: origin.line, start: origin.start, caller: this.caller }, tokens[0].index);
    return tokens;
  }
}

export class RepeatFrame extends Frame {
  private position = 0;

  /** Neither the body nor the count is 0. */
  constructor(
    call: MacroCall | undefined,
    private readonly body: readonly Line[],
    private count: number,
  ) {
    super(call);
  }

  override read(object: ObjectFile): readonly Token[] | undefined {
    if (this.position === this.body.length) {
      if (--this.count === 0) return undefined;
      this.position = 0;
    }
    const { tokens, origin } = this.body[this.position++];
    object.at(origin, tokens[0].index);
    return tokens;
  }
}

export class Input {
  private readonly frames: Frame[] = [];

  constructor(
    private readonly object: ObjectFile,
    private readonly allowance: Allowance,
    private readonly conditionals: Conditionals,
  ) {}

  get call(): MacroCall | undefined {
    return this.frames.at(-1)?.call;
  }

  push(frame: Frame): void {
    if (this.frames.length === MAX_DEPTH) throw limitError(`macros and %rep may be nested at most ${MAX_DEPTH} deep`);
    if (frame instanceof FileFrame && this.frames.filter((each) => each instanceof FileFrame).length > MAX_NESTING) {
      throw limitError(`includes may be nested at most ${MAX_NESTING} deep; does a file include itself?`);
    }
    frame.conditionals = this.conditionals.depth;
    if (frame instanceof MacroFrame) frame.call.macro.isActive = true;
    this.frames.push(frame);
  }

  /** The next line that is not empty. */
  read(): readonly Token[] | undefined {
    const { frames } = this;
    while (frames.length > 0) {
      const frame = frames[frames.length - 1];
      const tokens = frame.read(this.object);
      if (tokens === undefined) {
        this.pop();
        const [unclosed] = frame instanceof FileFrame ? this.conditionals.closeTo(frame.conditionals) : [];
        if (unclosed) this.object.report(new SourceError('this conditional has no %endif'), unclosed);
        continue;
      }
      if (frames.length > 1) this.allowance.spend(tokens.length + LINE_COST);
      else this.object.budget.work(tokens.length + 1);
      if (tokens.length > 0) return tokens;
    }
    return undefined;
  }

  /** Leaves the innermost macro or `%rep`, and whatever it has begun. */
  exit(kind: typeof MacroFrame | typeof RepeatFrame): void {
    const index = this.frames.findLastIndex((frame) => frame instanceof kind || frame instanceof FileFrame);
    if (!(this.frames[index] instanceof kind)) {
      throw new SourceError(kind === MacroFrame ? '%exitmacro is outside any macro' : '%exitrep is outside any %rep');
    }
    this.conditionals.closeTo(this.frames[index].conditionals);
    while (this.frames.length > index) this.pop();
  }

  private pop(): void {
    const frame = this.frames.pop();
    if (frame instanceof MacroFrame) frame.call.macro.isActive = false;
  }
}
