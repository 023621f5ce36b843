// The lines that the assembler reads: those of the base file, with those of imports and macros put in between.

import type { Budget } from '../../../asm/budget.js';
import { limitError } from '../../../asm/diagnostics.js';
import { MAX_NESTING } from '../../../asm/limits.js';
import { type Caller, type Origin, forEachLine } from '../../../asm/origin.js';
import type { SourceFile } from '../../../asm/program.js';
import { MAX_ADDED_CHARACTERS, MAX_ADDED_LINES } from './limits.js';
import { cutComment, skipBlanks, trimBlanks } from './statement.js';

export interface Line extends Omit<Origin, 'caller'> {
  /** Without its comment and outer blanks; never empty in a file. */
  text: string;
  /** Where `text` starts in the source line, or undefined if macros have changed it. */
  indent?: number;
}

/** One reading of a file. */
export interface FileVisit {
  /** Absolute. */
  path: string;
  /** 0 for the base file. */
  depth: number;
  importer?: FileVisit;
}

interface Frame {
  lines: Line[];
  visit: FileVisit;
  caller?: Caller;
  depth: number;
  /** Where reading goes on after the last line. */
  after?: Position;
}

/** Frames never change, so a loop can come back to a position inside a macro that has ended. */
export interface Position {
  frame: Frame;
  index: number;
}

export class Lines {
  /** The lines read, less those that the files have. */
  added = 0;
  private frame: Frame;
  private index = 0;
  private charactersLeft = MAX_ADDED_CHARACTERS;

  /** `leave` is told of each import that ends. */
  constructor(
    base: SourceFile,
    path: string,
    private readonly budget: Budget,
    private readonly leave: (visit: FileVisit) => void,
  ) {
    this.frame = { lines: this.split(base), visit: { path, depth: 0 }, depth: 0 };
  }

  get visit(): FileVisit {
    return this.frame.visit;
  }

  /** Of the line that was read last. */
  get caller(): Caller | undefined {
    return this.frame.caller;
  }

  get position(): Position {
    return { frame: this.frame, index: this.index };
  }

  set position({ frame, index }: Position) {
    this.frame = frame;
    this.index = index;
  }

  /** Once for each file, however often it is imported. */
  split(file: SourceFile): Line[] {
    this.budget.readSource(file.text.length);
    const lines: Line[] = [];
    forEachLine(file, undefined, (whole, { line, start }) => {
      const text = trimBlanks(cutComment(whole));
      if (text !== '') lines.push({ file, line, start, text, indent: skipBlanks(whole, 0) });
      this.budget.work(1);
    });
    this.added -= lines.length;
    this.charactersLeft += file.text.length;
    return lines;
  }

  next(): Line | undefined {
    while (this.index === this.frame.lines.length) {
      const { after, visit } = this.frame;
      if (!after) return undefined;
      this.position = after;
      if (visit !== this.visit) this.leave(visit);
    }
    const line = this.frame.lines[this.index++];
    this.expectLines(1);
    this.added++;
    this.spend(line.text.length);
    return line;
  }

  /** Reads these lines next. */
  insert(lines: Line[], caller: Caller, visit = this.visit): void {
    const depth = this.frame.depth + 1;
    if (depth > MAX_NESTING) throw limitError(`macros and imports nest deeper than the limit of ${MAX_NESTING}`);
    this.position = { frame: { lines, visit, caller, depth, after: this.position }, index: 0 };
  }

  /** Goes to the end of the imported file that is being read. */
  skipFile(): void {
    while (this.frame.caller!.macro !== undefined) this.position = this.frame.after!;
    this.index = this.frame.lines.length;
  }

  /** Refuses at once what is going to pass the limit. */
  expectLines(count: number): void {
    if (this.added + count <= MAX_ADDED_LINES) return;
    throw limitError(`loops, macros and imports add more than the limit of ${MAX_ADDED_LINES} lines`);
  }

  work(steps: number): void {
    this.budget.work(steps);
  }

  spend(characters: number): void {
    this.work(4 + (characters >> 3));
    this.charactersLeft -= characters;
    if (this.charactersLeft >= 0) return;
    throw limitError(`loops, macros and imports add more than the limit of ${MAX_ADDED_CHARACTERS} characters`);
  }
}
