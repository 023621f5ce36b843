// A Linux runtime has no tables of its own. Numbers and layouts come from the port's ABI, and whatever a call always
// answers comes from making that call of the host, on the loaded process.

import { Call } from '../../../assembly/standalone/linux/call.js';
import type { CallArguments, LinuxAbi } from '../../os/linux/abi.js';
import { LOWEST_MAPPING } from '../../os/linux/address-space.js';
import { CALLS } from '../../os/linux/calls/index.js';
import { RESOURCE_COUNT } from '../../os/linux/calls/limits.js';
import { AT_EMPTY_PATH, STATX_BASIC_STATS } from '../../os/linux/calls/status.js';
import { PROCESS_ID, TICKS_PER_SECOND } from '../../os/linux/identity.js';
import { Auxiliary } from '../../os/linux/initial-stack.js';
import type { LinuxProcess } from '../../os/linux/process.js';
import { deathBy, isHarmless, labelOf } from '../../os/linux/signals/names.js';
import { SystemError } from '../../os/system-error.js';
import type { Constant } from '../data.js';
import type { CodeHints } from '../target.js';

/** Calls whose arguments do not matter to a process that has one thread, and runs no handler. */
const CONSTANT_RESULTS: Record<string, number | undefined> = {
  gettid: PROCESS_ID,
  set_tid_address: PROCESS_ID,
  set_robust_list: 0,
  sched_yield: 0,
  sigaltstack: 0,
  cacheflush: 0,
};

/** The ports serve these themselves, so they are not among CALLS. */
const PORTS_CALLS = ['sigaction', 'sigprocmask', 'signal', 'socketcall', 'get_thread_area'];

/** In the environment of src/compile/index.ts. */
const [PIPE, TERMINAL] = [1, 2];

const SCRATCH_SIZE = 1024;
const UNWRITTEN = 0xa5;

export function linuxHints({ program: { elf, bias }, abi }: LinuxProcess, alignment: number): CodeHints {
  const ranges = elf.code().map(({ address, bytes }) => [address + bias, address + bias + bytes.length]);
  const isInCode = (address: number): boolean => ranges.some(([start, end]) => address >= start && address < end);
  return {
    mayBeCode: (address) => address % alignment === 0 && isInCode(address),
    mayHoldPointer: (address) => address % abi.wordSize === 0 && !isInCode(address),
    pointerSize: abi.wordSize,
    bigEndian: abi.bigEndian,
    bias,
  };
}

/** A CallRecord for each number, from the first. `isServed` may leave out some that the runtime has. */
export function callRecords(abi: LinuxAbi, isServed = (_: Call): boolean => true): Constant {
  const numbers = Object.keys(abi.calls).map(Number);
  return Array.from({ length: numbers.at(-1)! + 1 - numbers[0] }, (_, index) => {
    const name = abi.calls[numbers[0] + index] ?? '';
    const call = callNamed(name);
    if (call !== undefined) return [isServed(call) ? call : Call.Lacking, 0, name];
    const result = CONSTANT_RESULTS[name] ?? constantResult(abi, name);
    return [result === undefined ? Call.Lacking : Call.Constant, result ?? 0, name];
  });
}

/** The host's aliases are one function under several names. */
function callNamed(name: string): Call | undefined {
  const names = Object.keys(Call) as (keyof typeof Call)[];
  const found = names.find((own) => own === name) ?? names.find((own) => CALLS[name] && CALLS[own] === CALLS[name]);
  return found && Call[found];
}

/** The host's result, if its call takes no arguments, not even the process. */
function constantResult({ errors }: LinuxAbi, name: string): number | undefined {
  const call = CALLS[name] as (() => unknown) | undefined;
  if (!call) return PORTS_CALLS.includes(name) ? undefined : -errors.ENOSYS;
  try {
    const result = call.length === 0 ? call() : undefined;
    return typeof result === 'number' ? result : undefined;
  } catch (error) {
    if (error instanceof SystemError) return -errors[error.code];
    throw error;
  }
}

