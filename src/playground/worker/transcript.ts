import { ByteQueue, NO_BYTES } from '../../os/byte-queue.js';
import { encodeText } from '../../os/bytes.js';
import { SCROLLBACK_LINES, type ConsoleUpdate } from '../protocol.js';

/** Of older output, nothing is kept. */
export const MAX_KEPT_BYTES = 4 << 20;
/** Of the output before a moment, no more is shown. */
export const MAX_SHOWN_BYTES = 128 << 10;
/** More than this since the last update is a flood. Only its end is shown, until it stops. */
const [FLOOD_BYTES, FLOOD_LINES] = [32 << 10, 1000];
const [GLIMPSE_BYTES, GLIMPSE_LINES] = [8 << 10, 100];
const MAX_NOTES = 10_000;

const NEWLINE = 0x0a;
const OMISSION = encodeText('\x1b[2m(earlier output is not shown)\x1b[22m\n');

/** A point in a program's history. */
export interface Moment {
  now: number;
  outputBytes: number;
}

/** Text in the console that is not the program's output: an echo of input, or a warning. */
interface Note extends Moment {
  bytes: Uint8Array;
}

/** What the console shows at any moment, so that going back takes output away and a flood costs the page little. */
export class Transcript {
  private readonly output = new ByteQueue();
  /** Of all the output, where that which is kept starts. */
  private start = 0;
  private notes: Note[] = [];
  private shown: { outputBytes: number; notes: number; isGlimpse: boolean } | undefined;

  private get end(): number {
    return this.start + this.output.length;
  }

  write(bytes: Uint8Array): void {
    const kept = bytes.subarray(Math.max(0, bytes.length - MAX_KEPT_BYTES));
    const end = this.end + bytes.length;
    this.output.push(kept);
    if (this.output.length > MAX_KEPT_BYTES) this.output.take(this.output.length - MAX_KEPT_BYTES);
    this.start = end - this.output.length;
  }

  /** It follows all the output so far, and shows once `now` instructions are complete. */
  note(bytes: Uint8Array, now: number): void {
    this.notes.push({ bytes: bytes.slice(0, MAX_SHOWN_BYTES), now, outputBytes: this.end });
    if (this.notes.length <= MAX_NOTES) return;
    this.notes = this.notes.slice(MAX_NOTES / 2);
    this.shown = undefined;
  }

  /** The program takes another course from here. */
  forgetAfter(moment: Moment): void {
    this.notes.length = this.notesUpTo(moment);
    this.output.replace(this.output.peek(Math.max(0, moment.outputBytes - this.start)).slice());
    this.start = moment.outputBytes - this.output.length;
  }

  /** From what the last update showed. */
  update(moment: Moment): ConsoleUpdate {
    const { shown } = this;
    const [end, notes] = [moment.outputBytes, this.notesUpTo(moment)];
    const isQuiet = shown?.outputBytes === end;
    const goesOn =
      shown !== undefined &&
      shown.notes <= notes &&
      (isQuiet
        ? !shown.isGlimpse
        : shown.outputBytes < end && shown.outputBytes >= this.startOfTail(end, FLOOD_BYTES, FLOOD_LINES));
    if (goesOn) {
      this.shown = { ...shown, outputBytes: end, notes };
      const bytes = this.between(shown.outputBytes, end, this.notes.slice(shown.notes, notes));
      return { isFresh: false, isGlimpse: shown.isGlimpse, bytes };
    }

    const whole = this.startOfTail(end, MAX_SHOWN_BYTES, SCROLLBACK_LINES);
    const from = isQuiet ? whole : this.startOfTail(end, GLIMPSE_BYTES, GLIMPSE_LINES);
    const isGlimpse = from > whole;
    this.shown = { outputBytes: end, notes, isGlimpse };
    const within = this.notes.slice(0, notes).filter(({ outputBytes }) => outputBytes >= from);
    if (from > 0) within.unshift({ now: 0, outputBytes: from, bytes: OMISSION });
    return { isFresh: true, isGlimpse, bytes: this.between(from, end, within) };
  }

  /** Of the longest part that ends at `end`, is kept, and has no more bytes and lines than that. */
  private startOfTail(end: number, bytes: number, lines: number): number {
    const kept = this.output.peek();
    let start = end;
    for (let seen = 0; start > Math.max(this.start, end - bytes); start--) {
      if (kept[start - 1 - this.start] === NEWLINE && ++seen > lines) break;
    }
    return start;
  }

  private between(from: number, to: number, notes: Note[]): Uint8Array {
    const text = new ByteQueue();
    let position = from;
    for (const { outputBytes, bytes } of [...notes, { outputBytes: to, bytes: NO_BYTES }]) {
      if (outputBytes > position) text.push(this.output.peek(outputBytes - this.start).subarray(position - this.start));
      text.push(bytes);
      position = outputBytes;
    }
    return text.peek().slice();
  }

  private notesUpTo({ now, outputBytes }: Moment): number {
    return this.notes.findLastIndex((note) => note.now <= now && note.outputBytes <= outputBytes) + 1;
  }
}
