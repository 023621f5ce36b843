import { alignUp } from '../../../../os/alignment.js';
import type { Type } from './types.js';

/** A memory operand. */
export interface Place {
  symbol?: string;
  base?: string;
  offset: number;
}

export function placeText({ symbol, base, offset }: Place): string {
  if (symbol === undefined) return `${offset}(${base})`;
  return offset === 0 ? symbol : `${symbol}+${offset}`;
}

const SUFFIXES: Record<number, string> = { 1: 'b', 2: 'w', 4: 'l', 8: 'q' };
const floatSuffix = ({ size }: Type): string => (size === 4 ? 's' : size === 8 ? 'l' : 't');

/** The code and the stack frame of the function being compiled. */
export class Frame {
  lines: string[] = [];
  /** The constants that the code refers to, as directives. */
  constants: string[] = [];
  readonly suffix: string;
  readonly ax: string;
  readonly cx: string;
  readonly dx: string;
  readonly bp: string;
  readonly sp: string;
  private depth = 0;
  private deepest = 0;
  private argumentBytes = 0;
  private labels = 0;

  constructor(
    private readonly name: string,
    readonly word: number,
  ) {
    this.suffix = SUFFIXES[word];
    [this.ax, this.cx, this.dx, this.bp, this.sp] = ['ax', 'cx', 'dx', 'bp', 'sp'].map((part) => this.register(part));
  }

  register(part: string): string {
    return `%${this.word === 8 ? 'r' : 'e'}${part}`;
  }

  get size(): number {
    return alignUp(this.deepest + this.argumentBytes, 16);
  }

  emit(line: string): void {
    this.lines.push(line);
  }

  newLabel(): string {
    return `.L${this.name}.${this.labels++}`;
  }

  mark(label: string): void {
    this.lines.push(`${label}:`);
  }

  constant(directive: string): Place {
    const symbol = this.newLabel();
    this.constants.push(`${symbol}: ${directive}`);
    return { symbol, offset: 0 };
  }

  allocate(bytes: number): Place {
    this.depth += alignUp(bytes, this.word);
    this.deepest = Math.max(this.deepest, this.depth);
    return { base: this.bp, offset: -this.depth };
  }

  /** Frees afterwards what `body` allocates. */
  scoped(body: () => void): void {
    const { depth } = this;
    body();
    this.depth = depth;
  }

  reserveArguments(bytes: number): void {
    this.argumentBytes = Math.max(this.argumentBytes, bytes);
  }

  /** Parses code that can never run, and keeps nothing of it. */
  discard(body: () => void): void {
    const { lines, constants } = this;
    [this.lines, this.constants] = [[], []];
    body();
    [this.lines, this.constants] = [lines, constants];
  }

  /** Floats go on the x87 stack. All else is widened to a word. */
  load(type: Type, source: string, register: string): void {
    if (type.kind === 'float') this.emit(`fld${floatSuffix(type)} ${source}`);
    else if (type.size === this.word) this.emit(`mov ${source},${register}`);
    else if (type.size === 4 && !type.signed) this.emit(`mov ${source},${this.part(register, 4)}`);
    else this.emit(`mov${type.signed ? 's' : 'z'}${SUFFIXES[type.size]}${this.suffix} ${source},${register}`);
  }

  store(type: Type, register: string, place: Place): void {
    if (type.kind === 'float') this.emit(`fstp${floatSuffix(type)} ${placeText(place)}`);
    else this.emit(`mov ${this.part(register, type.size)},${placeText(place)}`);
  }

  /** The low `size` bytes of a word register. */
  part(register: string, size: number): string {
    if (size === this.word) return register;
    if (register.length === 3) return `${register}d`;
    return size === 1 ? `%${register[2]}l` : `%${size === 4 ? 'e' : ''}${register.slice(2)}`;
  }
}
