import type { Budget } from '../../../asm/budget.js';
import { limitError, SourceError } from '../../../asm/diagnostics.js';
import { quote } from '../../../asm/excerpt.js';
import { MAX_NESTING, MAX_STATEMENT_TOKENS, TOKEN_EXPANSION_COST } from '../../../asm/limits.js';
import type { Origin } from '../../../asm/origin.js';
import type { Gap, Token, TokenReader } from '../../../asm/tokens.js';
import { alreadyDefined } from '../../../asm/wording.js';

interface Equivalent {
  tokens: readonly Token[];
  origin: Origin;
}

/** Adds a token that a substitution made to a statement, within the limits on both. */
export function appendExpanded(statement: Token[], token: Token, budget: Budget): void {
  budget.expand(TOKEN_EXPANSION_COST + token.text.length);
  if (statement.push(token) > MAX_STATEMENT_TOKENS) {
    throw limitError(`this statement expands to more than the limit of ${MAX_STATEMENT_TOKENS} tokens`);
  }
}

/** The names defined by `.eqv`. */
export class Equivalents {
  private readonly byName = new Map<string, Equivalent>();

  constructor(private readonly budget: Budget) {}

  /** Reads `NAME tokens`. Saying the same again is harmless, as when a file is included twice. */
  define(reader: TokenReader, origin: Origin): void {
    const name = reader.expect('name', 'a name to define');
    if (reader.atEnd) throw reader.unexpected(`what ${quote(name.text)} stands for`);
    reader.expectValid();
    const tokens = reader.tokens.slice(reader.position);
    const earlier = this.byName.get(name.text);
    if (earlier === undefined) this.byName.set(name.text, { tokens, origin });
    else if (earlier.tokens.length !== tokens.length || earlier.tokens.some(({ text }, i) => text !== tokens[i].text)) {
      throw alreadyDefined(name.text, earlier.origin, name.index);
    }
  }

  substitute(tokens: Token[]): Token[] {
    if (this.byName.size === 0 || !tokens.some((token) => this.find(token))) return tokens;
    const statement: Token[] = [];
    for (const token of tokens) {
      if (this.find(token)) this.append(statement, token, token, token.gap, []);
      else statement.push(token);
    }
    return statement;
  }

  private find(token: Token): Equivalent | undefined {
    return token.kind === 'name' ? this.byName.get(token.text) : undefined;
  }

  private append(statement: Token[], token: Token, written: Token, gap: Gap, open: Equivalent[]): void {
    const equivalent = this.find(token);
    if (equivalent === undefined) return appendExpanded(statement, token.at(written, gap), this.budget);
    if (open.includes(equivalent))
      throw new SourceError(`${quote(token.text)} is defined in terms of itself`, written.index);
    if (open.push(equivalent) > MAX_NESTING) throw limitError(`.eqv names are nested more than ${MAX_NESTING} deep`);
    this.budget.expand(TOKEN_EXPANSION_COST);
    equivalent.tokens.forEach((inner, i) => this.append(statement, inner, written, i === 0 ? gap : inner.gap, open));
    open.pop();
  }
}
