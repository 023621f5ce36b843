// Memory operands that take more than one op. Their sizes are even.

import { Value } from '../../../ir/micro-op';
import { Op } from '../../../ir/ops';
import { PAGE_SIZE } from '../../../layout';
import { Address, loadWith, offsetBy, probeStore, storeWith, valueOf } from '../address';
import { ir, isPc } from '../builder';
import { DWORD } from '../width';

/**
 * Faults if a store of `size` bytes would, so that none is left half done. In user mode it writes two of those bytes,
 * across the end of the page if they reach that far; the caller then writes them all.
 */
export function claim(address: Address, size: u32): void {
  if (isPc()) {
    probeStore(address);
    return probeStore(offsetBy(address, size - 1));
  }
  const start = valueOf(address);
  const lastInPage = ir.withImmediate(Op.Or32, start, PAGE_SIZE - 1);
  const straddles = DWORD.below(DWORD.sub(lastInPage, start), ir.const32(size - 1));
  ir.store(Op.Store16, DWORD.select(straddles, lastInPage, start), 0, 1, ir.const32(0));
}

function pieceSize(left: u32): u32 {
  return min<u32>(1 << (31 - clz(left)), 16);
}

/** From the core's memory, at a multiple of 16. */
export function copyOut(address: Address, from: Value, size: u32): void {
  for (let done: u32 = 0; done < size; done += pieceSize(size - done)) {
    const piece = pieceSize(size - done);
    const op = piece == 16 ? Op.Store128 : piece == 8 ? Op.Store64 : piece == 4 ? Op.Store32 : Op.Store16;
    storeWith(op, offsetBy(address, done), from + done);
  }
}

/** To the core's memory, at a multiple of 16. It may write two bytes more than `size`. */
export function copyIn(to: Value, address: Address, size: u32): void {
  for (let done: u32 = 0; done < size; done += pieceSize(size - done)) {
    const piece = pieceSize(size - done);
    const op = piece == 16 ? Op.Load128 : piece == 8 ? Op.Load64 : piece == 4 ? Op.Load32 : Op.LoadU16;
    const value = loadWith(op, offsetBy(address, done));
    ir.emit(piece == 16 ? Op.Move128 : piece == 8 ? Op.Move64 : Op.Move32, 0, to + done, value);
  }
}
