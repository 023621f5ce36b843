import { MipsTrap, Service, USER_LOCAL } from '../../../../assembly/guests/mips/state.js';
import { Trap } from '../../../../assembly/layout.js';
import { GuestFault, hex32 } from '../../../machine/errors.js';
import type { Register, System, Whereabouts } from '../../../machine/guest.js';
import type { LinuxProcess } from '../../../os/linux/process.js';
import { causeOf, showRegisters } from '../causes.js';
import { Gpr, WORD, type MipsCpu } from '../cpu.js';
import { disassembleMips, registersRead } from '../disassembler.js';
import { callTargetOf } from '../instruction-word.js';
import { serveO32 } from './abi.js';

/** Numbered as a shell on most hosts would report them, which for SIGBUS is not as MIPS does. */
enum Signal {
  SIGILL = 4,
  SIGTRAP = 5,
  SIGBUS = 7,
  SIGFPE = 8,
  SIGSEGV = 11,
}

const SIGNALS: Record<string, Signal> = {
  'unaligned-access': Signal.SIGBUS,
  'bad-address': Signal.SIGSEGV,
  'bad-jump': Signal.SIGSEGV,
  overflow: Signal.SIGFPE,
  'division-by-zero': Signal.SIGFPE,
  'floating-point': Signal.SIGFPE,
  breakpoint: Signal.SIGTRAP,
  trap: Signal.SIGTRAP,
};

export class LinuxSystem implements System {
  readonly nextEvent = Infinity;

  constructor(
    private readonly cpu: MipsCpu,
    private readonly process: LinuxProcess,
  ) {
    cpu.jump(process.entry);
    cpu.gpr[Gpr.Sp] = process.stackPointer;
  }

  get exitCode(): number | undefined {
    return this.process.exitCode;
  }

  registers(): Map<string, Register> {
    return this.cpu.registers();
  }

  nameRegister(offset: number): string {
    return this.cpu.nameRegister(offset);
  }

  serve(kind: Service): void {
    if (kind !== Service.SystemCall) {
      throw new GuestFault('illegal-instruction', 'coprocessor 0 is only for the kernel (SIGILL)', Signal.SIGILL);
    }
    serveO32(this.process, this.cpu.gpr);
    this.cpu.setWord(USER_LOCAL, this.process.threadPointer);
  }

  trap(trap: Trap | MipsTrap, address: number): never {
    if ((trap === Trap.RefusedLoad || trap === Trap.RefusedStore) && this.process.isStackOverflow(address)) {
      throw new GuestFault('stack-overflow', 'stack overflow: is there endless recursion? (SIGSEGV)', Signal.SIGSEGV);
    }
    const { kind, message } = causeOf(this.cpu, trap, address);
    const signal = trap === MipsTrap.UnalignedFetch ? Signal.SIGBUS : (SIGNALS[kind] ?? Signal.SIGILL);
    throw new GuestFault(kind, `${message} (${Signal[signal]})`, signal);
  }

  advance(): void {
    // A process has no devices, and nothing interrupts it.
  }

  whereabouts(): Whereabouts {
    const { cpu } = this;
    const { pc } = cpu.processor;
    const word = cpu.peekWord(pc);
    const details = word === undefined ? [] : [`at ${this.describe(pc)}: ${disassembleMips(word, pc)}`];
    if (word !== undefined) details.push(...showRegisters(cpu, registersRead(word)));
    const call = cpu.address(Gpr.Ra) - 2 * WORD;
    if (callTargetOf(cpu.peekWord(call) ?? 0, call) !== undefined)
      details.push(`the last call was at ${this.describe(call)}`);
    else if (cpu.address(Gpr.Ra) === pc) details.push('$ra holds this address: was a return address overwritten?');
    return { details };
  }

  dispose(): void {
    this.process.dispose();
  }

  private describe(address: number): string {
    const symbol = this.process.symbolAt(address);
    return symbol ? `${hex32(address)}, ${symbol.name}+0x${symbol.offset.toString(16)}` : hex32(address);
  }
}
