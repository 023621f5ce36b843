// Far more decides how an instruction is lowered than a context has bits for. So a context holds the number of a mode,
// and a block depends on that mode's record as it does on its own bytes. The same number can then be given to another
// mode, or mean another in a later run, and neither a block nor a stored translation outlives its meaning.

import { HASH_MULTIPLIER, Page, WINDOW } from '../../../layout';
import { dropCodeIn } from '../../../memory/code-pages';
import { pageFlags } from '../../../memory/page-map';
import { flushTlb } from '../../../memory/tlb';
import { CONTROL_FLAGS, Context, Flag, IO_RING_SHIFT, SEGMENT_BASES, Segment } from '../state';
import {
  CONTROL_REGISTERS,
  CURRENT_MODE,
  Cr0,
  Cr4,
  EFER,
  Efer,
  Feature,
  IS_A20_OFF,
  MODE_COUNT,
  MODE_SIZE,
  MODE_TABLE,
  PC_HIGH,
  Paging,
  READABLE_BYTES,
  RING,
  Rights,
  SEGMENT_LIMITS,
  SEGMENT_RIGHTS,
  SEGMENT_STARTS,
  WRITABLE_BYTES,
} from './state';

/** A mode takes one of this many numbers from its hash on, and if none is free, one of them from its holder. */
const PROBES: u32 = 8;
export const NO_MODE: u32 = MODE_COUNT;
const WHOLE_SPACE: u64 = 1 << 32;

@unmanaged
export class Mode {
  /** Zero in a record that is not in use. */
  features: u32;
  codeBase: u32;
  codeLimit: u32;
  pcHigh: u32;
  paging: u32;
  /** cr3, while paging is on. */
  root: u32;

  get hash(): u32 {
    let hash: u32 = 0;
    for (let offset = 0; offset < i32(offsetof<Mode>()); offset += 4)
      hash = rotl((hash ^ load<u32>(changetype<u32>(this) + offset)) * HASH_MULTIPLIER, 8);
    return hash;
  }

  equals(other: Mode): bool {
    for (let offset = 0; offset < i32(offsetof<Mode>()); offset += 8)
      if (load<u64>(changetype<u32>(this) + offset) != load<u64>(changetype<u32>(other) + offset)) return false;
    return true;
  }
}

export const currentMode = changetype<Mode>(CURRENT_MODE);

let hasNumberedModes = false;
let evictions: u32 = 0;

export function placeOfMode(number: u32): u32 {
  return MODE_TABLE + number * MODE_SIZE;
}

export function modeNumbered(number: u32): Mode {
  return changetype<Mode>(WINDOW + placeOfMode(number));
}

/** No guest writes the table, so its pages are never dirty, and a reset does not clear them. */
export function forgetModes(): void {
  if (hasNumberedModes) memory.fill(WINDOW + MODE_TABLE, 0, MODE_COUNT * MODE_SIZE);
  hasNumberedModes = false;
}

/** Brings all that follows from the system's registers up to date, and returns the context. */
export function enterMode(): u32 {
  const mode = currentMode;
  const paging = pagingOfRegisters();
  const root = paging & Paging.Enabled ? control(3) : 0;
  if (paging != mode.paging || root != mode.root) flushTlb();
  mode.paging = paging;
  mode.root = root;

  const is64Bit = (paging & Paging.Long) != 0 && (rightsOf(Segment.Cs) & Rights.Long) != 0;
  const features = privileges() | floatingPoint();
  mode.features = is64Bit ? features : features | segmentation((features & Feature.Protected) != 0);
  mode.codeBase = is64Bit ? 0 : load<u32>(8 * Segment.Cs, SEGMENT_BASES);
  mode.codeLimit = is64Bit ? u32.MAX_VALUE : load<u32>(4 * Segment.Cs, SEGMENT_LIMITS);
  mode.pcHigh = is64Bit ? load<u32>(PC_HIGH) : 0;
  const number = numberOf(mode);
  return number != NO_MODE ? number : assign((mode.hash + (evictions++ % PROBES)) % MODE_COUNT, mode);
}

/**
 * As `enterMode`, when only the base of cs has changed. It runs within a block, which must not be dropped from under it,
 * so it gives NO_MODE rather than take a number from its holder.
 */
export function followCodeSegment(): u32 {
  currentMode.codeBase = load<u32>(8 * Segment.Cs, SEGMENT_BASES);
  return numberOf(currentMode);
}

