// What becomes of a trap in the simulators: an exception for a handler, the end of the run, or a warning.

import { BRANCH_TARGET, Context, LAST_JUMP, MipsTrap } from '../../../../assembly/guests/mips/state.js';
import { Trap } from '../../../../assembly/layout.js';
import { quote } from '../../../asm/excerpt.js';
import { GuestFault } from '../../../machine/errors.js';
import type { MipsProgram } from '../assembler/index.js';
import { causeOf, type Cause } from '../causes.js';
import { Gpr, WORD, type MipsCpu } from '../cpu.js';
import { isRegisterJump, jumpTargetOf, offsetOf, opcodeOf, rsOf, rtOf } from '../instruction-word.js';
import { Exception, type Coprocessor0 } from './coprocessor0.js';
import { loadDefaultHandler } from './default-handler.js';
import type { Explainer } from './explainer.js';
import { DATA, EXCEPTION_VECTOR, KERNEL_DATA, KERNEL_TEXT, TEXT, endOf, type MemoryMap } from './memory-map.js';

// Primary opcodes. Those from the first load up have a base and an offset, and a store's has bit 3 set.
const FIRST_LOAD = 0x20;
const STORE_BIT = 0x08;
const LWC1 = 0x31;
const LDC1 = 0x35;

export const EXCEPTIONS: Record<number, Exception | undefined> = {
  [Trap.UnalignedLoad]: Exception.LoadAddress,
  [Trap.UnalignedStore]: Exception.StoreAddress,
  [MipsTrap.Overflow]: Exception.Overflow,
  [MipsTrap.Break]: Exception.Breakpoint,
  [MipsTrap.TrapInstruction]: Exception.Trap,
  [MipsTrap.Reserved]: Exception.ReservedInstruction,
  [MipsTrap.CoprocessorUnusable]: Exception.CoprocessorUnusable,
  [MipsTrap.FloatException]: Exception.FloatingPoint,
};

export interface ExceptionParts {
  cpu: MipsCpu;
  coprocessor: Coprocessor0;
  map: MemoryMap;
  program: MipsProgram;
  explainer: Explainer;
  mars: boolean;
  hasDefaultHandler: boolean;
  /** Tells the user of the instruction at the pc. The message is made only if it is to be shown. */
  warn(message: () => string): void;
}

export class Exceptions {
  readonly hasOwnHandler: boolean;
  /** Whether the default handler is what stands at the vector. */
  usesDefaultHandler = false;

  constructor(private readonly parts: ExceptionParts) {
    const covers = parts.program.segments.map(
      (segment) => segment.address <= EXCEPTION_VECTOR && EXCEPTION_VECTOR < endOf(segment),
    );
    this.hasOwnHandler = covers.includes(true);
  }

  trap(trap: Trap | MipsTrap, address: number): void {
    const { cpu, program, explainer, mars } = this.parts;
    const { pc } = cpu.processor;
    const cause = (): Cause => causeOf(cpu, trap, address);
    const label = trap === MipsTrap.Reserved ? program.undefinedLabels.get(pc) : undefined;
    if (label !== undefined) throw new GuestFault('undefined-label', `the label ${quote(label)} is not defined`);

    if (trap === MipsTrap.Reserved && cpu.inDelaySlot && isTransfer(cpu.peekWord(pc)!)) return this.branchInSlot();

    switch (trap) {
      case MipsTrap.IgnoredDivision:
        return this.ignoreDivision();
      case Trap.UnalignedLoad:
      case Trap.UnalignedStore:
      case Trap.RefusedLoad:
      case Trap.RefusedStore:
        return this.failAccess(trap, address);
      case Trap.RefusedFetch:
      case MipsTrap.UnalignedFetch:
      case MipsTrap.NoInstruction: {
        const inText = (pc >= TEXT && pc < DATA) || (pc >= KERNEL_TEXT && pc < KERNEL_DATA);
        // The default handler would go on at the next word, so there must be code.
        const canGoOn = inText ? trap === MipsTrap.UnalignedFetch : this.hasOwnHandler;
        const uncalled = mars && pc === 0 ? explainer.explainReturnToNowhere() : undefined;
        if (uncalled !== undefined) throw new GuestFault('missing-exit', uncalled);
        if (mars || !canGoOn) throw fault(cause());
        return this.raise(Exception.InstructionBus, cause, pc);
      }
      default: {
        const exception = EXCEPTIONS[trap];
        if (exception === undefined) throw fault(cause());
        return this.raise(exception, cause);
      }
    }
  }

