// The runtime of a Linux program for x86-64 or i386.

import { DESCRIPTORS, GPR, Gpr, SEGMENT_BASES, SELECTORS, Segment, Service, X86Trap } from '../../guests/x86/state';
import { EVENT_KIND, FAR_ADDRESS } from '../../layout';
import { loadSegment, undoService } from '../core';
import { Bytes, List, itemOf } from '../data';
import { canRead, readInteger, writeInteger } from '../guest-memory';
import { instructionCount, runSlice } from '../machine';
import { describeRefusal, fault, stopForLack } from '../report';
import { CALLS, EFAULT, EINVAL, EPERM, SIGILL, SIGSEGV, WORD_SIZE } from './abi';
import { Call } from './call';
import { CallRecord, findCall, serveCall } from './serve';
import { die, dieOfAccess } from './signals';
import { startProcess } from './start';
import { int, setArgument, word } from './user';

export { readDevice, writeDevice } from '../no-devices';
export { blockDropped } from '../regions';

/** Those of `int 0x80`. In a 64-bit program, they are only the calls that take no structure. */
declare const LEGACY_CALLS: List;
/** Of TrapRecord, by trap. */
declare const TRAPS: List;

@unmanaged
class TrapRecord {
  signal: u32;
  message: Bytes;
}

const REGISTERS_OF_64 = memory.data<u8>([7, 6, 2, 10, 8, 9]);
const REGISTERS_OF_32 = memory.data<u8>([3, 1, 2, 6, 7, 5]);

enum ArchRequest {
  SetGs = 0x1001,
  SetFs,
  GetFs,
  GetGs,
}

const USER_SPACE_END: u64 = (1 << 47) - 4096;
const FIRST_TLS_ENTRY: u32 = 12;
/** The flags of a `struct user_desc`, less those that may be chosen, and its limit, for a segment of 4 GiB of data. */
const FLAT_DATA: u32 = 0x11;
const FLAT_FLAGS: u32 = 0x3f;
const FLAT_LIMIT: u32 = 0xfffff;
const FLAT_DESCRIPTOR: u64 = 0x00df_f300_0000_ffff;

function gpr(index: u32): u64 {
  return load<u64>(GPR + 8 * index);
}

function setGpr(index: Gpr, value: u64): void {
  store<u64>(GPR + 8 * index, value);
}

function archPrctl(request: ArchRequest, address: u64): i64 {
  if (request < ArchRequest.SetGs || request > ArchRequest.GetGs) return -EINVAL;
  const segment = request == ArchRequest.SetFs || request == ArchRequest.GetFs ? Segment.Fs : Segment.Gs;
  const base = SEGMENT_BASES + 8 * segment;
  if (request > ArchRequest.SetFs) return writeInteger(address, 8, load<u64>(base)) ? 0 : -EFAULT;
  if (address >= USER_SPACE_END) return -EPERM;
  loadSegment(segment, 0);
  store<u64>(base, address);
  return 0;
}

/** For the one flat segment that a C library asks for. */
function setThreadArea(address: u64): i64 {
  if (!canRead(address, 16)) return -EFAULT;
  const asked = i32(readInteger(address, 4));
  const base = readInteger(address + 4, 4);
  const isFlat = readInteger(address + 8, 4) == FLAT_LIMIT && (readInteger(address + 12, 4) & FLAT_FLAGS) == FLAT_DATA;
  const descriptor = DESCRIPTORS + 8 * FIRST_TLS_ENTRY;
  if (!isFlat || (asked == -1 ? load<u64>(descriptor) != 0 : asked != FIRST_TLS_ENTRY))
    stopForLack(fault().text('a thread-local segment other than one of 4 GiB'));
  if (asked == -1 && !writeInteger(address, 4, FIRST_TLS_ENTRY)) return -EFAULT;
  store<u64>(descriptor, FLAT_DESCRIPTOR | ((base & 0xff_ffff) << 16) | ((base >> 24) << 56));
  for (let segment = Segment.Fs; segment <= Segment.Gs; segment++) {
    const selector = load<u32>(SELECTORS + 4 * segment);
    if (selector >> 3 == FIRST_TLS_ENTRY) loadSegment(segment, selector);
  }
  return 0;
}

function serveInPort(record: CallRecord, isLegacy: bool): i64 {
  if (record.call == Call.arch_prctl) return archPrctl(int(0), word(1));
  if (record.call == Call.set_thread_area) return setThreadArea(word(0));
  if (record.call == Call.mmap && isLegacy) {
    // The old call takes its arguments from an array.
    const array = word(0);
    if (!canRead(array, 6 * 4)) return -EFAULT;
    for (let index: u32 = 0; index < 6; index++) setArgument(index, readInteger(array + 4 * index, 4));
  }
  return serveCall(record);
}

export function serve(): void {
  const service = load<Service>(EVENT_KIND);
  if (service == Service.ReadTimeStamp) {
    setGpr(Gpr.Ax, u32(instructionCount()));
    return setGpr(Gpr.Dx, instructionCount() >> 32);
  }
  const isLegacy = service == Service.LegacySystemCall;
  if (!isLegacy && WORD_SIZE == 4) {
    undoService();
    die(fault().text('syscall is for 64-bit code: use int 0x80'), SIGILL);
  }
  for (let index: u32 = 0; index < 6; index++) {
    const value = gpr(load<u8>((isLegacy ? REGISTERS_OF_32 : REGISTERS_OF_64) + index));
    setArgument(index, isLegacy ? value & u32.MAX_VALUE : value);
  }
  const result = serveInPort(findCall(isLegacy ? LEGACY_CALLS : CALLS, u32(gpr(Gpr.Ax))), isLegacy);
  setGpr(Gpr.Ax, WORD_SIZE == 4 ? result & u32.MAX_VALUE : result);
}

export function main(): void {
  setGpr(Gpr.Sp, startProcess());
  while (!runSlice());
  const trap = load<i32>(EVENT_KIND);
  dieOfAccess(trap, SIGSEGV);
  if (trap == X86Trap.FarAccess || trap == X86Trap.FarJump)
    die(
      describeRefusal(fault(), trap == X86Trap.FarJump ? 'jump to' : 'access to', load<u64>(FAR_ADDRESS), ''),
      SIGSEGV,
    );
  const record = itemOf<TrapRecord>(TRAPS, trap);
  die(fault().bytes(record.message), record.signal);
}
