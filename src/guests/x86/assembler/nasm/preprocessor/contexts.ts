// The stack of `%push` and `%pop`, and the names that belong to its entries.
import { SourceError, limitError } from '../../../../../asm/diagnostics.js';
import { quote } from '../../../../../asm/excerpt.js';
import { MAX_DEPTH } from '../limits.js';
import type { Token } from '../tokens.js';

export class Contexts {
  private readonly stack: { name: string; id: number }[] = [];
  private lastId = 0;

  /** Contexts and macro calls share these, which make their local names unique. */
  nextId(): number {
    return ++this.lastId;
  }

  push(name: string): void {
    if (this.stack.length === MAX_DEPTH) throw limitError(`contexts may be nested at most ${MAX_DEPTH} deep`);
    this.stack.push({ name, id: this.nextId() });
  }

  pop(expected: string | undefined): void {
    const { name } = this.top('%pop');
    if (expected !== undefined && !this.is(expected)) {
      throw new SourceError(
        `expected the context ${quote(expected)}, but found ${name ? quote(name) : 'one with no name'}`,
      );
    }
    this.stack.pop();
  }

  rename(name: string): void {
    this.top('%repl').name = name;
  }

  is(name: string): boolean {
    return this.stack.at(-1)?.name.toLowerCase() === name.toLowerCase();
  }

  /** The plain name that `%$name` or `%$$name` stands for. */
  nameOf({ text, index }: Token): string {
    const [, dollars, name] = /^%\{?(\$+)([^}]*)/.exec(text)!;
    const context = this.stack.at(-dollars.length);
    if (context) return `..@${context.id}.${name}`;
    throw new SourceError(
      `${quote(text)} needs ${dollars.length > 1 ? 'more contexts' : 'a context'}; %push makes one`,
      index,
    );
  }

  private top(directive: string): { name: string } {
    if (this.stack.length === 0) throw new SourceError(`${directive} finds no context; %push makes one`);
    return this.stack.at(-1)!;
  }
}

export function isContextLocal({ kind, text }: Token): boolean {
  return kind === 'percent' && (text[1] === '$' || (text[1] === '{' && text[2] === '$'));
}