  /** For the instruction at the pc. Throws GuestFault if no handler can take it. */
  raise(exception: Exception, cause: () => Cause, badAddress = 0): void {
    const { cpu, coprocessor, warn, hasDefaultHandler } = this.parts;
    if (!this.hasOwnHandler && !this.usesDefaultHandler && cpu.peekWord(EXCEPTION_VECTOR) === 0) {
      if (!hasDefaultHandler) throw fault(cause());
      loadDefaultHandler(cpu);
      this.usesDefaultHandler = true;
    }
    // No instruction would ever complete again, so not even a limit on their number would end the run.
    if (cpu.processor.pc === EXCEPTION_VECTOR && exception !== Exception.Interrupt) {
      throw new GuestFault(cause().kind, `${cause().message}, in the first instruction of the exception handler`);
    }
    if (this.usesDefaultHandler) warn(() => cause().message);
    coprocessor.enter(exception, badAddress);
  }

  /** The processor leaves this undefined. In both simulators the first branch wins, and has no slot unless taken. */
  private branchInSlot(): void {
    const { cpu, warn } = this.parts;
    const { processor } = cpu;
    if (cpu.word(BRANCH_TARGET) === processor.pc + WORD && cpu.word(LAST_JUMP) !== processor.pc - WORD) {
      processor.context &= ~Context.DelaySlot;
    } else {
      warn(() => 'this jump is ignored, as it is in the delay slot of another that is taken; put a nop between them');
      cpu.skipInstruction();
    }
  }

  private ignoreDivision(): void {
    const { cpu, warn } = this.parts;
    const divisor = cpu.gpr[rtOf(cpu.peekWord(cpu.processor.pc)!)];
    warn(
      () =>
        `${divisor === 0 ? 'division by zero' : 'the quotient does not fit a word'}: HI and LO keep their old values`,
    );
    cpu.skipInstruction();
  }

  private failAccess(trap: Trap, reported: number): void {
    const { cpu, map, mars } = this.parts;
    const word = cpu.peekWord(cpu.processor.pc)!;
    const opcode = opcodeOf(word);
    // The engine sees `swl` and `swr` as a load of the aligned word, followed by a store.
    const hasOffset = opcode >= FIRST_LOAD;
    const address = hasOffset ? (cpu.gpr[rsOf(word)] + offsetOf(word)) >>> 0 : reported;
    const stores = hasOffset ? (opcode & STORE_BIT) !== 0 : trap === Trap.UnalignedStore || trap === Trap.RefusedStore;
    const refused = trap === Trap.RefusedLoad || trap === Trap.RefusedStore;

    let cause = (): Cause => {
      const { kind, message } = causeOf(cpu, refused && stores ? Trap.RefusedStore : trap, address);
      return { kind, message: refused ? message + map.adviseOn(address) : message };
    };
    if (refused && map.isStackOverflow(address, cpu.address(Gpr.Sp))) {
      const message = `stack overflow: the stack has outgrown its ${map.stackSize >> 20} MiB; is there endless recursion?`;
      cause = () => ({ kind: 'stack-overflow', message });
      if (!mars) throw fault(cause());
    }
    const addressError = stores ? Exception.StoreAddress : Exception.LoadAddress;
    this.raise(refused && !mars ? Exception.DataBus : addressError, cause, address);
    if (!mars && !stores && hasOffset) this.clearDestination(opcode, rtOf(word));
  }

  private clearDestination(opcode: number, register: number): void {
    const { cpu } = this.parts;
    if (opcode !== LWC1 && opcode !== LDC1) cpu.gpr[register] = 0;
    else cpu.setWord(cpu.fprOffset(register), 0);
    if (opcode === LDC1) cpu.setWord(cpu.fprOffset(register) + WORD, 0);
  }
}

function fault({ kind, message }: Cause): GuestFault {
  return new GuestFault(kind, message);
}

export function isTransfer(word: number): boolean {
  return isRegisterJump(word) || jumpTargetOf(word, 0) !== undefined;
}
