// The BIOS keeps its variables where IBM's did, since programs read and write them.

import type { GuestMemory } from '../../../../machine/guest-memory.js';

export const DATA_AREA = 0x400;

export enum Variable {
  SerialPort = 0x400,
  ExtendedArea = 0x40e,
  Equipment = 0x410,
  MemoryKiB = 0x413,
  ShiftFlags = 0x417,
  KeypadNumber = 0x419,
  KeysHead = 0x41a,
  KeysTail = 0x41c,
  Keys = 0x41e,
  KeysEnd = 0x43e,
  DiskStatus = 0x441,
  VideoMode = 0x449,
  Columns = 0x44a,
  PageBytes = 0x44c,
  PageStart = 0x44e,
  /** A word for each page: the column, then the row. */
  Cursors = 0x450,
  CursorShape = 0x460,
  ActivePage = 0x462,
  CrtPort = 0x463,
  Ticks = 0x46c,
  HasPassedMidnight = 0x470,
  HardDisks = 0x475,
  KeysStartPointer = 0x480,
  KeysEndPointer = 0x482,
  LastRow = 0x484,
  CharacterHeight = 0x485,
  KeyboardFlags = 0x496,
}

export class DataArea {
  constructor(private readonly memory: GuestMemory) {}

  get(address: Variable, size: 1 | 2 | 4 = 1): number {
    return this.memory.peek(address, size).reduceRight((value, byte) => value * 256 + byte, 0);
  }

  set(address: Variable, value: number, size: 1 | 2 | 4 = 1): void {
    const bytes = this.memory.claim(address, size);
    for (let index = 0; index < size; index++) bytes[index] = value >>> (8 * index);
  }
}
