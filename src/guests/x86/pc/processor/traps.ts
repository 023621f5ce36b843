// The exceptions that the core's traps stand for.

import { Access, Cr0, Cr4, PcTrap } from '../../../../../assembly/guests/x86/pc/state.js';
import { Segment, X86Trap } from '../../../../../assembly/guests/x86/state.js';
import { PAGE_SIZE, Trap } from '../../../../../assembly/layout.js';
import { Rights } from '../../../../machine/guest-memory.js';
import { toHex } from '../../../../machine/integer-text.js';
import { Vector } from '../../vector.js';
import { Exception, invalidOpcode, protectionFault } from './exceptions.js';
import { refusalOf, segmentFault, touchLinear } from './memory.js';
import type { CpuState } from './state.js';

export type AnyTrap = Trap | X86Trap | PcTrap;

/** Returns if the instruction is only to be tried again, and otherwise throws. */
export function throwForTrap(cpu: CpuState, trap: AnyTrap): void {
  if (trap === PcTrap.Fetch) return prepareFetch(cpu, cpu.linearPc);
  if (trap === PcTrap.FetchFromNextPage) return prepareFetch(cpu, (cpu.linearPc | BigInt(PAGE_SIZE - 1)) + 1n);
  throw exceptionOf(cpu, trap);
}

/** Marks the page as accessed, after which the core can decode it. */
function prepareFetch(cpu: CpuState, address: bigint): void {
  const physical = touchLinear(cpu, address, Access.Fetch, cpu.ring);
  // Where nothing answers, every byte is FFh, and no instruction starts with two of those.
  if (!((cpu.processor.memory.rightsAt(physical) ?? Rights.None) & Rights.Execute))
    throw invalidOpcode(`there is no memory to run at the physical address ${toHex(physical)}`);
}

function exceptionOf(cpu: CpuState, trap: AnyTrap): Exception | Error {
  if (trap >= PcTrap.SegmentWrite) return segmentFault(cpu, trap - PcTrap.SegmentWrite, true);
  if (trap >= PcTrap.SegmentRead) return segmentFault(cpu, trap - PcTrap.SegmentRead, false);
  switch (trap) {
    case X86Trap.DivideError:
      return new Exception(Vector.DivideError, 'the divisor is zero, or the quotient does not fit');
    case X86Trap.BoundRange:
      return new Exception(Vector.BoundRange, 'the index is out of range');
    case X86Trap.InvalidOpcode:
      return invalidOpcode(`no such instruction in ${cpu.codeBits}-bit code of ${cpu.mode} mode`);
    case X86Trap.GeneralProtection:
      return protectionFault('the instruction is too long, or its operand is misaligned or has reserved bits set');
    case X86Trap.Privileged:
      return protectionFault(`this instruction is for ring 0, and the ring is ${cpu.ring}`);
    case PcTrap.Sensitive:
      return protectionFault(`this instruction needs IOPL ${cpu.ring}, and IOPL is ${cpu.ioRing}`);
    case Trap.UnalignedLoad:
    case Trap.UnalignedStore:
      return protectionFault("the operand's address is not a multiple of 16");
    case PcTrap.CodeLimit:
    case PcTrap.JumpLimit: {
      const what = trap === PcTrap.CodeLimit ? 'the instruction' : "the jump's target";
      return protectionFault(`${what} is beyond cs's limit of ${toHex(cpu.segmentLimits[Segment.Cs])}`);
    }
    case PcTrap.Unavailable:
      return new Exception(Vector.Unavailable, `CR0.${cpu.cr0 & Cr0.Emulation ? 'EM' : 'TS'} is set`);
    case PcTrap.Disabled:
      return invalidOpcode(cpu.cr0 & Cr0.Emulation ? 'MMX and SSE need CR0.EM clear' : 'SSE needs CR4.OSFXSR');
    case PcTrap.X87Error:
      return new Exception(Vector.X87Error, 'an unmasked exception is pending');
    case Trap.Float:
      return cpu.cr4 & Cr4.SimdExceptions
        ? new Exception(Vector.SimdException, 'an unmasked exception')
        : invalidOpcode('an unmasked SSE exception, without CR4.OSXMMEXCPT');
    default:
      return refusalOf(cpu, trap as Trap | PcTrap);
  }
}
