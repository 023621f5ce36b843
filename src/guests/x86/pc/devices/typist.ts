// Turns standard input into what the guest's devices receive.

import { decodeText } from '../../../../os/bytes.js';
import { isReady, type Console } from '../../../../os/console.js';
import { CODE_PAGE_437 } from '../../../../os/text-screen.js';
import { codesOfByte, codesOfSequence } from './keys.js';

const [LINE_FEED, CARRIAGE_RETURN, ESCAPE] = [0x0a, 0x0d, 0x1b];
const CHUNK_BYTES = 64;
const MAX_SEQUENCE_BYTES = 8;
// eslint-disable-next-line no-control-regex
const SEQUENCE = /^\x1b[[O]([\d;]*[A-Z~])/;

type Reader = 'keyboard' | 'serial';

export class Typist {
  state: {
    /** Taken from standard input, and not yet typed. */
    bytes: number[];
    /** What is left of the key that is being typed. */
    codes: number[];
    isAfterReturn: boolean;
    hasEnded: boolean;
    /** The device that took the first byte gets them all, so that they stay in order. */
    reader?: Reader;
  } = { bytes: [], codes: [], isAfterReturn: false, hasEnded: false };

  constructor(private readonly console: Console) {}

  /** Keys come when a person presses them, and not when the guest is ready. */
  get isPerson(): boolean {
    return this.console.stdin.isTerminal;
  }

  get isUsedUp(): boolean {
    const { hasEnded, bytes, codes } = this.state;
    return hasEnded && bytes.length + codes.length === 0;
  }

  serves(reader: Reader): boolean {
    return (this.state.reader ?? reader) === reader;
  }

  /** Throws Blocked until there is something to type, or the input has ended. */
  wait(): void {
    if (this.state.codes.length === 0) this.fill(true);
  }

  /** The next scan code, if one is ready. May throw Blocked, as `isReady` does. */
  nextCode(): number | undefined {
    const { state } = this;
    if (!this.serves('keyboard')) return undefined;
    while (state.codes.length === 0) {
      this.fill(false);
      if (state.bytes.length === 0) return undefined;
      state.reader = 'keyboard';
      state.codes = this.takeKey();
    }
    return state.codes.shift();
  }

  nextSerialByte(): number | undefined {
    const { state } = this;
    if (!this.serves('serial')) return undefined;
    this.fill(false);
    if (state.bytes.length > 0) state.reader = 'serial';
    const byte = state.bytes.shift();
    // What a terminal on a serial line sends for Enter.
    return this.isPerson && byte === LINE_FEED ? CARRIAGE_RETURN : byte;
  }

  private fill(isWaiting: boolean): void {
    const { state, console } = this;
    if (state.hasEnded || state.bytes.length > 0) return;
    console.terminal?.useRawKeys();
    if (!isWaiting && !isReady(console.stdin)) return;
    const chunk = console.stdin.read(CHUNK_BYTES);
    state.hasEnded = chunk.length === 0;
    state.bytes.push(...chunk);
  }

  private takeKey(): number[] {
    const { state } = this;
    const { bytes } = state;
    const startsSequence = bytes[0] === ESCAPE || (this.isPerson && bytes[0] >= 0xc0);
    if (startsSequence && bytes.length < MAX_SEQUENCE_BYTES && isReady(this.console.stdin))
      bytes.push(...this.console.stdin.read(CHUNK_BYTES));

    const isSecondOfPair = state.isAfterReturn && bytes[0] === LINE_FEED;
    state.isAfterReturn = bytes[0] === CARRIAGE_RETURN;
    if (!startsSequence) return isSecondOfPair ? (bytes.shift(), []) : codesOfByte(bytes.shift()!);
    if (bytes[0] !== ESCAPE) return this.takeUnicode();
    const [whole, sequence] = SEQUENCE.exec(String.fromCharCode(...bytes.slice(0, MAX_SEQUENCE_BYTES))) ?? [];
    const codes = sequence ? codesOfSequence(sequence) : undefined;
    bytes.splice(0, codes ? whole!.length : 1);
    return codes ?? codesOfByte(ESCAPE);
  }

  private takeUnicode(): number[] {
    const { bytes } = this.state;
    const length = bytes[0] >= 0xf0 ? 4 : bytes[0] >= 0xe0 ? 3 : 2;
    const byte = CODE_PAGE_437.indexOf(decodeText(Uint8Array.from(bytes.splice(0, length))), 0x80);
    return byte < 0 ? [] : codesOfByte(byte);
  }
}
