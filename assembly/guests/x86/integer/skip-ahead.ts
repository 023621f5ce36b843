// Does the elements of a repeated string instruction that lie within plain pages, all but the last.

import { charge, pendingExit, spendEffort, withholdBudget } from '../../../engine/slice';
import { Exit, PAGE_SIZE, Page, WINDOW } from '../../../layout';
import { pageFlags } from '../../../memory/page-map';
import { hasBase } from '../address';
import { is64BitMode, isPc } from '../builder';
import { Instruction } from '../decode/instruction';
import { elementsInSegment, placeOfString } from '../pc/strings';
import { gpr } from '../registers';
import { CONTROL_FLAGS, Flag, Gpr, Segment } from '../state';
import { Integer } from './forms';

/** Elements that take about one step of effort, when they are done one at a time. */
const ELEMENTS_PER_EFFORT: u32 = 32;
const REPNE: u32 = 8;

/** A byte each: the mnemonic, the element's size, the address size or 0 to skip nothing, and the source's segment with REPNE. */
export function describeRepetition(insn: Instruction, whileUnequal: bool): u32 {
  const isFlat =
    insn.addressWidth.size == (is64BitMode() ? 8 : 4) && !hasBase(insn.dataSegment) && !hasBase(Segment.Es);
  const addressSize = isFlat || isPc() ? insn.addressWidth.size : 0;
  const manner = insn.dataSegment | (whileUnequal ? REPNE : 0);
  return insn.mnemonic | (insn.first.size << 8) | (addressSize << 16) | (manner << 24);
}

export function skipAhead(repetition: u32): void {
  const mnemonic: Integer = repetition & 0xff;
  const addressSize = (repetition >> 16) & 0xff;
  const skips = addressSize != 0 && mnemonic != Integer.Lods;
  const skipped = skips ? skip(mnemonic, (repetition >> 8) & 0xff, addressSize, repetition >> 24) : 0;
  // The budget does not show this loop, so it would never end a slice.
  spendEffort(1 + skipped / ELEMENTS_PER_EFFORT);
  if (pendingExit == Exit.None) return;
  // The loop's jump gives this instruction back, which would pay for another turn, so that is withheld too.
  charge(-1);
  withholdBudget();
  charge(1);
}

function read(register: Gpr, size: u32): u64 {
  return loadElement(gpr(register), size);
}

function advance(register: Gpr, size: u32, amount: i32): void {
  storeElement(gpr(register), size, read(register, size) + amount);
}

function placeOf(segment: Segment, offset: u64, writes: bool): u64 {
  return isPc() ? placeOfString(segment, offset, writes) : offset;
}

function elementsInPage(address: u64, stride: i32, right: Page): u32 {
  const size: u32 = abs(stride);
  const offset = u32(address) & (PAGE_SIZE - 1);
  if (address >> 32 != 0 || (pageFlags(u32(address)) & right) == 0 || offset + size > PAGE_SIZE) return 0;
  return stride > 0 ? (PAGE_SIZE - offset) / size : offset / size + 1;
}

function skip(mnemonic: Integer, size: u32, addressSize: u32, manner: u32): u32 {
  const stride: i32 = load<u32>(CONTROL_FLAGS) & Flag.Direction ? -size : size;
  const writes = mnemonic == Integer.Movs || mnemonic == Integer.Stos;
  const hasSource = mnemonic == Integer.Movs || mnemonic == Integer.Cmps;
  const segment: Segment = manner & ~REPNE;
  const di = read(Gpr.Di, addressSize);
  const si = read(Gpr.Si, addressSize);
  const to = placeOf(Segment.Es, di, writes);
  const from = hasSource ? placeOf(segment, si, false) : 0;
  let count = elementsInPage(to, stride, writes ? Page.PlainWrite : Page.Read);
  if (hasSource) count = min(count, elementsInPage(from, stride, Page.Read));
  if (isPc()) count = min(count, elementsInSegment(Segment.Es, di, addressSize, stride, writes));
  if (isPc() && hasSource) count = min(count, elementsInSegment(segment, si, addressSize, stride, false));
  count = u32(min<u64>(count, read(Gpr.Cx, addressSize)));
  if (count-- <= 1) return 0;

  const target = WINDOW + u32(to);
  const source = hasSource ? WINDOW + u32(from) : gpr(Gpr.Ax);
  const sourceStride = hasSource ? stride : 0;
  if (writes) copy(target, source, stride, sourceStride, count);
  else count = countAlike(target, source, stride, sourceStride, count, (manner & REPNE) != 0);
  advance(Gpr.Cx, addressSize, -count);
  advance(Gpr.Di, addressSize, count * stride);
  if (hasSource) advance(Gpr.Si, addressSize, count * stride);
  return count;
}

function storeElement(address: u32, size: i32, value: u64): void {
  if (size == 1) store<u8>(address, value);
  else if (size == 2) store<u16>(address, value);
  else if (size == 4) store<u32>(address, value);
  else store<u64>(address, value);
}

function loadElement(address: u32, size: i32): u64 {
  if (size == 1) return load<u8>(address);
  return size == 2 ? u64(load<u16>(address)) : size == 4 ? u64(load<u32>(address)) : load<u64>(address);
}

function copy(target: u32, source: u32, stride: i32, sourceStride: i32, count: u32): void {
  const size = abs(stride);
  const bytes = count * size;
  const lowest = stride > 0 ? 0 : size - bytes;
  // A copy that would read what it has written must go element by element.
  if (sourceStride != 0 && (stride > 0 ? target - source : source - target) >= bytes) {
    return memory.copy(target + lowest, source + lowest, bytes);
  }
  if (sourceStride == 0 && (size == 1 || loadElement(source, size) == 0)) {
    return memory.fill(target + lowest, load<u8>(source), bytes);
  }
  for (; count > 0; count--, target += stride, source += sourceStride)
    inline.always(storeElement(target, size, loadElement(source, size)));
}

function countAlike(target: u32, source: u32, stride: i32, sourceStride: i32, limit: u32, whileUnequal: bool): u32 {
  const size = abs(stride);
  let count: u32 = 0;
  for (; count < limit; count++, target += stride, source += sourceStride) {
    if ((loadElement(target, size) == loadElement(source, size)) == whileUnequal) break;
  }
  return count;
}