export function linuxConstants(process: LinuxProcess): Record<string, Constant> {
  const { abi, space } = process;
  const signals = Array.from({ length: 8 * abi.signalSetSize }, (_, index) => {
    const { message, signal } = deathBy(abi, index + 1);
    return [labelOf(abi, index + 1), isHarmless(abi, index + 1) ? '' : message, signal!, 0, false];
  });
  return {
    ...abi.errors,
    ...abi.mmap,
    ...abi.ioctl,
    ...abi.signals,
    ...abi.signalConstants,
    ...initialStack(process),
    ...fixedAnswers(process),
    PROCESS_ID,
    TICKS_PER_SECOND,
    LOWEST_MAPPING,
    WORD_SIZE: abi.wordSize,
    CALLS: callRecords(abi),
    FIRST_CALL: Number(Object.keys(abi.calls)[0]),
    SIGNALS: signals,
    SIGNAL_SET_SIZE: abi.signalSetSize,
    SIGACTION_SIZE: abi.sigaction.size,
    HANDLER_OFFSET: abi.sigaction.fields.handler[0],
    HEAP_START: space.moveBreak(0, () => undefined),
    GUARD_START: space.guard.start,
    STACK_START: space.stack.start,
    STACK_END: space.stack.end,
    READ_IMPLIES_EXECUTE: space.readImpliesExecute,
  };
}

function initialStack({ stackPointer, abi: { wordSize }, user, memory }: LinuxProcess): Record<string, Constant> {
  // After argc, the program's name, and the nulls that end the arguments and the environment.
  const start = stackPointer + 4 * wordSize;
  const entries = new Map<number, number>();
  while (!entries.has(Auxiliary.Null)) {
    const [type, value] = user.readIntegers(start + 2 * wordSize * entries.size, 2).map(Number);
    entries.set(type, value);
  }
  return {
    LOADED_STACK: stackPointer,
    AUXILIARY_VECTOR: memory.read(start, 2 * wordSize * entries.size).slice(),
    RANDOM_BYTES_AT: entries.get(Auxiliary.Random)!,
  };
}

function fixedAnswers(process: LinuxProcess): Record<string, Constant> {
  const { memory, space, abi } = process;
  const out = space.stack.start;
  const emptyPath = out + SCRATCH_SIZE;
  const answer = (name: string, ...values: number[]): Uint8Array => {
    memory.write(out, new Uint8Array(SCRATCH_SIZE).fill(UNWRITTEN));
    CALLS[name]!(process, argumentsOf(values));
    const bytes = memory.read(out, SCRATCH_SIZE);
    return bytes.slice(0, bytes.findLastIndex((byte) => byte !== UNWRITTEN) + 1);
  };
  const resources = Array.from({ length: RESOURCE_COUNT }, (_, resource) => resource);
  return {
    UNAME: answer('uname', out),
    SYSINFO: answer('sysinfo', out),
    AFFINITY: answer('sched_getaffinity', 0, SCRATCH_SIZE, out),
    TERMIOS: answer('ioctl', TERMINAL, abi.ioctl.TCGETS, out),
    TERMINAL_SIZE: answer('ioctl', TERMINAL, abi.ioctl.TIOCGWINSZ, out),
    LIMITS: resources.map((resource) => answer('getrlimit', resource, out)),
    LIMITS64: resources.map((resource) => answer('prlimit64', 0, resource, 0, out)),
    STAT: [PIPE, TERMINAL].map((fd) => answer('fstat', fd, out)),
    STAT64: [PIPE, TERMINAL].map((fd) => answer('fstat64', fd, out)),
    STATX: [PIPE, TERMINAL].map((fd) => answer('statx', fd, emptyPath, AT_EMPTY_PATH, STATX_BASIC_STATS, out)),
  };
}

function argumentsOf(values: number[]): CallArguments {
  let taken = 0;
  const next = (): number => values[taken++];
  return { int: next, long: next, word: next, int64: next, rewind: () => void (taken = 0) };
}
