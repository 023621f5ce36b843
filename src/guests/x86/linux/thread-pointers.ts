// Thread-local storage: the bases of fs and gs for 64-bit code, and segment descriptors for 32-bit code.

import { Segment } from '../../../../assembly/guests/x86/state.js';
import type { UserMemory } from '../../../os/linux/user-memory.js';
import { SystemError } from '../../../os/system-error.js';
import type { X86Cpu } from '../cpu.js';

enum ArchRequest {
  SetGs = 0x1001,
  SetFs,
  GetFs,
  GetGs,
}

/** Linux refuses a base from here on. */
const USER_SPACE_END = 2 ** 47 - 4096;

/** The entries of the descriptor table that a 64-bit kernel gives a thread. */
const TLS_ENTRIES = [12, 13, 14];
const ANY_ENTRY = -1;

/** The last word of a `struct user_desc`, after its entry, base and limit. */
enum Wanted {
  Big = 1,
  Contents = 6,
  ReadOnly = 8,
  LimitInPages = 0x10,
  Absent = 0x20,
  Available = 0x40,
  All = 0x7f,
  Empty = ReadOnly | Absent,
}

/** A descriptor's high word: accessed, not a system one, of ring 3, and present. */
const USABLE = 0xf100;
const WRITABLE = 0x200;
const CONTENTS_SHIFT = 9;
const HIGH_BITS: [Wanted, number][] = [
  [Wanted.Available, 1 << 20],
  [Wanted.Big, 1 << 22],
  [Wanted.LimitInPages, 1 << 23],
];

export function archPrctl(cpu: X86Cpu, user: UserMemory, request: ArchRequest, address: number): number {
  const segment = request === ArchRequest.SetFs || request === ArchRequest.GetFs ? Segment.Fs : Segment.Gs;
  if (!(request in ArchRequest)) throw new SystemError('EINVAL');
  if (request <= ArchRequest.SetFs) setBase(cpu, segment, address);
  else user.writeIntegers(address, [cpu.segmentBases[segment]]);
  return 0;
}

export function setBase(cpu: X86Cpu, segment: Segment, base: number): void {
  if (base >= USER_SPACE_END) throw new SystemError('EPERM');
  cpu.loadSegment(segment, 0);
  cpu.segmentBases[segment] = BigInt(base);
}

export function setThreadArea(cpu: X86Cpu, user: UserMemory, address: number): number {
  const [asked, base, limit, bits] = user.readIntegers(address, 4, 4).map(Number);
  const wanted = bits & Wanted.All;
  const isEmpty = base === 0 && limit === 0 && (wanted === 0 || wanted === Wanted.Empty);
  // Linux allows only 32-bit data segments here.
  const isData = wanted & Wanted.Big && (wanted & Wanted.Contents) <= 2 && !(wanted & Wanted.Absent);
  const entry = (asked | 0) === ANY_ENTRY ? TLS_ENTRIES.find((free) => cpu.descriptors[free] === 0n) : asked;
  if (entry === undefined) throw new SystemError('ESRCH');
  if (!TLS_ENTRIES.includes(entry) || !(isEmpty || isData)) throw new SystemError('EINVAL');
  if (entry !== asked) user.writeInt(address, entry);

  cpu.descriptors[entry] = isEmpty ? 0n : descriptorOf(base, limit, wanted);
  for (const segment of [Segment.Es, Segment.Ds, Segment.Fs, Segment.Gs]) {
    const selector = cpu.selectors[segment];
    if (selector >> 3 === entry && !cpu.loadSegment(segment, selector)) cpu.loadSegment(segment, 0);
  }
  return 0;
}

export function getThreadArea(cpu: X86Cpu, user: UserMemory, address: number): number {
  const entry = user.readInt(address);
  if (!TLS_ENTRIES.includes(entry)) throw new SystemError('EINVAL');
  const [low, high] = [Number(cpu.descriptors[entry] & 0xffff_ffffn), Number(cpu.descriptors[entry] >> 32n)];
  const base = (low >>> 16) | ((high & 0xff) << 16) | (high & 0xff00_0000);
  const type = ((high >> CONTENTS_SHIFT) & Wanted.Contents) | (high & WRITABLE ? 0 : Wanted.ReadOnly);
  const wanted = HIGH_BITS.reduce((bits, [flag, bit]) => (high & bit ? bits | flag : bits), high ? type : Wanted.Empty);
  user.writeIntegers(address, [entry, base, (low & 0xffff) | (high & 0xf_0000), wanted], 4);
  return 0;
}

function descriptorOf(base: number, limit: number, wanted: number): bigint {
  const type = USABLE | ((wanted & Wanted.Contents) << CONTENTS_SHIFT) | (wanted & Wanted.ReadOnly ? 0 : WRITABLE);
  const flags = HIGH_BITS.reduce((bits, [flag, bit]) => (wanted & flag ? bits | bit : bits), type);
  const high = flags | ((base >>> 16) & 0xff) | (base & 0xff00_0000) | (limit & 0xf_0000);
  return (BigInt(high >>> 0) << 32n) | BigInt(((base << 16) | (limit & 0xffff)) >>> 0);
}
