import { writeSync } from 'node:fs';
import { grouped } from '../batch/reports/summary.js';

const STDERR = 2;
const REDRAW_MS = 200;
/** The rate is over this many redraws. */
const RATE_WINDOW = 50;
const BAR_WIDTH = 20;
const ERASE_LINE = '\r\x1b[K';

export interface Standing {
  done: number;
  failed: number;
  /** Those of `done` that an earlier run did. */
  resumed: number;
  /** Unknown while jobs arrive through a pipe. */
  total?: number;
  isEstimate?: boolean;
}

export function formatProgress({ done, failed, total, isEstimate }: Standing, perSecond: number): string {
  const parts = [`${perSecond < 10 ? perSecond.toFixed(1) : grouped(Math.round(perSecond))}/s`];
  if (total !== undefined && perSecond > 0) parts.push(`${duration(Math.max(total - done, 0) / perSecond)} left`);
  if (failed > 0) parts.push(`${grouped(failed)} failed`);
  if (!total) return [`${grouped(done)} jobs`, ...parts].join('  ');
  const bar = '#'.repeat(Math.floor(BAR_WIDTH * Math.min(done / total, 1))).padEnd(BAR_WIDTH, '-');
  return [`[${bar}] ${grouped(done)}/${isEstimate ? '~' : ''}${grouped(total)}`, ...parts].join('  ');
}

function duration(seconds: number): string {
  const whole = Math.ceil(seconds);
  const twoDigits = (value: number): string => String(Math.floor(value) % 60).padStart(2, '0');
  const hours = whole >= 3600 ? `${Math.floor(whole / 3600)}:` : '';
  return `${hours}${twoDigits(whole / 60)}:${twoDigits(whole)}`;
}

/** One line on standard error, which must be a terminal. A batch that ends before the first redraw shows none. */
export class ProgressBar {
  private readonly samples = [{ time: performance.now(), done: 0 }];
  private readonly timer = setInterval(() => this.draw(), REDRAW_MS).unref();
  private isShown = false;

  constructor(private readonly standing: () => Standing) {}

  /** Makes way for other output, until the next redraw. */
  erase(): void {
    if (this.isShown) this.write(ERASE_LINE);
    this.isShown = false;
  }

  stop(): void {
    clearInterval(this.timer);
    this.erase();
  }

  private draw(): void {
    const standing = this.standing();
    const now = { time: performance.now(), done: standing.done - standing.resumed };
    // Slow jobs keep the window open until one of them ends.
    if (now.done !== this.samples.at(-1)!.done && this.samples.push(now) > RATE_WINDOW) this.samples.shift();
    const [first] = this.samples;
    const text = formatProgress(standing, (1000 * (now.done - first.done)) / (now.time - first.time));
    this.write(ERASE_LINE + text.slice(0, (process.stderr.columns || 80) - 1));
    this.isShown = true;
  }

  private write(text: string): void {
    try {
      writeSync(STDERR, text);
    } catch {
      // The terminal has gone, which must not end the batch.
    }
  }
}
