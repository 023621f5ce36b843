import { MipsCpu } from '../../../src/guests/mips/cpu.js';
import { o32Abi } from '../../../src/guests/mips/linux/abi.js';
import { O32Port } from '../../../src/guests/mips/linux/port.js';
import { CapturedOutput, inputFrom } from '../../../src/os/console.js';
import { parseElf } from '../../../src/os/elf/elf.js';
import { createClock, createRandom } from '../../../src/os/environment.js';
import { MemoryFileSystem } from '../../../src/os/files/memory-file-system.js';
import { LinuxProcess } from '../../../src/os/linux/process.js';
import { DATA, buildElf } from './build-elf.js';
import { FakeMemory } from './fake-memory.js';
import { bytesOf, textOf } from './helpers.js';

/** Free for a test's buffers. */
export const BUFFER = DATA + 0x10000;
export const UNMAPPED = 0x1000;

const STRINGS = DATA + 0x1000;
const [V0, A0, A3, SP] = [2, 4, 7, 29];

/** A process that is its own processor, and runs nothing: the test makes its system calls. */
export class Guest {
  memory = new FakeMemory();
  instructions = 0;
  stack = DATA + 0x100;
  core = { exports: { helper: () => 0n } };
  pc = 0;
  context = 0;
  registers = new DataView(new ArrayBuffer(0x1000));
  settings = new DataView(new ArrayBuffer(4));
  port = new O32Port(new MipsCpu(this, 0));
  gpr = this.port.cpu.gpr;

  constructor({ bigEndian = false, elf = buildElf({ bigEndian }), abi = o32Abi(bigEndian), ...options } = {}) {
    const { stdin = '', files, ...rest } = options;
    this.abi = abi;
    this.console = {
      stdin: typeof stdin === 'string' ? inputFrom(bytesOf(stdin)) : stdin,
      stdout: new CapturedOutput(),
      stderr: new CapturedOutput(),
    };
    this.files = new MemoryFileSystem(files, 1 << 20);
    const clock = createClock(1, () => this.instructions);
    const defaults = { args: ['program'], variables: {}, clock, random: createRandom(1) };
    const environment = { console: this.console, files: this.files, ...defaults, ...rest };
    this.process = new LinuxProcess(parseElf(elf), this.memory, environment, abi, this.port);
  }

  stop() {}

  get stdout() {
    return textOf(this.console.stdout.bytes());
  }

  /** Makes an o32 call, by name or number. Strings and arrays of words go by pointer. Returns the result or the error's name. */
  call(name, ...args) {
    const { gpr, abi } = this;
    let free = STRINGS;
    const words = args.map((arg) => {
      if (typeof arg === 'number') return arg;
      const bytes = typeof arg === 'string' ? bytesOf(`${arg}\0`) : this.process.user.encodeIntegers(arg);
      this.memory.poke(free, bytes);
      return (free += bytes.length) - bytes.length;
    });
    gpr.fill(0);
    gpr[V0] = typeof name === 'number' ? name : Number(keyOf(abi.calls, name));
    gpr.set(words.slice(0, 4), A0);
    gpr[SP] = this.stack;
    if (words.length > 4) this.memory.poke(gpr[SP] + 16, this.process.user.encodeIntegers(words.slice(4)));
    this.port.serve(this.process, 0);
    return this.resume();
  }

  /** Lets the scheduler act, and returns the result that the running thread has from its last call. */
  resume() {
    const { gpr, abi } = this;
    this.process.scheduler.advance();
    return gpr[A3] ? keyOf(abi.errors, gpr[V0]) : gpr[V0];
  }

  text(address, length) {
    return textOf(length === undefined ? this.memory.readString(address, 4096) : this.memory.read(address, length));
  }

  words(address, count, size) {
    return this.process.user.readIntegers(address, count, size).map(Number);
  }
}

function keyOf(table, value) {
  const key = Object.keys(table).find((candidate) => table[candidate] === value);
  if (key === undefined) throw new Error(`${value} is not in the ABI`);
  return key;
}
