import { EXTENSION_PREFIX, Operation } from '../../../../assembly/guests/assembly/opcodes.js';
import * as state from '../../../../assembly/guests/assembly/state.js';
import { Fault, Flag, Register, Setting } from '../../../../assembly/guests/assembly/state.js';
import { Trap } from '../../../../assembly/layout.js';
import { AccessError, GuestFault } from '../../../machine/errors.js';
import type {
  FaultCause,
  InstructionPlace,
  PendingCall,
  Register as RegisterAccess,
  RequestedCall,
  System,
  Whereabouts,
} from '../../../machine/guest.js';
import type { Processor } from '../../../machine/processor.js';
import { pageCeil } from '../../../os/alignment.js';
import { NS_PER_MS } from '../../../os/clock.js';
import { createRandom, type Environment } from '../../../os/environment.js';
import { directoryName } from '../../../os/files/path.js';
import { unlessFailing } from '../../../os/system-error.js';
import type { Executable } from '../formats/aap.js';
import type { DebugInformation } from '../formats/adi.js';
import { REGISTER_NAMES } from '../instruction-set.js';
import type { AssemblyOptions } from '../options.js';
import { beginCall } from './calling.js';
import { consoleServices, type Cursor } from './console.js';
import { Cpu } from './cpu.js';
import { placeOf, explain } from './explainer.js';
import { faultOf } from './faults.js';
import { Files, type FilesState } from './files.js';
import { heapServices } from './heap-services.js';
import { Heap } from './heap.js';
import { Plugins, type PluginState } from './plugins.js';
import type { Services } from './services.js';
import { writingServices } from './writing.js';

const HIDDEN_REGISTERS: Record<number, string> = {
  [state.FLAG_SOURCE]: 'flagSource',
  [state.FLAG_LEFT]: 'flagLeft',
  [state.FLAG_RIGHT]: 'flagRight',
  [state.FLAG_TESTED]: 'flagTested',
  [state.STACK_LIMIT]: 'stackLimit',
  [state.RANDOM_STATE]: 'random',
  [state.ARGUMENTS]: 'argument0',
  [state.ARGUMENTS + 8]: 'argument1',
  [state.SERVICE_REGISTER]: 'destination',
  [state.ARGUMENT_COUNT]: 'argumentCount',
};

export interface Loaded {
  executable: Executable;
  options: AssemblyOptions;
  debug: DebugInformation;
  warn(message: string): void;
}

interface State {
  exitCode?: number;
  registers: Record<string, bigint>;
  random: bigint;
  heap: [address: number, size: number][];
  cursor: Cursor;
  files: FilesState;
  plugins: PluginState;
}

export class AssemblySystem implements System {
  exitCode: number | undefined;
  readonly nextEvent = Infinity;
  readonly cpu: Cpu;
  private readonly files: Files;
  private readonly heap: Heap;
  private readonly plugins: Plugins;
  private readonly cursor: Cursor = { column: 0n, row: 0n };
  private readonly services: Services;
  /** Of the instruction being served. */
  private address = 0;
  /** Of the jump that left memory, which is the one to blame. */
  private wildJump?: number;

  constructor(
    processor: Processor,
    private readonly environment: Environment,
    readonly loaded: Loaded,
  ) {
    const { executable, options } = loaded;
    const { console, clock } = environment;
    const settings =
      (executable.v1CallStack || options.v1CallStack ? Setting.V1CallStack : 0) |
      (options.unmappedStack ? Setting.UnmappedStack : 0) |
      (Object.keys(options.plugins).length > 0 ? Setting.HasPlugins : 0);
    const cpu = (this.cpu = new Cpu(processor, options.memorySize, settings));
    this.load();
    this.enterProgramDirectory();

    const files = (this.files = new Files(cpu, environment.files));
    const plugins = (this.plugins = new Plugins(cpu, options.plugins, console.stdout));
    this.heap = new Heap(cpu.stackLimit);
    const { stdout } = plugins;
    this.services = {
      [Operation.HLT]: () => this.halt(0n),
      [Operation.EXTD_HLT]: () => this.halt(cpu.argument(0)),
      [Operation.EXTD_SLP]: () => clock.sleep(cpu.argument(0) * NS_PER_MS),
      ...writingServices(cpu, stdout.write, (bytes) => files.write(bytes)),
      ...consoleServices(cpu, { ...console, stdout }, this.cursor),
      ...files.services(),
      ...heapServices(cpu, this.heap),
      ...plugins.services(() => this.address),
    };
  }

  get memoryEnd(): number {
    return pageCeil(this.cpu.memorySize);
  }

  get configuration(): System['configuration'] {
    const { cpu } = this;
    const [v1CallStack, unmappedStack] = [cpu.has(Setting.V1CallStack), cpu.has(Setting.UnmappedStack)];
    return { guest: 'assembly', memorySize: cpu.memorySize, v1CallStack, unmappedStack };
  }

