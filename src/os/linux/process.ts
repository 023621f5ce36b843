import { AccessError, Blocked } from '../../machine/errors.js';
import type { GuestMemory } from '../../machine/guest-memory.js';
import type { ElfFile } from '../elf/elf.js';
import type { Environment } from '../environment.js';
import { DescriptorTable } from '../files/descriptor-table.js';
import { type MemoryFile, Quota } from '../files/memory-file.js';
import { baseName } from '../files/path.js';
import { SystemError } from '../system-error.js';
import type { CallArguments, LinuxAbi } from './abi.js';
import { AddressSpace } from './address-space.js';
import type { CallFamily, CallOutcome } from './calls/call.js';
import { CALLS } from './calls/index.js';
import type { ResourceLimit } from './calls/limits.js';
import { MAX_THREAD_NAME_BYTES, PROCESS_ID, USER_ID } from './identity.js';
import { buildInitialStack } from './initial-stack.js';
import { type LoadedElf, loadInterpreter, loadProgram } from './loader.js';
import type { LinuxPort } from './port.js';
import { SharedMappings } from './shared-mappings.js';
import { SignalCode, Signals } from './signals/signals.js';
import { Timers } from './signals/timers.js';
import { TerminalLine } from './terminal-line.js';
import { Futexes } from './threads/futexes.js';
import { Scheduler } from './threads/scheduler.js';
import type { Thread } from './threads/thread.js';
import { UserMemory } from './user-memory.js';

/** What all of a process's unnamed files may hold together. */
const MAX_UNNAMED_FILE_BYTES = 64 << 20;

/** A Linux process: all of it but the processor. */
export class LinuxProcess {
  readonly program: LoadedElf;
  /** The dynamic loader, if the program has one. */
  readonly interpreter?: LoadedElf;
  /** Where the first thread starts. */
  readonly entry: number;
  readonly stackPointer: number;
  /** Undefined until the guest exits. */
  exitCode?: number;

  // The rest is for the system calls.
  user: UserMemory;
  readonly space: AddressSpace;
  readonly sharedMappings: SharedMappings;
  readonly descriptors: DescriptorTable;
  readonly scheduler: Scheduler;
  readonly signals = new Signals(this);
  readonly timers = new Timers(this);
  readonly futexes = new Futexes();
  readonly changedLimits = new Map<number, ResourceLimit>();
  readonly unnamedFileSpace = new Quota(MAX_UNNAMED_FILE_BYTES, 'bytes');
  /** By path: what was made in /tmp although that is not granted. */
  readonly temporaryFiles = new Map<string, MemoryFile>();
  readonly terminal: TerminalLine;
  umask = 0o022;
  hasAskedForRandomBytes = false;

  /** Loads the program into `memory`, which must be empty. Throws RejectedError if `abi` cannot run it. */
  constructor(
    elf: ElfFile,
    readonly memory: GuestMemory,
    readonly environment: Environment,
    public abi: LinuxAbi,
    readonly port: LinuxPort,
  ) {
    elf.checkRunnable(abi);
    this.user = new UserMemory(memory, abi);
    this.space = new AddressSpace(memory, abi.userSpaceEnd);
    this.sharedMappings = new SharedMappings(memory);
    this.terminal = new TerminalLine(environment.console);
    this.descriptors = new DescriptorTable({ ...environment.console, stdin: this.terminal }, environment.files);
    const name = new TextEncoder().encode(baseName(environment.args[0] ?? ''));
    this.scheduler = new Scheduler(this, name.subarray(0, MAX_THREAD_NAME_BYTES));
    this.program = loadProgram(elf, this.space, abi);
    this.interpreter = loadInterpreter(elf, this.space, environment);
    this.entry = (this.interpreter ?? this.program).entry;
    this.stackPointer = buildInitialStack(this);
  }

  /** The one that is running. */
  get thread(): Thread {
    return this.scheduler.current;
  }

  /**
   * Serves the call that the instruction at `address` makes. `ownCalls` are the port's, and hide shared ones.
   * Throws Blocked, GuestFault, LimitReached and whatever the console throws, with the registers as they were.
   */
  serve(number: number, args: CallArguments, address: number, ownCalls: CallFamily): void {
    const name = this.abi.calls[number];
    const call = name === undefined ? undefined : (ownCalls[name] ?? CALLS[name]);
    const traced = this.environment.tracer?.call(this, number, args);
    try {
      let outcome: CallOutcome;
      try {
        outcome = call ? call(this, args) : -this.abi.errors.ENOSYS;
      } catch (error) {
        outcome = this.failureOf(error, this.thread);
      }
      if (typeof outcome === 'number') this.port.setResult(outcome);
      else if (outcome) return this.scheduler.await({ wait: outcome, address, traced });
      traced?.ends(this.exitCode === undefined ? (outcome ?? undefined) : undefined);
    } catch (error) {
      if (!(error instanceof Blocked)) traced?.ends();
      throw error;
    }
  }

  /** For a program that makes a call of another ABI than its own. */
  withAbi(abi: LinuxAbi, serve: () => void): void {
    const own = { abi: this.abi, user: this.user };
    Object.assign(this, { abi, user: new UserMemory(this.memory, abi) });
    try {
      serve();
    } finally {
      Object.assign(this, own);
    }
  }

  /** Minus the error number for what a thread's call threw. Throws whatever is not the guest's to know of. */
  failureOf(error: unknown, thread: Thread): number {
    const { errors, signals } = this.abi;
    if (error instanceof AccessError) return -errors.EFAULT;
    if (!(error instanceof SystemError)) throw error;
    if (error.code === 'EPIPE') {
      this.signals.send({ signal: signals.SIGPIPE, code: SignalCode.User, source: [PROCESS_ID, USER_ID] }, thread);
    }
    return -errors[error.code];
  }

  /** Whether a fault at this address means that a stack ran out: the first thread's, or one with a guard page. */
  isStackOverflow(address: number): boolean {
    const { guard } = this.space;
    return (address >= guard.start && address < guard.end) || this.space.guardsStack(address, this.port.stackPointer);
  }

  /** Closes the guest's files and ends its sleep, so that nothing of it stays on the host. */
  dispose(): void {
    this.sharedMappings.dispose();
    this.descriptors.closeAll();
    this.environment.clock.cancel();
  }
}