function numberOf(mode: Mode): u32 {
  const first = mode.hash;
  for (let probe: u32 = 0; probe < PROBES; probe++) {
    const number = (first + probe) % MODE_COUNT;
    if (modeNumbered(number).equals(mode)) return number;
    if (modeNumbered(number).features == 0) return assign(number, mode);
  }
  return NO_MODE;
}

function assign(number: u32, mode: Mode): u32 {
  const place = placeOfMode(number);
  if (pageFlags(place) & Page.Code) dropCodeIn(place, MODE_SIZE);
  memory.copy(WINDOW + place, changetype<u32>(mode), offsetof<Mode>());
  hasNumberedModes = true;
  return number;
}

function control(number: u32): u32 {
  return load<u32>(8 * number, CONTROL_REGISTERS);
}

function rightsOf(segment: Segment): u32 {
  return load<u32>(4 * segment, SEGMENT_RIGHTS);
}

function pagingOfRegisters(): u32 {
  let paging: u32 = load<u32>(IS_A20_OFF) ? Paging.A20Off : 0;
  if ((control(0) & Cr0.Paging) == 0) return paging;
  if (control(0) & Cr0.WriteProtect) paging |= Paging.WriteProtect;
  if ((control(4) & Cr4.AddressExtension) == 0)
    return paging | Paging.Enabled | (control(4) & Cr4.LargePages ? Paging.LargePages : 0);
  if (load<u32>(EFER) & Efer.LongActive) paging |= Paging.Long;
  if (load<u32>(EFER) & Efer.NoExecute) paging |= Paging.NoExecute;
  return paging | Paging.Enabled | Paging.Extended | Paging.LargePages;
}

function privileges(): u32 {
  const flags = load<u32>(CONTROL_FLAGS);
  const ring = load<u32>(RING);
  let features: u32 = Feature.Pc;
  if (control(0) & Cr0.Protected) features |= flags & Flag.Virtual ? Feature.Virtual : Feature.Protected;
  if (ring > 0) features |= Feature.Unprivileged;
  if (ring == 3) features |= Feature.User;
  if (ring <= (flags & Flag.IoRing) >> IO_RING_SHIFT) features |= Feature.MayMask;
  return flags & Flag.Trap ? features | Feature.Stepping : features;
}

function floatingPoint(): u32 {
  const cr0 = control(0);
  let features: u32 = control(4) & Cr4.FloatImages ? 0 : Feature.SseUndefined;
  if (cr0 & Cr0.Emulation) features |= Feature.X87Unavailable | Feature.MmxUndefined | Feature.SseUndefined;
  if ((cr0 & Cr0.TaskSwitched) == 0) return features;
  if (cr0 & Cr0.MonitorCoprocessor) features |= Feature.WaitUnavailable;
  return features | Feature.X87Unavailable | Feature.VectorsUnavailable;
}

function segmentation(isProtected: bool): u32 {
  let features: u32 = rightsOf(Segment.Cs) & Rights.Big ? Context.Code32 : Context.Code16;
  if ((rightsOf(Segment.Ss) & Rights.Big) == 0) features |= Context.Stack16;
  for (let segment = Segment.Es; segment <= Segment.Gs; segment++) {
    const isWhole = measure(segment, isProtected) == WHOLE_SPACE;
    // Programs that load fs and gs at all change them often, which would multiply the modes.
    if (isProtected && isWhole && segment < Segment.Fs && load<u32>(8 * segment, SEGMENT_BASES) == 0)
      features |= Feature.FlatSegment << segment;
  }
  return features;
}

/** Works out what accesses compare their offsets with. Returns the writable bytes. */
function measure(segment: Segment, isProtected: bool): u64 {
  const rights = isProtected ? rightsOf(segment) : Rights.Present | Rights.WritableOrReadable;
  const isCode = (rights & Rights.Code) != 0;
  const hasBoth = (rights & Rights.WritableOrReadable) != 0;
  let start: u64 = 0;
  let end = u64(load<u32>(4 * segment, SEGMENT_LIMITS)) + 1;
  if (!isCode && (rights & Rights.ConformingOrDown) != 0) {
    start = end;
    end = max<u64>(start, rights & Rights.Big ? WHOLE_SPACE : 0x1_0000);
  }
  const bytes = rights & Rights.Present ? end - start : 0;
  const writable = !isCode && hasBoth ? bytes : 0;
  store<u32>(4 * segment, u32(start), SEGMENT_STARTS);
  store<u64>(8 * segment, !isCode || hasBoth ? bytes : 0, READABLE_BYTES);
  store<u64>(8 * segment, writable, WRITABLE_BYTES);
  return writable;
}
