import { LimitReached } from '../machine/errors.js';
import { limitError } from './diagnostics.js';
import {
  DEFAULT_MAX_PROGRAM_BYTES,
  EXPANSION_ALLOWANCE,
  EXPANSION_PER_SOURCE_CHARACTER,
  MAX_SOURCE_LENGTH,
  MAX_STORED_BYTES,
} from './limits.js';
import type { SourceFile } from './program.js';

/** Steps between looks at the clock: about a millisecond's worth. */
const STEPS_PER_CLOCK_CHECK = 8192;

/** What one assembly may still spend: time, expanded text and the program's bytes. */
export class Budget {
  private stepsToClockCheck = 0;
  private sourceLength = 0;
  private expanded = 0;
  private programBytes = 0;
  private storedBytes = 0;
  private readonly textsRead = new Set<string>();

  constructor(
    private readonly maxBytes = DEFAULT_MAX_PROGRAM_BYTES,
    /** On the clock of `performance.now()`. */
    private readonly deadline = Infinity,
  ) {}

  /** Counts work, in steps of about one token. */
  work(steps: number): void {
    this.stepsToClockCheck -= steps;
    if (this.stepsToClockCheck >= 0) return;
    this.stepsToClockCheck = STEPS_PER_CLOCK_CHECK;
    if (this.deadline !== Infinity && performance.now() > this.deadline) {
      throw new LimitReached('timeMs', 'the time limit was reached while assembling');
    }
  }

  /**
   * Gives whether the text was read before, under any name. It then counts as expansion, or including it again would
   * raise the allowance that it is charged to.
   */
  readFile({ text }: SourceFile): boolean {
    const isRepeated = this.textsRead.has(text);
    this.textsRead.add(text);
    if (isRepeated) this.expand(text.length);
    else this.readSource(text.length);
    return isRepeated;
  }

  readSource(characters: number): void {
    this.sourceLength += characters;
    if (this.sourceLength > MAX_SOURCE_LENGTH) {
      throw limitError(`the source is longer than the limit of ${MAX_SOURCE_LENGTH} characters`);
    }
  }

  expand(characters: number): void {
    this.expanded += characters;
    const limit = EXPANSION_ALLOWANCE + EXPANSION_PER_SOURCE_CHARACTER * this.sourceLength;
    if (this.expanded > limit) {
      throw limitError(`macros, substitutions and includes expand past this source's limit of ${limit} characters`);
    }
  }

  reserve(bytes: number): void {
    this.programBytes += bytes;
    if (this.programBytes > this.maxBytes) {
      throw limitError(`the program needs ${this.programBytes} bytes, more than the limit of ${this.maxBytes}`);
    }
  }

  store(bytes: number): void {
    this.storedBytes += bytes;
    if (this.storedBytes > MAX_STORED_BYTES) {
      throw limitError(
        `code and initialised data take ${this.storedBytes} bytes, more than the limit of ${MAX_STORED_BYTES}`,
      );
    }
  }
}
