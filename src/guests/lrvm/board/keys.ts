import { encodeText } from '../../../os/bytes.js';
import type { Console } from '../../../os/console.js';

const END_OF_INPUT = '\0';
const CTRL_D = '\x04';
const BACKSPACE = '\b';
const ERASE = '\b \b';

/** The input that all of a board's keyboards consume. A read that throws Blocked loses nothing. */
export class Keys {
  private decoder?: InstanceType<typeof TextDecoder>;
  /** A character that had to be read to see that the sequence before it was bad. */
  waiting = '';
  /** Once a terminal gives each key at once, it no longer echoes or edits a line, so `typeLine` does. */
  private isRaw = false;
  private readonly typed: string[] = [];

  constructor(private readonly console: Console) {}

  /** A code point, or 0 at the end of the input. */
  character(): number {
    const { stdin, terminal } = this.console;
    if (stdin.isTerminal && terminal) {
      terminal.useRawKeys();
      this.isRaw = true;
    }
    return this.next().codePointAt(0)!;
  }

  /** With its newline; empty at the end of the input. */
  line(): Uint8Array {
    if (this.isRaw) return this.typeLine();
    const rest = this.waiting === '\n' ? new Uint8Array(0) : this.console.stdin.readLine(Infinity);
    const start = encodeText(this.waiting);
    this.waiting = '';
    const line = new Uint8Array(start.length + rest.length);
    line.set(start);
    line.set(rest, start.length);
    return line;
  }

  private next(): string {
    this.decoder ??= new TextDecoder('utf-8', { ignoreBOM: true });
    for (let more = true; more && this.waiting === '';) {
      const byte = this.console.stdin.read(1);
      more = byte.length > 0;
      this.waiting = this.decoder.decode(byte, { stream: more });
    }
    const [first = END_OF_INPUT, ...rest] = this.waiting;
    this.waiting = rest.join('');
    return first;
  }

  private typeLine(): Uint8Array {
    const { typed } = this;
    while (typed.at(-1) !== '\n') {
      const key = this.next();
      if (key === END_OF_INPUT || key === CTRL_D) break;
      if (key !== BACKSPACE) {
        typed.push(key);
        this.echo(key);
      } else if (typed.pop()) {
        this.echo(ERASE);
      }
    }
    return encodeText(typed.splice(0).join(''));
  }

  private echo(text: string): void {
    const { stdout, stderr } = this.console;
    [stdout, stderr].find(({ isTerminal }) => isTerminal)?.write(encodeText(text));
  }
}
