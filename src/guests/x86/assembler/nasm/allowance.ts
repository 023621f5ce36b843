import { limitError } from '../../../../asm/diagnostics.js';
import type { Budget } from '../../../../asm/budget.js';
import type { SourceFile } from '../../../../asm/program.js';
import { TOKENS_PER_SOURCE_CHARACTER, TOKEN_ALLOWANCE } from './limits.js';

/** Making this many characters of a string or a pasted name takes about as long as handling a token. */
const CHARACTERS_PER_TOKEN = 4;

/** Keeps the work of macros and repeats in proportion to the source. */
export class Allowance {
  private limit = TOKEN_ALLOWANCE;
  private readonly texts = new Set<string>();

  /** `spent` is shared by all readings of a source. */
  constructor(
    private readonly budget: Budget,
    private readonly spent: { tokens: number },
  ) {}

  /** A file counts once, however often and under whatever name it is included. */
  addFile({ text }: SourceFile): void {
    if (!this.texts.has(text)) this.limit += TOKENS_PER_SOURCE_CHARACTER * text.length;
    this.texts.add(text);
  }

  spend(tokens: number): void {
    this.budget.work(tokens);
    this.spent.tokens += tokens;
    this.checkRoomFor(0);
  }

  spendOnText({ length }: string): void {
    this.spend(Math.ceil(length / CHARACTERS_PER_TOKEN));
  }

  checkRoomFor(tokens: number): void {
    if (this.spent.tokens + tokens <= this.limit) return;
    throw limitError(`macros, %rep and includes expand past this source's limit of ${this.limit} tokens`);
  }
}
