// The ASMX_ instructions. A program can only choose among the plug-ins that the user granted: it never loads code.

import { Operation } from '../../../../assembly/guests/assembly/opcodes.js';
import { ARGUMENT_COUNT, REGISTER_COUNT, Register } from '../../../../assembly/guests/assembly/state.js';
import { printable, quote, shorten } from '../../../asm/excerpt.js';
import { didYouMean } from '../../../asm/nearest-name.js';
import { Blocked, GuestFault, HotblockError } from '../../../machine/errors.js';
import { encodeText } from '../../../os/bytes.js';
import type { Output } from '../../../os/console.js';
import { MAX_PATH_LENGTH } from '../../../os/files/path.js';
import type { Plugin, PluginFunction } from '../options.js';
import type { Cpu } from './cpu.js';
import { writeToRpo } from './faults.js';
import type { Services } from './services.js';

const OPCODE_LENGTH = 3;
const WORD_BYTES = 4;
const MAX_SHOWN_ERROR = 400;

const fault = (message: string): GuestFault => new GuestFault('plugin-error', printable(message));

export interface PluginState {
  plugin?: string;
  function?: string;
}

export class Plugins {
  /** All output goes through this, since a plug-in that prints by itself must not overtake any of it. */
  readonly stdout: Output;
  private hasUnflushedOutput = false;
  /** What the functions see as memory. */
  private copy?: Uint8Array;
  private plugin?: Plugin;
  private loaded?: { name: string; call: PluginFunction };

  constructor(
    private readonly cpu: Cpu,
    private readonly granted: Readonly<Record<string, Plugin>>,
    stdout: Output,
  ) {
    this.stdout = {
      get isTerminal() {
        return stdout.isTerminal;
      },
      write: (bytes) => {
        this.hasUnflushedOutput = true;
        stdout.write(bytes);
      },
    };
  }

  /** `address` gives that of the instruction being served. */
  services(address: () => number): Services {
    const { cpu } = this;
    return {
      [Operation.ASMX_LDA]: () => this.loadPlugin(this.name(0)),
      [Operation.ASMX_LDF]: () => this.loadFunction(this.name(0)),
      [Operation.ASMX_CLA]: () => {
        this.loadedPlugin();
        this.plugin = this.loaded = undefined;
      },
      [Operation.ASMX_CLF]: () => {
        this.loadedFunction();
        this.loaded = undefined;
      },
      [Operation.ASMX_AEX]: () => cpu.answer(Object.hasOwn(this.granted, this.name(1))),
      [Operation.ASMX_FEX]: () => cpu.answer(this.functionNames().includes(this.name(1))),
      [Operation.ASMX_CAL]: () => this.call(address(), cpu.word(ARGUMENT_COUNT) === 0 ? null : cpu.argument(0)),
    };
  }

  /** The names of what is loaded. Whatever a plug-in keeps is the host's. */
  save(): PluginState {
    const plugin = Object.keys(this.granted).find((name) => this.granted[name] === this.plugin);
    return { plugin, function: this.loaded?.name };
  }

  restore(state: PluginState): void {
    this.plugin = this.loaded = undefined;
    if (state.plugin !== undefined) this.loadPlugin(state.plugin);
    if (state.function !== undefined) this.loadFunction(state.function);
  }

  private name(index: number): string {
    return new TextDecoder().decode(this.cpu.readString(this.cpu.argument(index)).subarray(0, MAX_PATH_LENGTH));
  }

  private loadedPlugin(): Plugin {
    if (!this.plugin) throw fault('no plug-in is loaded; ASMX_LDA loads one');
    return this.plugin;
  }

  private loadedFunction(): { name: string; call: PluginFunction } {
    if (!this.loaded) throw fault('no function is loaded; ASMX_LDF loads one');
    return this.loaded;
  }

  private functionNames(): string[] {
    const plugin = this.loadedPlugin();
    return Object.keys(plugin).filter((name) => typeof plugin[name] === 'function');
  }

  private loadPlugin(name: string): void {
    if (this.plugin) throw fault('a plug-in is already loaded; ASMX_CLA closes it');
    if (Object.hasOwn(this.granted, name)) return void (this.plugin = this.granted[name]);
    const cause = /\.(dll|exe)$/i.test(name)
      ? 'Hotblock has no .NET runtime, and calls JavaScript in its place'
      : 'no plug-in of that name was granted';
    throw fault(`cannot load ${quote(name)}: ${cause}; grant a module with --plugin NAME=FILE, or the option plugins`);
  }

  private loadFunction(name: string): void {
    const names = this.functionNames();
    if (this.loaded) throw fault('a function is already loaded; ASMX_CLF closes it');
    if (!names.includes(name)) throw fault(`the plug-in has no function ${quote(name)}${didYouMean(name, names)}`);
    this.loaded = { name, call: (this.plugin![name] as PluginFunction).bind(this.plugin) };
  }

  /** The function works on copies, so that what it changes goes through the same checks as any other write. */
  private call(address: number, value: bigint | null): void {
    const { cpu } = this;
    const { name, call } = this.loadedFunction();
    if (this.hasUnflushedOutput) {
      this.hasUnflushedOutput = false;
      throw new Blocked(Promise.resolve());
    }
    const memory = (this.copy ??= new Uint8Array(cpu.memorySize));
    memory.set(cpu.processor.memory.read(0, cpu.memorySize));
    const before = BigUint64Array.from({ length: REGISTER_COUNT }, (_, register) => cpu.get(register));
    before[Register.rpo] = BigInt(address + OPCODE_LENGTH);
    const registers = before.slice();
    let result: unknown;
    try {
      result = call(memory, registers, value, (text) => this.stdout.write(encodeText(text)));
    } catch (error) {
      if (error instanceof HotblockError) throw error;
      throw fault(`the plug-in's function ${quote(name)} failed: ${shorten(String(error), MAX_SHOWN_ERROR)}`);
    }
    if (result instanceof Promise) {
      result.catch(() => undefined);
      throw fault(`the plug-in's function ${quote(name)} is asynchronous, but must finish before it returns`);
    }
    if (registers[Register.rpo] !== before[Register.rpo]) throw writeToRpo();
    registers.forEach((now, register) => now !== before[register] && cpu.write(register, now));
    this.storeChanges(memory);
  }

  private storeChanges(changed: Uint8Array): void {
    const { memory } = this.cpu.processor;
    const current = memory.read(0, changed.length);
    const [words, currentWords] = [changed, current].map(wordsOf);
    for (let start = 0; start < changed.length; start++) {
      if (start % WORD_BYTES === 0) start = WORD_BYTES * nextDifference(words, currentWords, start / WORD_BYTES);
      if (changed[start] === current[start]) continue;
      let end = start + 1;
      while (end < changed.length && changed[end] !== current[end]) end++;
      memory.write(start, changed.subarray(start, end));
      start = end;
    }
  }
}

function wordsOf({ buffer, byteOffset, length }: Uint8Array): Int32Array {
  return new Int32Array(buffer, byteOffset, Math.floor(length / WORD_BYTES));
}

/** The arrays' length if there is none. */
function nextDifference(a: Int32Array, b: Int32Array, from: number): number {
  let index = from;
  while (index < a.length && a[index] === b[index]) index++;
  return index;
}
