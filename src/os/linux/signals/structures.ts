// The structures that signal calls and the ports' frames share.

import { SystemError } from '../../system-error.js';
import type { LinuxProcess } from '../process.js';
import type { SignalInfo } from './signals.js';

const SS_ONSTACK = 1;
const SS_DISABLE = 2;
const SS_AUTODISARM = 1 << 31;
const MINSIGSTKSZ = 2048;

export interface AlternateStack {
  readonly sp: number;
  /** 0 if there is none. */
  readonly size: number;
  readonly flags: number;
}

export const NO_STACK: AlternateStack = { sp: 0, size: 0, flags: 0 };

export function disarmsItself({ flags }: AlternateStack): boolean {
  return (flags & SS_AUTODISARM) !== 0;
}

export function isOnStack(stack: AlternateStack, stackPointer: number): boolean {
  return !disarmsItself(stack) && stackPointer > stack.sp && stackPointer <= stack.sp + stack.size;
}

/** The current thread's alternate stack, as a `stack_t`. */
export function encodeStack({ user, abi, thread, port }: LinuxProcess): Uint8Array {
  const stack = thread.alternateStack;
  const state = stack.size === 0 ? SS_DISABLE : isOnStack(stack, port.stackPointer) ? SS_ONSTACK : 0;
  return user.encodeStruct(abi.signalStack, { ...stack, flags: stack.flags | state });
}

export function setStack({ user, abi, thread, port }: LinuxProcess, address: number): void {
  const { sp, size, flags } = user.readStruct(address, abi.signalStack);
  const mode = Number(flags) & ~SS_AUTODISARM;
  if (isOnStack(thread.alternateStack, port.stackPointer)) throw new SystemError('EPERM');
  if (mode > SS_DISABLE) throw new SystemError('EINVAL');
  if (mode !== SS_DISABLE && size < MINSIGSTKSZ) throw new SystemError('ENOMEM');
  thread.alternateStack =
    mode === SS_DISABLE ? NO_STACK : { sp: Number(sp), size: Number(size), flags: Number(flags) & SS_AUTODISARM };
}

/** For `sigreturn`, which leaves the stack as it is if the frame's is not acceptable. */
export function restoreStack(process: LinuxProcess, address: number): void {
  try {
    setStack(process, address);
  } catch (error) {
    if (!(error instanceof SystemError) || error.code === 'EFAULT') throw error;
  }
}

/** A set is an array of words, the lowest signals first in either byte order. */
export function readSet({ user, abi }: LinuxProcess, address: number): bigint {
  const words = user.readIntegers(address, abi.signalSetSize / abi.wordSize);
  return words.reduceRight((set, word) => (set << BigInt(8 * abi.wordSize)) | word, 0n);
}

export function encodeSet({ user, abi }: LinuxProcess, set: bigint): Uint8Array {
  const length = abi.signalSetSize / abi.wordSize;
  return user.encodeIntegers(Array.from({ length }, (_, i) => set >> BigInt(8 * abi.wordSize * i)));
}

export function checkSetSize({ abi }: LinuxProcess, size: number): void {
  if (size !== abi.signalSetSize) throw new SystemError('EINVAL');
}

/** A `siginfo_t`. */
export function encodeInfo(process: LinuxProcess, info: SignalInfo): Uint8Array {
  const { user, abi } = process;
  const { signal, code, address, source = [0, 0], value = 0n } = info;
  const bytes = user.encodeStruct(abi.siginfo, { signo: signal, code });
  const at = detailsOffset(process);
  bytes.set(address === undefined ? user.encodeIntegers(source, 4) : user.encodeIntegers([address]), at);
  bytes.set(user.encodeIntegers([value]), at + 8);
  return bytes;
}

export function readInfo(process: LinuxProcess, signal: number, address: number): SignalInfo {
  const { user, abi } = process;
  const code = Number(user.readStruct(address, abi.siginfo).code) | 0;
  const at = address + detailsOffset(process);
  return { signal, code, source: [user.readInt(at), user.readInt(at + 4)], value: user.readIntegers(at + 8, 1)[0] };
}

/** The union follows three ints, at a word's alignment. */
function detailsOffset({ abi }: LinuxProcess): number {
  return 8 + abi.wordSize;
}
