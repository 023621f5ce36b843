import { PAGE_SIZE } from '../../machine/guest-memory.js';
import { type ElfTarget, ElfType, SegmentFlag, SegmentType } from './elf.js';

/** The bytes of an executable whose one segment is `code`, placed and entered at `address`, the start of a page. */
export function wrapCode({ machine, wordSize, bigEndian }: ElfTarget, address: number, code: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(PAGE_SIZE + code.length);
  const view = new DataView(bytes.buffer);
  const is32 = wordSize === 4;
  const [headerSize, programHeaderSize] = is32 ? [52, 32] : [64, 56];
  let at = 16;
  const put = (size: number, ...values: number[]): void => {
    for (const value of values) {
      if (size === 8) view.setBigUint64(at, BigInt(value), !bigEndian);
      else if (size === 4) view.setUint32(at, value, !bigEndian);
      else view.setUint16(at, value, !bigEndian);
      at += size;
    }
  };
  const rights = SegmentFlag.Read | SegmentFlag.Execute;

  bytes.set([0x7f, 0x45, 0x4c, 0x46, is32 ? 1 : 2, bigEndian ? 2 : 1, 1]);
  put(2, ElfType.Executable, machine);
  put(4, 1);
  put(wordSize, address, headerSize, 0);
  put(4, 0);
  put(2, headerSize, programHeaderSize, 1, 0, 0, 0);
  put(4, SegmentType.Load, ...(is32 ? [] : [rights]));
  put(wordSize, PAGE_SIZE, address, address, code.length, code.length, ...(is32 ? [rights] : []), PAGE_SIZE);
  bytes.set(code, PAGE_SIZE);
  return bytes;
}
