// The accesses that the host makes in an instruction's place, through segments and pages.

import * as pc from '../../../../../assembly/guests/x86/pc/state.js';
import { Access, Cr4, Efer, PcTrap, Rights } from '../../../../../assembly/guests/x86/pc/state.js';
import { Segment } from '../../../../../assembly/guests/x86/state.js';
import { Trap } from '../../../../../assembly/layout.js';
import { GuestFault } from '../../../../machine/errors.js';
import { toHex } from '../../../../machine/integer-text.js';
import { SEGMENT_NAMES } from '../../registers.js';
import { Vector } from '../../vector.js';
import { Exception, protectionFault } from './exceptions.js';
import type { CpuState, SegmentValue } from './state.js';

const ENTRY_NAMES: Record<number, string> = {
  12: 'page-table entry',
  21: 'page-directory entry',
  22: 'page-directory entry',
  30: 'page-directory-pointer entry',
  39: 'PML4 entry',
};

/** The processor reads its own tables as ring 0, which is the default. */
export function readLinear(cpu: CpuState, address: bigint, size: number, ring = 0): bigint {
  const trap = cpu.kernels.accessLinear(address, size, ring === 3 ? Access.User : 0);
  if (trap !== 0) throw refusalOf(cpu, trap);
  return cpu.core.view.getBigUint64(pc.LINEAR_DATA, true);
}

export function writeLinear(cpu: CpuState, address: bigint, size: number, value: bigint, ring = 0): void {
  cpu.core.view.setBigUint64(pc.LINEAR_DATA, value, true);
  const trap = cpu.kernels.accessLinear(address, size, Access.Write | (ring === 3 ? Access.User : 0));
  if (trap !== 0) throw refusalOf(cpu, trap);
}

/** Makes the checks of an access to one page, and gives the physical address. */
export function touchLinear(cpu: CpuState, address: bigint, access: Access, ring = 0): number {
  const physical = cpu.kernels.translateLinear(address, access | (ring === 3 ? Access.User : 0));
  if (physical < 0) throw refusalOf(cpu, -physical);
  return physical;
}

/** What to throw for the trap of an access. */
export function refusalOf(cpu: CpuState, trap: Trap | PcTrap): Exception | Error {
  if (trap === Trap.MemoryLimit) return cpu.processor.memory.limitReached();
  const address = cpu.core.view.getBigUint64(pc.FAULT_ADDRESS, true);
  if (trap === PcTrap.NotCanonical) return protectionFault(`the address ${toHex(address)} is not canonical`);
  if (trap !== PcTrap.PageFault) return new GuestFault('bad-address', 'a device refused an access');
  const code = cpu.core.word(pc.FAULT_CODE);
  const tellsFetch = cpu.efer & Efer.NoExecute && cpu.cr4 & Cr4.AddressExtension;
  const reason = explainPageFault(cpu, address, code);
  const fault = new Exception(Vector.PageFault, reason, tellsFetch ? code : code & ~Access.Fetch);
  fault.address = address;
  return fault;
}

function explainPageFault({ core }: CpuState, address: bigint, code: number): string {
  const entry = core.view.getBigUint64(pc.FAULT_ENTRY, true);
  const verb = code & Access.Write ? 'a write to' : code & Access.Fetch ? 'a fetch from' : 'a read of';
  const place = `the ${ENTRY_NAMES[core.word(pc.FAULT_SHIFT)]} at ${toHex(core.word(pc.FAULT_PLACE))}`;
  return `${verb} ${toHex(address)}, for which ${place} is ${toHex(entry)}, ${flawOf(entry, code)}`;
}

function flawOf(entry: bigint, code: number): string {
  if (!(code & Access.Present)) return 'not present';
  if (code & Access.Reserved) return 'with a reserved bit set';
  if (code & Access.User && !(entry & BigInt(Access.User))) return 'not for ring 3';
  return code & Access.Write ? 'read-only' : 'not executable';
}

export function isWithin({ limit, rights }: SegmentValue, offset: number, size: number): boolean {
  const last = offset + size - 1;
  if ((rights & (Rights.Code | Rights.ConformingOrDown)) !== Rights.ConformingOrDown) return last <= limit;
  return offset > limit && last < 2 ** (rights & Rights.Big ? 32 : 16);
}

/** The linear address of an access by the running instruction. */
export function locate(
  cpu: CpuState,
  segment: Segment,
  offset: bigint,
  addressSize: number,
  size: number,
  writes: boolean,
): bigint {
  const value = cpu.segment(segment);
  if (cpu.is64Bit) return segment >= Segment.Fs ? value.base + offset : offset;
  const isChecked = cpu.isProtected || addressSize > 2;
  if (isChecked && (flawOfRights(cpu, value, writes) || !isWithin(value, Number(offset), size)))
    throw segmentFault(cpu, segment, writes);
  return BigInt.asUintN(32, value.base + offset);
}

function flawOfRights(cpu: CpuState, { rights }: SegmentValue, writes: boolean): string | undefined {
  if (!cpu.isProtected) return undefined;
  if (!(rights & Rights.Present)) return 'which is null';
  const type = rights & (Rights.Code | Rights.WritableOrReadable);
  if (writes) return type === Rights.WritableOrReadable ? undefined : 'which is not writable';
  return type === Rights.Code ? 'which is not readable' : undefined;
}

export function segmentFault(cpu: CpuState, segment: Segment, writes: boolean): Exception {
  const value = cpu.segment(segment);
  const flaw = flawOfRights(cpu, value, writes) ?? `beyond its limit of ${toHex(value.limit)}`;
  const reason = `a ${writes ? 'write' : 'read'} through ${SEGMENT_NAMES[segment]} = ${toHex(value.selector)}, ${flaw}`;
  return new Exception(segment === Segment.Ss ? Vector.StackFault : Vector.GeneralProtection, reason);
}
