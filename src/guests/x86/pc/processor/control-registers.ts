// Writes to the control and debug registers, and the model-specific registers.

import { Cr0, Cr4, Efer, Rights } from '../../../../../assembly/guests/x86/pc/state.js';
import { Segment } from '../../../../../assembly/guests/x86/state.js';
import { toHex } from '../../../../machine/integer-text.js';
import { isCanonical } from '../../base-cpu.js';
import type { Bus } from './bus.js';
import { protectionFault } from './exceptions.js';
import { DR6_FIXED, DR7_FIXED, type CpuState } from './state.js';

export enum Msr {
  TimeStamp = 0x10,
  ApicBase = 0x1b,
  SysenterCs = 0x174,
  SysenterSp = 0x175,
  SysenterIp = 0x176,
  PageAttributes = 0x277,
  Efer = 0xc000_0080,
  Star = 0xc000_0081,
  Lstar = 0xc000_0082,
  Cstar = 0xc000_0083,
  FlagMask = 0xc000_0084,
  FsBase = 0xc000_0100,
  GsBase = 0xc000_0101,
  KernelGsBase = 0xc000_0102,
}

const STATUS_WORD = Cr0.Protected | Cr0.MonitorCoprocessor | Cr0.Emulation | Cr0.TaskSwitched;
const CACHING = Cr0.NotWriteThrough | Cr0.CacheDisable;
const CR0_BITS = STATUS_WORD | Cr0.NumericError | Cr0.WriteProtect | Cr0.AlignmentMask | CACHING | Cr0.Paging;
/** Up to OSXMMEXCPT. */
const CR4_BITS = 0x7ffn;
const CR8_BITS = 0xfn;
const PHYSICAL_BITS = 40n;
const EFER_BITS = Efer.SystemCalls | Efer.LongEnabled | Efer.LongActive | Efer.NoExecute;
const DR7_ENABLES = 0xffn;

const ADDRESSES = [Msr.Lstar, Msr.Cstar, Msr.FsBase, Msr.GsBase, Msr.KernelGsBase];
/** The first says that this is the boot processor, and has no APIC enabled. */
const INITIAL_VALUES = new Map([
  [Msr.ApicBase, 0xfee0_0100n],
  [Msr.PageAttributes, 0x0007_0406_0007_0406n],
]);

export function writeControl(cpu: CpuState, number: number, value: bigint): void {
  const allowed = { 0: 0xffff_ffffn, 3: (1n << PHYSICAL_BITS) - 1n, 4: CR4_BITS, 8: CR8_BITS }[number] ?? -1n;
  if (value & ~allowed)
    throw protectionFault(`${toHex(value)} sets bits that this processor's cr${number} does not have`);
  if (number === 0) return writeCr0(cpu, Number(value));
  if (number === 4 && cpu.isLong && !(Number(value) & Cr4.AddressExtension))
    throw protectionFault('CR4.PAE cannot be cleared in long mode');
  cpu.control[number] = value;
}

function writeCr0(cpu: CpuState, value: number): void {
  const pages = (value & Cr0.Paging) !== 0;
  if (pages && !(value & Cr0.Protected)) throw protectionFault('CR0.PG needs CR0.PE');
  if ((value & CACHING) === Cr0.NotWriteThrough) throw protectionFault('CR0.NW needs CR0.CD');
  if (pages && !cpu.isPaging && cpu.efer & Efer.LongEnabled) {
    if (!(cpu.cr4 & Cr4.AddressExtension)) throw protectionFault('long mode needs CR4.PAE before CR0.PG');
    if (cpu.segmentRights[Segment.Cs] & Rights.Long)
      throw protectionFault('long mode cannot start in a cs with the L bit');
    cpu.efer |= Efer.LongActive;
  } else if (!pages) {
    if (cpu.is64Bit) throw protectionFault('CR0.PG cannot be cleared in 64-bit code');
    cpu.efer &= ~Efer.LongActive;
  }
  cpu.control[0] = BigInt(((value & CR0_BITS) | Cr0.ExtensionType) >>> 0);
  if (cpu.isReal) cpu.ring = 0;
}

/** `lmsw` cannot leave protected mode. */
export function writeStatusWord(cpu: CpuState, value: number): void {
  writeCr0(cpu, (cpu.cr0 & (~STATUS_WORD | Cr0.Protected)) | (value & STATUS_WORD));
}

export function writeDebug(cpu: CpuState, bus: Bus, number: number, value: bigint): void {
  if (number >= 6 && value >> 32n) throw protectionFault(`the upper half of dr${number} must be zero`);
  if (number === 7 && value & DR7_ENABLES) bus.warn('hardware breakpoints (dr7) are not modelled, and never fire');
  cpu.debug[number] = value | (number === 6 ? DR6_FIXED : number === 7 ? DR7_FIXED : 0n);
}

/** For one that `modelRegisters` holds. */
export function storedMsr(cpu: CpuState, number: Msr): bigint {
  return cpu.modelRegisters.get(number) ?? INITIAL_VALUES.get(number) ?? 0n;
}

export function readMsr(cpu: CpuState, bus: Bus, number: Msr): bigint {
  switch (number) {
    case Msr.TimeStamp:
      return BigInt.asUintN(64, BigInt(bus.timeStamp()) + storedMsr(cpu, number));
    case Msr.Efer:
      return BigInt(cpu.efer);
    case Msr.FsBase:
    case Msr.GsBase:
      return cpu.segmentBases[Segment.Fs + number - Msr.FsBase];
    case Msr.KernelGsBase:
      return cpu.kernelGsBase;
    default:
      warnIfUnknown(bus, number);
      return storedMsr(cpu, number);
  }
}

export function writeMsr(cpu: CpuState, bus: Bus, number: Msr, value: bigint): void {
  if (ADDRESSES.includes(number) && !isCanonical(value))
    throw protectionFault(`the address ${toHex(value)} is not canonical`);
  if (number === Msr.Efer) writeEfer(cpu, value);
  else if (number === Msr.FsBase || number === Msr.GsBase) cpu.segmentBases[Segment.Fs + number - Msr.FsBase] = value;
  else if (number === Msr.KernelGsBase) cpu.kernelGsBase = value;
  else if (number === Msr.TimeStamp)
    cpu.modelRegisters.set(number, BigInt.asUintN(64, value - BigInt(bus.timeStamp())));
  else if (number in Msr) cpu.modelRegisters.set(number, value);
  else warnIfUnknown(bus, number);
}

/** A processor would fault, but kernels that were tried on QEMU count on none. */
function warnIfUnknown(bus: Bus, number: number): void {
  if (!(number in Msr))
    bus.warn(`the model-specific register ${toHex(number)} is not modelled: it reads 0, and keeps nothing`);
}

export function writeEfer(cpu: CpuState, value: bigint): void {
  if (value & ~BigInt(EFER_BITS))
    throw protectionFault(`${toHex(value)} sets bits that this processor's EFER does not have`);
  if (cpu.isPaging && (Number(value) ^ cpu.efer) & Efer.LongEnabled)
    throw protectionFault('EFER.LME cannot change while paging is on');
  cpu.efer = (Number(value) & ~Efer.LongActive) | (cpu.efer & Efer.LongActive);
}
