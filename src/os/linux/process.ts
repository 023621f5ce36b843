import { AccessError } from '../../machine/errors.js';
import type { GuestMemory } from '../../machine/guest-memory.js';
import type { ElfFile, SymbolOffset } from '../elf/elf.js';
import type { Environment } from '../environment.js';
import { DescriptorTable } from '../files/descriptor-table.js';
import { Quota } from '../files/memory-file.js';
import { SystemError } from '../system-error.js';
import type { CallArguments, LinuxAbi } from './abi.js';
import { AddressSpace } from './address-space.js';
import { CALLS } from './calls/index.js';
import type { ResourceLimit } from './calls/limits.js';
import { buildInitialStack } from './initial-stack.js';
import { loadProgram } from './loader.js';
import { Signals } from './signals.js';
import { UserMemory } from './user-memory.js';

/** What all of a process's unnamed files may hold together. */
const MAX_UNNAMED_FILE_BYTES = 64 << 20;

/** A Linux process with one thread: all of it but the processor. */
export class LinuxProcess {
  readonly entry: number;
  /** At the entry point. */
  readonly stackPointer: number;
  /** What was added to the file's addresses; 0 unless the program is position-independent. */
  readonly loadBias: number;
  /** Set by the port's own call for thread-local storage. */
  threadPointer = 0;
  /** Undefined until the guest exits. */
  exitCode?: number;

  // The rest is for the system calls.
  readonly user: UserMemory;
  readonly space: AddressSpace;
  readonly descriptors: DescriptorTable;
  readonly signals: Signals;
  readonly changedLimits = new Map<number, ResourceLimit>();
  readonly unnamedFileSpace = new Quota(MAX_UNNAMED_FILE_BYTES, 'bytes');
  umask = 0o022;
  hasAskedForRandomBytes = false;

  /** Loads the program into `memory`, which must be empty. Throws RejectedError if `abi` cannot run it. */
  constructor(
    private readonly elf: ElfFile,
    memory: GuestMemory,
    readonly environment: Environment,
    readonly abi: LinuxAbi,
  ) {
    elf.checkRunnable(abi);
    this.user = new UserMemory(memory, abi);
    this.space = new AddressSpace(memory, abi.userSpaceEnd);
    this.descriptors = new DescriptorTable(environment.console, environment.files);
    this.signals = new Signals(abi);
    this.loadBias = loadProgram(elf, this.space);
    this.entry = elf.entry + this.loadBias;
    this.stackPointer = buildInitialStack(this, elf);
  }

  /**
   * Returns the call's result, or minus the error number.
   * Throws Blocked, GuestFault, LimitReached, and whatever the console throws.
   */
  serve(number: number, args: CallArguments): number {
    const name = this.abi.calls[number];
    return name ? this.invoke(CALLS[name], args) : -this.abi.errors.ENOSYS;
  }

  /** As `serve`, for a call that only one port has. */
  invoke<Arguments>(call: (process: LinuxProcess, args: Arguments) => number, args: Arguments): number {
    try {
      return call(this, args);
    } catch (error) {
      if (error instanceof AccessError) return -this.abi.errors.EFAULT;
      if (!(error instanceof SystemError)) throw error;
      if (error.code === 'EPIPE') this.signals.raise(this.abi.signals.SIGPIPE);
      return -this.abi.errors[error.code];
    }
  }

  /** Whether a fault at this address means that the stack ran out. */
  isStackOverflow(address: number): boolean {
    return address >= this.space.guard.start && address < this.space.guard.end;
  }

  symbolAt(address: number): SymbolOffset | undefined {
    return this.elf.symbolAt(address - this.loadBias);
  }

  /** Closes the guest's files and ends its sleep, so that nothing of it stays on the host. */
  dispose(): void {
    this.descriptors.closeAll();
    this.environment.clock.cancel();
  }
}
