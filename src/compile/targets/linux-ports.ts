import { GPR } from '../../../assembly/guests/mips/state.js';
import { X86Trap } from '../../../assembly/guests/x86/state.js';
import { Trap } from '../../../assembly/layout.js';
import { Call } from '../../../assembly/standalone/linux/call.js';
import { Gpr, WORD } from '../../guests/mips/cpu.js';
import { DIVISION_CODE, OVERFLOW_CODE } from '../../guests/mips/instruction-word.js';
import type { MipsLinuxSystem } from '../../guests/mips/linux/system.js';
import { causeOf } from '../../guests/x86/causes.js';
import { I386 } from '../../guests/x86/linux/abi.js';
import type { X86LinuxSystem } from '../../guests/x86/linux/system.js';
import type { Constant } from '../data.js';
import type { Target } from '../target.js';
import { callRecords, linuxConstants, linuxHints } from './linux.js';

/** Those that a 64-bit program can make with `int 0x80`: they depend on no word size. */
const PLAIN_CALLS = [Call.read, Call.write, Call.close, Call.exit, Call.exit_group, Call.brk, Call.mmap2, Call.munmap];

export function mipsLinuxTarget(system: MipsLinuxSystem): Target {
  const { process } = system;
  return {
    runtime: 'linux-mips',
    hints: { ...linuxHints(process, WORD), entryRegister: GPR + Gpr.T9 * WORD },
    constants: () => ({ ...linuxConstants(process), DIVISION_CODE, OVERFLOW_CODE }),
  };
}

export function x86LinuxTarget(system: X86LinuxSystem): Target {
  const { process } = system;
  const { signals } = process.abi;
  const trapRecord = (trap: Trap | X86Trap): Constant => {
    if (trap < Trap.Float) return 0;
    // The host's message has the instruction's bytes.
    if (trap === X86Trap.InvalidOpcode) return [signals.SIGILL, 'unsupported instruction'];
    const cause = causeOf(system.cpu, trap, 0);
    return [signals[system.signalOf(cause, 0)[0]], cause.message()];
  };
  return {
    runtime: 'linux-x86',
    hints: linuxHints(process, 1),
    constants: () => ({
      ...linuxConstants(process),
      LEGACY_CALLS: callRecords(I386, (call) => process.abi === I386 || PLAIN_CALLS.includes(call)),
      TRAPS: Array.from({ length: X86Trap.FarAccess }, (_, trap) => trapRecord(trap)),
    }),
  };
}
