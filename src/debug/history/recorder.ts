// Stands between a guest and all that could make a second run differ from the first, or repeat its effects.

import type { World } from '../../create-machine.js';
import { RecordedClock } from './recorded-clock.js';
import { OutputGate, RecordedInput, RecordedTerminal } from './recorded-console.js';
import { RecordedFiles } from './recorded-files.js';
import { RecordedRandom } from './recorded-random.js';
import type { Head, Mark, Recorded } from './tape.js';

export class Recorder implements Head, Recorded {
  mode: Head['mode'] = 'outside';
  waits = 0;
  private latestWaits = 0;
  private count = (): number => 0;
  private readonly output = new OutputGate();
  private readonly parts: Recorded[] = [this.output];
  private files?: RecordedFiles;
  private liveMs = 0;
  private liveSince = 0;

  /** With a seed, and with files in memory, the machine's own snapshots hold all that there is to know. */
  surround({ console, files, clock, random }: World, instructions: () => number): World {
    this.count = instructions;
    const add = <Part extends Recorded>(part: Part): Part => (this.parts.push(part), part);
    const isSeeded = random.state !== undefined;
    if (!files.save?.()) this.files = add(new RecordedFiles(files, this));
    return {
      console: {
        stdin: add(new RecordedInput(console.stdin, this)),
        stdout: this.output.around(console.stdout),
        stderr: this.output.around(console.stderr),
        terminal: console.terminal && add(new RecordedTerminal(console.terminal, this)),
      },
      files: this.files ?? files,
      clock: isSeeded ? clock : add(new RecordedClock(this, () => this.liveMs + performance.now() - this.liveSince)),
      random: isSeeded ? random : add(new RecordedRandom(random, this)),
    };
  }

  get instructions(): number {
    return this.count();
  }

  get bytes(): number {
    return this.parts.reduce((sum, part) => sum + part.bytes, 0);
  }

  get outputBytes(): number {
    return this.output.written;
  }

  enter(mode: Head['mode']): void {
    if (this.mode === 'live') this.liveMs += performance.now() - this.liveSince;
    if (mode === 'live') this.liveSince = performance.now();
    this.mode = mode;
  }

  noteWait(): void {
    if (++this.waits <= this.latestWaits) return;
    this.latestWaits = this.waits;
    // The history ended in this wait.
    if (this.mode === 'replay') this.enter('live');
  }

  mark(): Mark {
    const { waits } = this;
    const marks = this.parts.map((part) => part.mark());
    return {
      restore: () => {
        this.waits = waits;
        for (const mark of marks) mark.restore();
      },
      dropPast: () => marks.forEach((mark) => mark.dropPast()),
    };
  }

  dropFuture(): void {
    this.latestWaits = this.waits;
    for (const part of this.parts) part.dropFuture();
  }

  dispose(): void {
    this.files?.dispose();
  }
}
