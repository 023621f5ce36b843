// The host side of assembly/ir-guest.ts.

import asc from 'assemblyscript/asc';
import { Op } from '../../assembly/ir/ops.js';
import { FLOAT_ENVIRONMENT, Trap } from '../../assembly/layout.js';
import { openThreadCompiler } from '../../src/jit/node/services.js';
import { Translator } from '../../src/jit/translator.js';
import { Rights } from '../../src/machine/guest-memory.js';
import { Machine } from '../../src/machine/machine.js';
import { Processor } from '../../src/machine/processor.js';
import { createClock } from '../../src/os/clock.js';

export const REGISTER_BYTES = 128;
/** The code straddles a page boundary, and the pages that it is on hold data too. */
export const CODE = 0x1f00;
export const PAGE_TABLE = 0x8000;
export const MEMORY_SIZE = 0x9000;
export const DEVICE = 0xa000;
const CONSTANT = 0xffff;

export async function buildIrCore() {
  let binary;
  const writeFile = (_, contents) => void (binary = contents);
  const { error, stderr } = await asc.main(
    ['test/engine/assembly/ir-guest.ts', '--target', 'none', '-o', 'core.wasm', '-O1'],
    { writeFile },
  );
  if (error) throw new Error(stderr.toString());
  return new WebAssembly.Module(binary);
}

export const lengthOf = ({ sources = [], padding = 0 }) =>
  (sources.some((source) => typeof source === 'bigint') ? 24 : 16) + padding;

/** A source is a register's offset, or a bigint; all of an instruction's constants are its first. */
export function encode(instruction) {
  const { op, flags = 0, d = 0, sources = [], immediate = 0, paged = false } = instruction;
  const bytes = Buffer.alloc(lengthOf(instruction));
  bytes.set([op, flags, bytes.length, paged]);
  [d, ...sources].forEach((operand, index) =>
    bytes.writeUInt16LE(typeof operand === 'bigint' ? CONSTANT : operand, 4 + 2 * index),
  );
  bytes.writeInt32LE(immediate | 0, 12);
  const constant = sources.find((source) => typeof source === 'bigint');
  if (constant !== undefined) bytes.writeBigUInt64LE(BigInt.asUintN(64, constant), 16);
  return bytes;
}

/**
 * Runs the instructions, then back to the first. A trap is logged and skipped. Returns all that the run did.
 * `restarts` has, by the index of a limit, other registers to go on with; the float environment is then set again too.
 */
export async function runIr(core, engine, settings) {
  const { instructions, registers, floatEnvironment = 0, data = [], limits, restarts = [] } = settings;
  const processor = new Processor(core, 0x10000, Infinity);
  const { memory } = processor;
  const log = [];
  const note = (...event) => log.push([processor.instructions, processor.pc, ...event].join(' '));
  memory.map(0, MEMORY_SIZE, Rights.Read | Rights.Write | Rights.Execute);
  memory.mapDevice(DEVICE, 4096, {
    read: (address, size) => BigInt(note('read', address, size)) * 0x0123456789abcdn,
    write: (address, size, value) => (note('write', address, size, value), processor.stop(), true),
  });
  for (const [address, bytes] of data) memory.poke(address, bytes);
  memory.poke(CODE, Buffer.concat([...instructions, { op: Op.Jump, immediate: CODE }].map(encode)));
  const startWith = (bytes) => {
    processor.core.bytes.set(bytes);
    processor.core.setWord(FLOAT_ENVIRONMENT, floatEnvironment);
  };
  startWith(registers);
  processor.pc = CODE;

  const system = {
    nextEvent: Infinity,
    serve: (kind) => note('service', kind),
    trap(kind, address) {
      note('trap', kind, kind < Trap.FirstOfGuest ? address : '');
      processor.pc += memory.peek(processor.pc + 2, 1)[0];
      processor.countInstruction();
    },
    advance() {},
    whereabouts: () => ({}),
    dispose() {},
  };
  const translator = new Translator(processor.core, { engine, eagerness: 2, openCompiler: openThreadCompiler });
  const parts = {
    processor,
    system,
    translator,
    flushOutput() {},
    instructionLimit: Infinity,
    timeLimitMs: Infinity,
    elapsedMs: 0,
  };
  const machine = new Machine({ ...parts, environment: { clock: createClock(0, () => 0) } });
  const stops = [];
  for (const [index, limit] of limits.entries()) {
    if (restarts[index]) startWith(restarts[index]);
    await machine.run({ instructions: limit });
    const bytes = Buffer.from(processor.core.bytes.slice(0, REGISTER_BYTES));
    stops.push({
      pc: processor.pc,
      registers: bytes.toString('hex'),
      floatEnvironment: processor.core.word(FLOAT_ENVIRONMENT),
    });
  }
  const outcome = { stops, log, memory: Buffer.from(memory.peek(0, MEMORY_SIZE)).toString('base64') };
  const { translatedInstructions } = machine.statistics;
  machine.dispose();
  return { outcome, translatedInstructions };
}
