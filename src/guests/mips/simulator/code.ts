import { partitionPoint } from '../../../os/partition-point.js';
import type { MipsProgram } from '../assembler/index.js';
import { WORD } from '../cpu.js';
import { isText } from './memory-map.js';

/** A program's instruction words, as they were assembled. */
export class Code {
  readonly wordCount: number;
  private readonly ranges: { start: number; view: DataView }[];
  private readonly littleEndian: boolean;

  constructor({ segments, bigEndian }: MipsProgram) {
    this.ranges = segments.filter(isText).map(({ address, bytes }) => ({
      start: address,
      view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length),
    }));
    this.littleEndian = !bigEndian;
    this.wordCount = this.ranges.reduce((sum, { view }) => sum + view.byteLength / WORD, 0);
  }

  wordAt(address: number): number | undefined {
    const range = this.ranges[partitionPoint(this.ranges, ({ start }) => start <= address) - 1];
    if (range === undefined || address % WORD !== 0 || address >= range.start + range.view.byteLength) return undefined;
    return range.view.getUint32(address - range.start, this.littleEndian);
  }

  forEachWord(visit: (word: number, address: number) => void): void {
    for (const { start, view } of this.ranges) {
      for (let offset = 0; offset < view.byteLength; offset += WORD) {
        visit(view.getUint32(offset, this.littleEndian), start + offset);
      }
    }
  }
}
