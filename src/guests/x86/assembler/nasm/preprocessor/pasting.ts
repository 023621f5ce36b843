// Joins tokens that substitution has left side by side.
import { checkLength, type Lexer } from '../lexer.js';
import type { Token } from '../tokens.js';
import type { Allowance } from '../allowance.js';

const isWordLike = ({ kind }: Token): boolean => kind === 'name' || kind === 'number' || kind === 'real';

function joins(left: Token, right: Token): boolean {
  if (right.spaced || !isWordLike(right)) return false;
  return isWordLike(left) || left.is('$') || (left.kind === 'percent' && /^%[$a-z]/i.test(left.text));
}

export class Paster {
  constructor(
    private readonly lexer: Lexer,
    private readonly allowance: Allowance,
  ) {}

  /** Returns the same array if nothing joins. `%+` joins any two tokens, once single-line macros are expanded. */
  paste(tokens: readonly Token[], heedsOperator: boolean): readonly Token[] {
    const isOperator = (token: Token): boolean => heedsOperator && token.kind === 'percent' && token.text === '%+';
    if (!tokens.some((token, i) => isOperator(token) || (i > 0 && joins(tokens[i - 1], token)))) return tokens;
    const output: Token[] = [];
    let changed = false;
    for (let i = 0; i < tokens.length;) {
      const first = tokens[i++];
      changed ||= isOperator(first);
      if (isOperator(first)) continue;
      let { text } = first;
      for (; i < tokens.length; i++) {
        if (isOperator(tokens[i])) changed = true;
        else if (isOperator(tokens[i - 1]) || joins(tokens[i - 1], tokens[i]))
          text = checkLength(text + tokens[i].text);
        else break;
      }
      if (text === first.text) {
        output.push(first);
        continue;
      }
      this.allowance.spendOnText(text);
      const parts = this.lexer.tokenise(text);
      changed ||= parts[0]?.text !== first.text;
      parts.forEach((part, n) => output.push(part.at(first.index, n === 0 ? first.spaced : part.spaced)));
    }
    return changed ? output : tokens;
  }
}
