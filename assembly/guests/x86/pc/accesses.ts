// From an offset in a segment to a physical address: limits, bases and the TLB.

import { Value } from '../../../ir/micro-op';
import { Op, translation } from '../../../ir/ops';
import { PAGE_SHIFT } from '../../../layout';
import { inMode, ir, is64BitMode, paging } from '../builder';
import { segmentBase } from '../registers';
import { Segment } from '../state';
import { DWORD, QWORD } from '../width';
import { tlbKindOf } from './paging';
import { Access, Feature, Paging, PcTrap, READABLE_BYTES, SEGMENT_STARTS, WRITABLE_BYTES } from './state';

export function isFlat(segment: Segment): bool {
  return inMode(Feature.FlatSegment << segment);
}

/** Outside 64-bit mode. */
export function withBase(segment: Segment, offset: Value): Value {
  return isFlat(segment) ? offset : DWORD.add(segmentBase(segment), offset);
}

export function checkLimit(segment: Segment, offset: Value, size: u32, writes: bool): void {
  const end = QWORD.plus(QWORD.from(DWORD, DWORD.sub(offset, SEGMENT_STARTS + 4 * segment)), size);
  const allowed = (writes ? WRITABLE_BYTES : READABLE_BYTES) + 8 * segment;
  ir.trapIf(QWORD.below(allowed, end), (writes ? PcTrap.SegmentWrite : PcTrap.SegmentRead) + segment);
}

/** `linear` has 64 bits in 64-bit mode. The access must be the next op. */
export function translate(linear: Value, size: u32, writes: bool): Value {
  const kind = tlbKindOf((writes ? Access.Write : 0) | (inMode(Feature.User) ? Access.User : 0));
  const manner = translation(PAGE_SHIFT, size, (paging & Paging.Long) != 0);
  if (!is64BitMode()) return ir.compute(Op.Translate, linear, ir.const32(0), manner, kind);
  return ir.compute(Op.Translate, ir.compute(Op.Low32, linear), ir.compute(Op.High32, linear), manner, kind);
}
