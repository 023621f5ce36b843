const TOKEN =
  /(?:\s+|\/\/.*)*(0x[\da-f]+|\d+(?:\.\d+)?(?:e-?\d+)?|\w+|"(?:\\.|[^"\\])*"|'(?:\\.|[^\\])'|\.\.\.|->|\+\+|--|&&|\|\||(?:<<|>>|[-+*/%&|^<>=!])=?|\S|$)/y;

/** Reads the library's C from a given position, one token ahead. */
export class Tokens {
  next = '';

  constructor(
    private readonly text: string,
    private position: number,
  ) {
    this.take();
  }

  take(): string {
    const taken = this.next;
    TOKEN.lastIndex = this.position;
    this.next = TOKEN.exec(this.text)![1];
    this.position = TOKEN.lastIndex;
    return taken;
  }

  accept(token: string): boolean {
    if (this.next !== token) return false;
    this.take();
    return true;
  }

  expect(token: string): void {
    if (!this.accept(token)) throw this.error(`expected '${token}', found '${this.next}'`);
  }

  /** Items between commas, up to and including `closer`. */
  list<Item>(closer: string, item: () => Item): Item[] {
    const items: Item[] = [];
    while (!this.accept(closer)) {
      items.push(item());
      if (this.next !== closer) this.expect(',');
    }
    return items;
  }

  /** Adjacent string literals as one, without the quotes. Escapes are left to the assembler. */
  strings(): string {
    let text = '';
    while (this.next[0] === '"') text += this.take().slice(1, -1);
    return text;
  }

  /** A mistake in the library itself, which no user's program can cause. */
  error(message: string): Error {
    const line = this.text.slice(this.text.lastIndexOf('\n', this.position - 1) + 1, this.position);
    return new Error(`C library: ${message}, after: ${line.trim()}`);
  }
}
