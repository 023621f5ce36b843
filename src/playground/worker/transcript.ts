import { ByteQueue, NO_BYTES } from '../../os/byte-queue.js';
import { encodeText } from '../../os/bytes.js';
import type { ConsoleUpdate } from '../protocol.js';

/** Of older output, nothing is kept. */
export const MAX_KEPT_BYTES = 4 << 20;
/** About what the console's scrollback holds, and what it takes in without a stutter. */
export const MAX_UPDATE_BYTES = 128 << 10;
const MAX_NOTES = 10_000;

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
  private shown: { outputBytes: number; notes: number } | undefined;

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
    this.notes.push({ bytes: bytes.slice(0, MAX_UPDATE_BYTES), now, outputBytes: this.end });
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
    const before = this.shown;
    const after = (this.shown = { outputBytes: moment.outputBytes, notes: this.notesUpTo(moment) });
    const earliest = Math.min(after.outputBytes, Math.max(this.start, after.outputBytes - MAX_UPDATE_BYTES));
    const goesOn =
      before &&
      before.outputBytes >= earliest &&
      before.outputBytes <= after.outputBytes &&
      before.notes <= after.notes;
    const from = goesOn ? before.outputBytes : earliest;
    const notes = this.notes.slice(goesOn ? before.notes : 0, after.notes).filter((note) => note.outputBytes >= from);

    const text = new ByteQueue();
    if (!goesOn && from > 0) text.push(OMISSION);
    let position = from;
    for (const { outputBytes, bytes } of [...notes, { outputBytes: after.outputBytes, bytes: NO_BYTES }]) {
      if (outputBytes > position) text.push(this.output.peek(outputBytes - this.start).subarray(position - this.start));
      text.push(bytes);
      position = outputBytes;
    }
    return { isFresh: !goesOn, bytes: text.peek().slice() };
  }

  private notesUpTo({ now, outputBytes }: Moment): number {
    return this.notes.findLastIndex((note) => note.now <= now && note.outputBytes <= outputBytes) + 1;
  }
}