  registers(): Map<string, RegisterAccess> {
    const { cpu } = this;
    return new Map(
      REGISTER_NAMES.map((name, register) => [
        name,
        { bits: 64, get: () => cpu.get(register), set: (value) => cpu.set(register, value) },
      ]),
    );
  }

  nameRegister(offset: number): string {
    return REGISTER_NAMES[offset >> 3] ?? HIDDEN_REGISTERS[offset];
  }

  serve(operation: Operation, address: number): void {
    this.address = address;
    try {
      this.services[operation]!();
    } catch (error) {
      // Only the embedder can take memory away.
      throw error instanceof AccessError ? new GuestFault(error.kind, error.message) : error;
    }
  }

  describeTrap(trap: Trap | Fault, address: number): FaultCause | undefined {
    if (trap !== Trap.RefusedLoad && trap !== Trap.RefusedStore) return undefined;
    return new AccessError(address, trap === Trap.RefusedLoad ? 'read' : 'write');
  }

  trap(fault: Trap | Fault, address: number): void {
    const { cpu } = this;
    const refusal = this.describeTrap(fault, address);
    if (refusal) throw new GuestFault(refusal.kind, refusal.message);
    if (fault !== Fault.WildJump) throw faultOf(cpu, fault as Fault);
    this.wildJump = cpu.processor.pc;
    cpu.set(Register.rpo, cpu.quad(state.FAULT_VALUE));
    cpu.processor.countInstruction();
  }

  systemCall(operation: Operation): RequestedCall {
    const { cpu } = this;
    const finish = (result?: bigint): void => void (result !== undefined && cpu.answer(result));
    const { memory, event } = cpu.processor;
    const byteAt = (offset: number): number => memory.peek(event[1] + offset, 1)[0];
    // An Operation's number is this front end's own, so a call has that of its opcode, with the extension set above it.
    const number = byteAt(0) === EXTENSION_PREFIX ? (byteAt(1) << 8) | byteAt(2) : byteAt(0);
    return { number, name: Operation[operation], args: [cpu.argument(0), cpu.argument(1)], finish };
  }

  beginCall(address: number, args: readonly bigint[]): PendingCall {
    return beginCall(this.cpu, address, args);
  }

  findSymbol(name: string): number | undefined {
    return this.loaded.debug.symbols.find((symbol) => symbol.name === name)?.address;
  }

  save(): State {
    return {
      exitCode: this.exitCode,
      registers: this.cpu.save(),
      random: this.cpu.quad(state.RANDOM_STATE),
      heap: this.heap.save(),
      cursor: { ...this.cursor },
      files: this.files.save(),
      plugins: this.plugins.save(),
    };
  }

  restore(saved: State): void {
    const { cpu, heap } = this;
    this.exitCode = saved.exitCode;
    this.wildJump = undefined;
    heap.restore(saved.heap);
    if (!(heap.top <= cpu.memorySize)) throw new RangeError('the heap lies outside memory');
    cpu.stackLimit = heap.top;
    cpu.restore(saved.registers);
    cpu.setQuad(state.RANDOM_STATE, saved.random);
    Object.assign(this.cursor, saved.cursor);
    this.plugins.restore(saved.plugins);
    this.files.restore(saved.files);
  }

  advance(): void {
    // There are no devices.
  }

  whereabouts(): Whereabouts {
    const { processor, memorySize } = this.cpu;
    return explain(
      this.cpu,
      this.loaded.debug,
      processor.pc < memorySize ? processor.pc : (this.wildJump ?? processor.pc),
    );
  }

  instructionAtPc(): InstructionPlace | undefined {
    return placeOf(this.cpu, this.loaded.debug, this.cpu.processor.pc);
  }

  flush(): void {
    try {
      this.files.flush();
    } catch (error) {
      if (!(error instanceof GuestFault)) throw error;
      this.loaded.warn(`hotblock: warning: ${error.message}`);
    }
  }

  dispose(): void {
    this.environment.clock.cancel();
    this.files.close();
  }

  private load(): void {
    const { cpu } = this;
    const { executable, options } = this.loaded;
    cpu.processor.memory.poke(0, executable.bytes);
    cpu.stackLimit = executable.bytes.length;
    cpu.set(Register.rpo, executable.entry);
    cpu.set(Register.rso, BigInt(cpu.memorySize));
    cpu.set(Register.rsb, BigInt(cpu.memorySize));
    cpu.setFlag(Flag.AutoEcho, options.autoEcho);

    const seed = new Uint8Array(8);
    (options.seed === undefined ? this.environment.random : createRandom(options.seed)).fillCheaply(seed);
    cpu.setQuad(state.RANDOM_STATE, new DataView(seed.buffer).getBigUint64(0, true));
  }

  /** A program's paths are relative to its own folder, if that is among its files. */
  private enterProgramDirectory(): void {
    const { files, args } = this.environment;
    unlessFailing(() => files.changeDirectory(directoryName(args[0])));
  }

  private halt(code: bigint): void {
    this.files.flush();
    this.exitCode = Number(BigInt.asIntN(32, code));
  }
}
