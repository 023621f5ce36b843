import { code, littleEndian } from './bytes.js';

/** SIGILL, SIGTRAP, SIGBUS, SIGFPE and SIGSEGV. */
const SIGNALS = [4, 5, 7, 8, 11];
/** SA_SIGINFO, SA_ONSTACK and SA_RESTORER. */
const SIGNAL_FLAGS = 0x0c000004;

/** A segment. It is not at a round address, where a random stack pointer might be. */
export const SIGNAL_STACK = { address: 0x5a3c000, rights: 'rw', size: 0x10000 };

/** Its offset in a ucontext. */
export const SAVED_PC = { 32: 76, 64: 168 };

/** `mov` to the registers that hold the arguments. */
const ARGUMENTS = { 32: [[0xbb], [0xb9], [0xba], [0xbe]], 64: [[0xbf], [0xbe], [0xba], [0x41, 0xba]] };

export function systemCall(bits, [number64, number32], ...values) {
  const moves = values.flatMap((value, index) => code`${ARGUMENTS[bits][index]} ${value}`);
  return bits === 64 ? code`${moves} b8 ${number64} 0f 05` : code`${moves} b8 ${number32} cd 80`;
}

/** Code for `address` that installs `handler`, which gets the signal in edi and the ucontext in edx, and returns. */
export function catchFaults(bits, address, handler) {
  const words = (...values) => values.flatMap((value) => littleEndian(value, bits / 8));
  const restorer = systemCall(bits, [15, 173]);
  const [stack, action, start] = [5, 5 + (3 * bits) / 8, 13 + (6 * bits) / 8].map((offset) => address + offset);
  const skipped = code`
    ${words(SIGNAL_STACK.address, 0, SIGNAL_STACK.size)}
    ${words(start + restorer.length, SIGNAL_FLAGS, start)} ${0} ${0}
    ${restorer}
    ${bits === 64 ? [] : code`8b 7c 24 04 8b 54 24 0c`} ${handler}`;
  return code`
    e9 ${skipped.length} ${skipped}
    ${systemCall(bits, [131, 186], stack, 0)}   ; sigaltstack
    ${SIGNALS.flatMap((signal) => systemCall(bits, [13, 174], signal, action, 0, 8))}   ; rt_sigaction`;
}
