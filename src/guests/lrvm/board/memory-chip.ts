import { WORD } from '../../../../assembly/guests/lrvm/architecture.js';
import { Rights, type GuestMemory } from '../../../machine/guest-memory.js';
import { alignDown, alignUp, pageCeil, pageFloor } from '../../../os/alignment.js';
import type { DeviceType } from './catalogue.js';
import { notWritable, type Component } from './component.js';

export const ALL_RIGHTS = Rights.Read | Rights.Write | Rights.Execute;

/**
 * ROM, RAM or flash, which lies in the engine's memory from `start`. The guest's accesses come here only for pages
 * that the chip does not fill, and to be refused.
 */
export class MemoryChip implements Component {
  private readonly word = new Uint32Array(1);
  private readonly bytes = new Uint8Array(this.word.buffer);

  constructor(
    private readonly memory: GuestMemory,
    private readonly type: DeviceType,
    private readonly start: number,
    private readonly size: number,
  ) {}

  read(offset: number): number {
    this.bytes.set(this.memory.peek(this.start + offset, WORD));
    return this.word[0];
  }

  write(offset: number, word: number): void {
    if (this.type === 'rom') notWritable();
    this.word[0] = word;
    this.memory.poke(this.start + offset, this.bytes);
  }

  reset(): void {
    if (this.type !== 'ram') return;
    const { memory, start } = this;
    const end = start + this.size;
    const firstPage = Math.min(pageCeil(start), end);
    const lastPage = Math.max(pageFloor(end), firstPage);
    memory.poke(start, new Uint8Array(firstPage - start));
    memory.map(firstPage, lastPage - firstPage, ALL_RIGHTS);
    memory.poke(lastPage, new Uint8Array(end - lastPage));
  }

  /** The bytes as the guest numbers them: big-endian. */
  peek(offset: number, length: number): Uint8Array {
    const skipped = offset % WORD;
    return swapped(this.wordsAround(offset, length)).subarray(skipped, skipped + length);
  }

  poke(offset: number, bytes: Uint8Array): void {
    const skipped = offset % WORD;
    const words = swapped(this.wordsAround(offset, bytes.length));
    words.set(bytes, skipped);
    this.memory.poke(this.start + offset - skipped, swapped(words));
  }

  private wordsAround(offset: number, length: number): Uint8Array {
    const first = alignDown(offset, WORD);
    return this.memory.peek(this.start + first, alignUp(offset + length - first, WORD));
  }
}

export function swapped(words: Uint8Array): Uint8Array {
  return words.map((_, index) => words[index ^ (WORD - 1)]);
}
