import { NS_PER_MS } from '../../../os/clock.js';
import { SystemError, type OpenFlags } from '../../../os/files/file-system.js';
import { MAX_PATH_LENGTH, decodePath } from '../../../os/files/path.js';
import { unlessFailing } from '../../../os/system-error.js';
import { Gpr } from '../cpu.js';
import { CallFailure, type CallContext, type SystemCall } from './call-context.js';
import { CONSOLE_CALLS } from './console-calls.js';
import { JavaRandom } from './java-random.js';

const MAX_GENERATORS = 65_536;
const DIALOGS = { first: 50, last: 59 };

/** SPIM passes a program's flags to its host, and these are Linux's on x86. */
enum SpimOpen {
  Access = 3,
  ReadOnly = 0,
  WriteOnly = 1,
  Create = 0x40,
  Exclusive = 0x80,
  Truncate = 0x200,
  Append = 0x400,
}

const MARS_OPEN: Record<number, OpenFlags | undefined> = {
  0: { read: true },
  1: { write: true, create: true, truncate: true },
  9: { write: true, create: true, append: true },
};

function openFlags({ mars, gpr }: CallContext): OpenFlags {
  const flags = gpr[Gpr.A1];
  const marsFlags = MARS_OPEN[flags];
  if (mars && !marsFlags) throw new SystemError('EINVAL');
  // Bit 3 means nothing to Linux, so 9 can only be MARS's way to append.
  if (marsFlags && (mars || marsFlags.append)) return marsFlags;
  const has = (bit: SpimOpen): boolean => (flags & bit) !== 0;
  return {
    read: (flags & SpimOpen.Access) !== SpimOpen.WriteOnly,
    write: (flags & SpimOpen.Access) !== SpimOpen.ReadOnly,
    create: has(SpimOpen.Create),
    exclusive: has(SpimOpen.Exclusive),
    truncate: has(SpimOpen.Truncate),
    append: has(SpimOpen.Append),
  };
}

function orMinusOne(work: () => number): number {
  return unlessFailing(work) ?? -1;
}

function open(call: CallContext): number {
  const path = decodePath(call.memory.readString(call.cpu.address(Gpr.A0), MAX_PATH_LENGTH));
  return call.descriptors.open(path, openFlags(call));
}

function read({ gpr, cpu, memory, descriptors }: CallContext): number {
  if (gpr[Gpr.A2] < 0) return -1;
  const bytes = descriptors.read(gpr[Gpr.A0], gpr[Gpr.A2]);
  memory.write(cpu.address(Gpr.A1), bytes);
  return bytes.length;
}

function write({ gpr, cpu, memory, descriptors }: CallContext): number {
  if (gpr[Gpr.A2] < 0) return -1;
  return descriptors.get(gpr[Gpr.A0]).write(memory.read(cpu.address(Gpr.A1), gpr[Gpr.A2]));
}

function close(call: CallContext): void {
  const result = orMinusOne(() => (call.descriptors.close(call.gpr[Gpr.A0]), 0));
  if (!call.mars) call.result = result;
}

function sbrk(call: CallContext): void {
  const bytes = call.gpr[Gpr.A0];
  const block = bytes < 0 ? undefined : call.map.extendData(bytes);
  if (block === undefined)
    throw new CallFailure(`sbrk of ${bytes} bytes: ${bytes < 0 ? 'it is negative' : 'the heap is full'}`);
  call.result = block;
}

function time({ gpr, environment, skippedMs }: CallContext): void {
  const milliseconds = Number(environment.clock.now() / NS_PER_MS) + skippedMs;
  gpr[Gpr.A0] = milliseconds;
  gpr[Gpr.A1] = milliseconds / 2 ** 32;
}

/** A pause is for someone who is watching. */
function sleep(call: CallContext): void {
  const milliseconds = Math.max(call.gpr[Gpr.A0], 0);
  const { clock, console } = call.environment;
  if (console.stdout.isTerminal) clock.sleep(BigInt(milliseconds) * NS_PER_MS);
  else call.skippedMs += milliseconds;
}

function seedGenerator({ generators, gpr }: CallContext, seed: bigint): JavaRandom {
  if (generators.size === MAX_GENERATORS && !generators.has(gpr[Gpr.A0])) {
    throw new CallFailure(
      `the program uses more than ${MAX_GENERATORS} random generators: $a0 is the generator's number`,
    );
  }
  const seeded = new JavaRandom(seed);
  generators.set(gpr[Gpr.A0], seeded);
  return seeded;
}

function generator(call: CallContext): JavaRandom {
  const known = call.generators.get(call.gpr[Gpr.A0]);
  if (known) return known;
  const seed = new BigUint64Array(1);
  call.environment.random.fillCheaply(new Uint8Array(seed.buffer));
  return seedGenerator(call, seed[0]);
}

function randomBelow(call: CallContext): void {
  const bound = call.gpr[Gpr.A1];
  if (bound <= 0) throw new CallFailure(`the bound of a random number must be positive, but $a1 is ${bound}`);
  call.gpr[Gpr.A0] = generator(call).below(bound);
}

const playNote: SystemCall = () => {};

const CALLS: Record<number, SystemCall | undefined> = {
  ...CONSOLE_CALLS,
  9: sbrk,
  10: (call) => (call.exitCode = 0),
  13: (call) => (call.result = orMinusOne(() => open(call))),
  14: (call) => (call.result = orMinusOne(() => read(call))),
  15: (call) => (call.result = orMinusOne(() => write(call))),
  16: close,
  17: (call) => (call.exitCode = call.gpr[Gpr.A0] & 255),
  30: time,
  31: playNote,
  32: sleep,
  33: playNote,
  40: (call) => seedGenerator(call, BigInt(call.gpr[Gpr.A1])),
  41: (call) => (call.gpr[Gpr.A0] = generator(call).next(32)),
  42: randomBelow,
  43: (call) => call.setFloatResult(generator(call).float(), false),
  44: (call) => call.setFloatResult(generator(call).double(), true),
};

/** Of SPIM's calls, from 1 on. */
const NAMES = `print_int print_float print_double print_string read_int read_float read_double read_string sbrk exit
  print_char read_char open read write close exit2`.split(/\s+/);

export function nameOfCall(number: number): string | undefined {
  return NAMES[number - 1];
}

/** Throws CallFailure, AccessError for a bad buffer, and whatever the console throws. */
export function serveSystemCall(call: CallContext): void {
  const number = call.gpr[Gpr.V0];
  const serve = CALLS[number];
  if (serve) return serve(call);
  const isDialog = number >= DIALOGS.first && number <= DIALOGS.last;
  throw new CallFailure(
    isDialog
      ? `system call ${number} opens a dialog box, and there is no screen for it`
      : `unknown system call ${number} in $v0`,
  );
}
