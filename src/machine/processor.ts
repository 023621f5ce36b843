import * as layout from '../../assembly/layout.js';
import type { Core } from '../jit/core.js';
import { keyOf, type Key } from '../jit/ir.js';
import type { Translator } from '../jit/translator.js';
import { CoreMemory } from './core-memory.js';
import { returnCore, takeCore, type PooledCore } from './core-pool.js';
import type { Device } from './guest-memory.js';

/** What a processor calls while it runs. */
export interface ProcessorHost {
  serve(kind: number, address: number): void;
  deviceUsed(): void;
  blockDropped(key: Key): void;
}

/** A core with its memory and its instruction count: what a guest's system works on. */
export class Processor {
  readonly core: Core;
  readonly memory: CoreMemory;
  /** The guest's registers, as its front end lays them out. */
  readonly registers: DataView;
  /** The front end's settings. Write them before the first instruction, and never after. */
  readonly settings: DataView;
  host?: ProcessorHost;
  /** Instructions that the interpreter ran. */
  interpreted = 0;

  private completed = 0;
  private isInSlice = false;
  /** What a service or a device threw. It waits here until the core has stopped in an exact state. */
  private failure?: { error: unknown };

  private readonly pooled: PooledCore;
  /** The engine's state. V8 reads a small view several times as fast as one of all the memory, which every hook notices. */
  private readonly words: Uint32Array;

  /** Processors with one `owner` must be given the same program and settings. Each may then get an earlier one's code. */
  constructor(
    module: WebAssembly.Module,
    windowSize: number,
    memoryLimit: number,
    private readonly owner?: object,
  ) {
    this.pooled = takeCore(module, windowSize, owner);
    this.core = this.pooled.core;
    this.core.host = {
      serve: () => this.serve(),
      readDevice: (address, size) =>
        this.useDevice(address >>> 0, (device) => this.readFrom(device, address >>> 0, size)),
      writeDevice: (address, size) =>
        this.useDevice(address >>> 0, (device) => this.writeTo(device, address >>> 0, size)),
      blockDropped: (pc, context) => this.host?.blockDropped(keyOf(pc, context)),
    };
    this.memory = new CoreMemory(this.core, windowSize, memoryLimit);
    const { buffer } = this.core.memory;
    this.words = new Uint32Array(buffer, 0, layout.STATE_END >> 2);
    this.registers = new DataView(buffer, layout.REGISTERS, layout.TEMPORARIES - layout.REGISTERS);
    this.settings = new DataView(buffer, layout.SETTINGS, layout.STATE_END - layout.SETTINGS);
  }

  /** That of the code which the core has kept. Call its `resume` once the program is loaded. */
  get keptTranslator(): Translator | undefined {
    return this.pooled.kept?.translator;
  }

  get pc(): number {
    return this.words[layout.PC >> 2];
  }

  set pc(address: number) {
    this.core.setWord(layout.PC, address);
  }

  /** The 16 bits that, with the pc, decide how the next instruction is decoded. */
  get context(): number {
    return this.words[layout.CONTEXT >> 2];
  }

  set context(context: number) {
    this.core.setWord(layout.CONTEXT, context & 0xffff);
  }

  /** Instructions completed. Within a service, it includes the one being served. */
  get instructions(): number {
    return this.completed + (this.isInSlice ? this.core.exports.instructionsInSlice() : 0);
  }

  /** Only between slices. */
  set instructions(count: number) {
    this.completed = count;
  }

  /** The kind and the address of the trap or service at hand. */
  get event(): [kind: number, address: number] {
    return [this.words[layout.EVENT_KIND >> 2], this.words[layout.EVENT_ADDRESS >> 2]];
  }

  /** The size and the value of the access whose hooks are being called. */
  get hookedAccess(): { size: number; value: bigint } {
    const { words } = this;
    const size = words[layout.HOOKED_SIZE >> 2];
    let value = BigInt(words[layout.HOOKED_VALUE >> 2]);
    for (let word = 1; 4 * word < size; word++)
      value |= BigInt(words[(layout.HOOKED_VALUE >> 2) + word]) << BigInt(32 * word);
    return { size, value };
  }

  /** Counts an instruction that trapped, and that the host has completed in its place. */
  countInstruction(): void {
    this.completed++;
    this.interpreted++;
  }

  /** From a service or a device: ends the slice once the current instruction is complete. */
  stop(): void {
    this.core.exports.requestStop();
  }

  /** From a service: takes the guest back to before its instruction. */
  undoService(): void {
    this.core.exports.undoService();
  }

  /** Throws what a service or a device threw, with the guest back before the instruction that called it. */
  runSlice(instructions: number, exact: boolean): layout.Exit {
    const { exports } = this.core;
    this.isInSlice = true;
    const exit = exports.run(instructions, exact);
    this.isInSlice = false;
    this.completed += exports.instructionsInSlice();
    this.interpreted += exports.takeInterpretedCount();
    const { failure } = this;
    this.failure = undefined;
    if (failure) throw failure.error;
    return exit;
  }

  /** Nothing may be used after this: the memory will be another machine's. */
  dispose(translator?: Translator): void {
    // If a slice never returned, the core itself has failed, and its state cannot be trusted.
    if (this.isInSlice) return;
    const { owner } = this;
    translator?.suspend(this.interpreted, this.instructions);
    returnCore(this.pooled, owner && translator?.isShared ? { owner, translator } : undefined);
  }

  private serve(): void {
    try {
      this.host!.serve(this.words[layout.EVENT_KIND >> 2], this.words[layout.EVENT_ADDRESS >> 2]);
    } catch (error) {
      this.failure ??= { error };
      this.undoService();
      this.stop();
    }
  }

  private useDevice(address: number, access: (device: Device) => boolean): boolean {
    // After a failure the core may try the instruction again, to find its exact state.
    const device = this.failure ? undefined : this.memory.deviceAt(address);
    this.host?.deviceUsed();
    try {
      return device !== undefined && access(device);
    } catch (error) {
      this.failure = { error };
      return false;
    }
  }

  private readFrom(device: Device, address: number, size: number): boolean {
    const value = device.read(address, size);
    if (value !== undefined) this.core.view.setBigUint64(layout.DEVICE_DATA, value, true);
    return value !== undefined;
  }

  private writeTo(device: Device, address: number, size: number): boolean {
    return device.write(address, size, BigInt.asUintN(8 * size, this.core.view.getBigUint64(layout.DEVICE_DATA, true)));
  }
}
