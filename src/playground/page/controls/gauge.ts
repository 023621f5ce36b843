import type { Pulse } from '../../protocol.js';
import { byId, setText } from '../dom.js';
import { counted, roughly } from '../format.js';

const SAMPLE_MS = 250;
const SAMPLES = 40;
const FEW_INSTRUCTIONS = 10_000;

/** Instructions a second, now and over the last ten seconds, and the share that runs translated. */
export class Gauge {
  private speeds: number[] = [];
  private sampled?: Pulse;

  clear(): void {
    this.speeds = [];
    this.sampled = undefined;
    for (const id of ['count', 'translated']) setText(byId(id), '');
    this.draw();
  }

  show(pulse: Pulse, isLive: boolean): void {
    const { instructions, translatedInstructions } = pulse.statistics;
    const before = this.sampled ?? pulse;
    const elapsedMs = pulse.timeMs - before.timeMs;
    const ran = instructions - before.statistics.instructions;
    this.sampled = !isLive ? undefined : elapsedMs < SAMPLE_MS ? before : pulse;
    // Painting the page at every pulse would take time from the program, on a machine with few cores.
    if (isLive && elapsedMs < SAMPLE_MS) return;

    const share = Math.min(100, Math.floor((100 * translatedInstructions) / instructions) || 0);
    setText(byId('count'), counted(instructions, 'instruction'));
    setText(byId('translated'), `${share}% translated`);
    // Going back lowers the count, and a wait for input says nothing of speed.
    if (elapsedMs < SAMPLE_MS || ran <= 0 || (pulse.wantsInput && ran < FEW_INSTRUCTIONS)) return;
    this.speeds = [...this.speeds.slice(1 - SAMPLES), (1000 * ran) / elapsedMs];
    this.draw();
  }

  private draw(): void {
    const { speeds } = this;
    const highest = Math.max(1, ...speeds);
    const x = (index: number): number => 100 - (100 * (speeds.length - 1 - index)) / (SAMPLES - 1);
    const points = speeds.map((speed, index) => `${x(index)},${20 - (19 * speed) / highest}`);
    byId('speed-chart').firstElementChild!.setAttribute('points', [`${x(0)},20`, ...points, '100,20'].join(' '));
    setText(byId('speed'), `${speeds.at(-1) ? roughly(speeds.at(-1)!) : '–'} instructions/s`);
  }
}
