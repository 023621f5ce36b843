// The address space of SPIM and of MARS.

import { MAX_TEXT_RANGES, TEXT_RANGES, TEXT_RANGE_COUNT } from '../../../../assembly/guests/mips/state.js';
import type { Segment } from '../../../asm/program.js';
import { RejectedError, hex32 } from '../../../machine/errors.js';
import { Rights } from '../../../machine/guest-memory.js';
import type { Processor } from '../../../machine/processor.js';
import { alignUp, pageCeil } from '../../../os/alignment.js';
import type { MipsProgram } from '../assembler/index.js';

export const TEXT = 0x0040_0000;
export const DATA = 0x1000_0000;
export const GLOBAL_POINTER = 0x1000_8000;
export const KERNEL_TEXT = 0x8000_0000;
export const EXCEPTION_VECTOR = 0x8000_0180;
export const KERNEL_DATA = 0x9000_0000;
/** The default handler's own page, far from any program's kernel data. */
export const HANDLER_DATA = 0x9fff_f000;
export const WINDOW_SIZE = 0xa000_0000;
export const DEVICES = 0xffff_0000;

const STACK_TOP = KERNEL_TEXT;
const FIRST_SEGMENT_SIZE = 64 << 10;
const READ_WRITE = Rights.Read | Rights.Write;

/** An access this near the stack's end, or near a stack pointer that is past it, is taken for an overflow. */
const STACK_REACH = 1 << 20;

const SPIM = {
  firstBreak: 0x1002_0000,
  dataLimit: DATA + 2 ** 30,
  stackSize: 16 << 20,
  text: READ_WRITE | Rights.Execute,
};
const MARS = { firstBreak: 0x1004_0000, dataLimit: 0x1040_0000, stackSize: 4 << 20, text: Rights.Execute };

export function isText(segment: Segment): boolean {
  return segment.section === 'text' || segment.section === 'ktext';
}

export function endOf({ address, bytes }: Segment): number {
  return address + bytes.length;
}

export class MemoryMap {
  readonly stackSize: number;
  readonly dataLimit: number;
  private break: number;
  private dataMappedTo = DATA;

  /** Maps memory and loads the program. `startUpEnd` is where the start-up code at TEXT ends, if there is any. */
  constructor(
    private readonly processor: Processor,
    program: MipsProgram,
    private readonly mars: boolean,
    startUpEnd: number,
  ) {
    const { memory } = processor;
    const { firstBreak, dataLimit, stackSize, text } = mars ? MARS : SPIM;
    this.stackSize = stackSize;
    this.break = Math.max(firstBreak, alignUp(program.dataEnd, 4));
    this.dataLimit = Math.max(dataLimit, this.break);
    if (this.break > STACK_TOP - stackSize - STACK_REACH) throw outOfReach('data', program.dataEnd);
    if (program.kernelDataEnd > HANDLER_DATA) throw outOfReach('kernel data', program.kernelDataEnd);

    const code = program.segments.filter(isText);
    const mapFrom = (start: number, end: number, rights: Rights): void =>
      memory.map(start, Math.max(end - start, FIRST_SEGMENT_SIZE), rights);
    const endOfSection = (name: string): number => {
      const last = code.findLast(({ section }) => section === name);
      return last ? endOf(last) : 0;
    };
    mapFrom(TEXT, endOfSection('text'), text);
    mapFrom(KERNEL_TEXT, endOfSection('ktext'), Rights.Execute);
    mapFrom(KERNEL_DATA, program.kernelDataEnd, READ_WRITE);
    memory.map(STACK_TOP - stackSize, stackSize, READ_WRITE);
    this.mapDataTo(mars ? this.dataLimit : this.break);

    for (const { address, bytes } of program.segments) memory.poke(address, bytes);
    this.declareInstructions([[TEXT, startUpEnd], ...code.map((segment) => [segment.address, endOf(segment)])]);
  }

  get dataEnd(): number {
    return this.break;
  }

  /** For a snapshot, which brings its own pages. */
  set dataEnd(address: number) {
    this.break = address;
    this.dataMappedTo = pageCeil(this.mars ? this.dataLimit : address);
  }

  /** The old break, or undefined if there is no room for the bytes. */
  extendData(bytes: number): number | undefined {
    const old = this.break;
    const end = old + alignUp(bytes, 4);
    if (end > Math.min(this.dataLimit, STACK_TOP - this.stackSize - STACK_REACH)) return undefined;
    this.mapDataTo((this.break = end));
    return old;
  }

  isStackOverflow(address: number, stackPointer: number): boolean {
    const bottom = STACK_TOP - this.stackSize;
    const followsPointer = Math.abs(address - stackPointer) < STACK_REACH && stackPointer > this.dataLimit;
    return address < bottom && (bottom - address < STACK_REACH || followsPointer);
  }

  /** What may have led a program to an address that it cannot use, as the end of a sentence. */
  adviseOn(address: number): string {
    if (address >= STACK_TOP && address < STACK_TOP + STACK_REACH)
      return '; was more popped from the stack than pushed?';
    if (this.mars) return address >= TEXT && address < DATA && this.isMapped(address) ? ': MARS protects code' : '';
    const isInMars = (address >= MARS.firstBreak && address < MARS.dataLimit) || address >= DEVICES;
    return isInMars ? '; if the program is for MARS, set the option dialect=mars' : '';
  }

  private isMapped(address: number): boolean {
    return this.processor.memory.rightsAt(address) !== undefined;
  }

  private mapDataTo(end: number): void {
    if (end <= this.dataMappedTo) return;
    this.processor.memory.map(this.dataMappedTo, pageCeil(end) - this.dataMappedTo, READ_WRITE);
    this.dataMappedTo = pageCeil(end);
  }

  /** Beyond the number of ranges that the core takes, the last covers all the rest, gaps and all. */
  private declareInstructions(ranges: number[][]): void {
    const { settings } = this.processor;
    const count = Math.min(ranges.length, MAX_TEXT_RANGES);
    settings.setUint32(TEXT_RANGE_COUNT, count, true);
    for (let index = 0; index < count; index++) {
      settings.setUint32(TEXT_RANGES + 8 * index, ranges[index][0], true);
      settings.setUint32(TEXT_RANGES + 8 * index + 4, ranges.at(index === count - 1 ? -1 : index)![1], true);
    }
  }
}

function outOfReach(what: string, end: number): RejectedError {
  return new RejectedError(
    'segment-out-of-range',
    `the program's ${what} reaches ${hex32(end)}, where there can be no memory for it`,
  );
}
