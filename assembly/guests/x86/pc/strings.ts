// What skipping through a repeated string instruction must know on a PC. Nothing here faults or marks a page.

import { Context, SEGMENT_BASES, Segment } from '../state';
import { currentMode } from './modes';
import { walk } from './paging';
import { Access, Feature, READABLE_BYTES, SEGMENT_STARTS, WRITABLE_BYTES } from './state';

function isIn64BitMode(): bool {
  return (currentMode.features & Context.CodeMask) == Context.Code64;
}

/** The physical address, or a number beyond 32 bits. */
export function placeOfString(segment: Segment, offset: u64, writes: bool): u64 {
  const base = load<u64>(8 * segment, SEGMENT_BASES);
  const linear = !isIn64BitMode() ? u64(u32(base + offset)) : segment >= Segment.Fs ? base + offset : offset;
  const access = Access.Probe | (writes ? Access.Write : 0) | (currentMode.features & Feature.User ? Access.User : 0);
  return walk(currentMode, linear, access, null);
}

/** How many elements, from the one at `offset` on, neither wrap nor pass a limit. */
export function elementsInSegment(segment: Segment, offset: u64, addressSize: u32, stride: i32, writes: bool): u32 {
  if (addressSize == 8) return u32.MAX_VALUE;
  let start: u64 = 0;
  let end = u64(1) << (8 * addressSize);
  if (!isIn64BitMode()) {
    start = load<u32>(4 * segment, SEGMENT_STARTS);
    end = min(end, start + load<u64>((writes ? WRITABLE_BYTES : READABLE_BYTES) + 8 * segment));
  }
  const size = u64(abs(stride));
  if (offset < start || offset + size > end) return 0;
  return u32(min<u64>(stride > 0 ? (end - offset) / size : (offset - start) / size + 1, u32.MAX_VALUE));
}
