// DOS's blocks of memory. The host keeps the list, so a program finds no chain of headers.

import type { Services } from '../bios/call.js';
import { DosError, type Fallible } from './errors.js';
import { END_SEGMENT, PSP_SEGMENT } from './loader.js';

/** In paragraphs. */
interface Block {
  start: number;
  size: number;
}

/** The paragraph that DOS would keep before each block. */
const HEADER = 1;

export class DosMemory {
  /** By address. A program starts with all that there is. */
  state: { blocks: Block[] } = { blocks: [{ start: PSP_SEGMENT, size: END_SEGMENT - PSP_SEGMENT }] };

  services(fallible: Fallible): Services {
    const indexOf = (segment: number): number => this.state.blocks.findIndex(({ start }) => start === segment);
    return {
      0x48: fallible((call) => {
        const { blocks } = this.state;
        const gaps = [PSP_SEGMENT, ...blocks.map(({ start, size }) => start + size + HEADER)].map((start, index) => ({
          start,
          size: this.limitBefore(index) - start,
        }));
        const index = gaps.findIndex(({ size }) => size >= call.bx);
        if (index < 0) {
          call.bx = gaps.reduce((most, { size }) => Math.max(most, size), 0);
          return DosError.OutOfMemory;
        }
        blocks.splice(index, 0, { start: gaps[index].start, size: call.bx });
        call.ax = gaps[index].start;
      }),
      0x49: fallible((call) => {
        const index = indexOf(call.es);
        if (index < 0) return DosError.BadBlock;
        this.state.blocks.splice(index, 1);
      }),
      0x4a: fallible((call) => {
        const index = indexOf(call.es);
        if (index < 0) return DosError.BadBlock;
        const most = this.limitBefore(index + 1) - call.es;
        if (call.bx <= most) return void (this.state.blocks[index].size = call.bx);
        call.bx = most;
        return DosError.OutOfMemory;
      }),
    };
  }

  private limitBefore(index: number): number {
    const block = this.state.blocks.at(index);
    return block ? block.start - HEADER : END_SEGMENT;
  }
}
