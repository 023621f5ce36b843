// A Linux program that runs cases. For each it loads a state, jumps to the case's code, and writes the state out.

import { absolute, code, fullWidth, littleEndian } from './bytes.js';
import { executable } from './elf.js';
import { placed } from './encoding.js';

const PAGE = 4096;
export const WINDOW_SIZE = 256;
/** For `fxsave` and `fxrstor`. */
export const LARGE_WINDOW_SIZE = 704;

/** Offsets in a state. One without an `fxsave` image starts at `entry`. */
export const State = {
  image: 0,
  entry: 512,
  outcome: 516,
  flags: 520,
  selectors: 528,
  faultAt: 536,
  gpr: 544,
  window: 672,
};
export const SELECTOR_NAMES = ['es', 'ds', 'fs', 'gs'];
const SELECTOR_NUMBERS = [0, 3, 4, 5];

/** An outcome is 0, this if a branch was taken, or a signal. */
export const TAKEN = 100;
/** SIGILL, SIGTRAP, SIGBUS, SIGFPE and SIGSEGV. */
const SIGNALS = [4, 5, 7, 8, 11];
/** SA_SIGINFO, SA_ONSTACK and SA_RESTORER. */
const SIGNAL_FLAGS = 0x0c000004;

const CODE = 0x100000;
const CASES = 0x10000000;
/** Not at a round address, where a random stack pointer might be. */
const SIGNAL_STACK = { address: 0x5a3c000, rights: 'rw', size: 0x10000 };

/** In 32-bit mode, 16-bit addresses reach all of this. The window straddles two pages. */
export function layoutOf(bits) {
  const text = bits === 64 ? 0x20000 : 0x4000;
  const data = text + 4 * PAGE;
  const window = data + PAGE - WINDOW_SIZE / 2;
  const [start, next, taken, finish, handler, restorer, tables] = [0, 1, 3, 4, 6, 7, 8].map((at) => text + 0x100 * at);
  return { text, data, window, state: window - State.window, start, next, taken, finish, handler, restorer, tables };
}

/** A branch of this distance, as a trial's last instruction, counts as taken. */
export const TAKEN_DISTANCE = 5;

/**
 * A trial is `{ encodings, states }`: its instructions run once from each state. A state is a Buffer laid out as
 * `State` says. The program writes the same part of each that `from` leaves.
 */
export function programOf(bits, trials, hasFloats) {
  const layout = layoutOf(bits);
  const from = hasFloats ? State.image : State.entry;
  const text = [];
  const cases = [];
  const jump = (target) => text.push(...code`e9 ${target - (CODE + text.length + 5)}`);
  for (const { encodings, states } of trials) {
    for (const state of states) {
      state.writeUInt32LE(CODE + text.length, State.entry);
      cases.push(Buffer.from(littleEndian(state.length - from, 4)), state.subarray(from));
    }
    for (const encoding of encodings) text.push(...placed(encoding, CODE + text.length));
    jump(layout.finish);
    jump(layout.taken);
  }
  return executable(bits, layout.start, [
    { address: layout.text, rights: 'rx', bytes: driver(bits, layout, from) },
    { address: layout.data, rights: 'rw', bytes: code`${CASES}`, size: 2 * PAGE },
    { address: CODE, rights: 'rx', bytes: text },
    SIGNAL_STACK,
    { address: CASES, rights: 'r', bytes: Buffer.concat([...cases, Buffer.alloc(4)]) },
  ]);
}

function driver(bits, layout, from) {
  const is64 = bits === 64;
  const word = bits / 8;
  const [cursor, length, entry] = [0, 4, 8].map((offset) => layout.data + offset);
  const at = (register, address) => absolute(bits, register, address);
  const field = (register, offset) => at(register, layout.state + offset);
  const moveRegisters = (opcode) =>
    Array.from({ length: is64 ? 16 : 8 }, (_, index) => [
      ...fullWidth(bits, index),
      opcode,
      ...field(index, State.gpr + 8 * index),
    ]).flat();
  const moveSelectors = (opcode) =>
    SELECTOR_NUMBERS.flatMap((segment, index) => [opcode, ...field(segment, State.selectors + 2 * index)]);
  const moveImage = (digit) => (from === State.image ? code`0f ae ${field(digit, State.image)}` : []);
  const [first, second, third, fourth] = is64
    ? [[0xbf], [0xbe], [0xba], [0x41, 0xba]]
    : [[0xbb], [0xb9], [0xba], [0xbe]];
  const call = (number64, number32) => (is64 ? code`b8 ${number64} 0f 05` : code`b8 ${number32} cd 80`);
  const goTo = (address) => code`b8 ${address} ff e0`;
  const exit = code`${first} ${0} ${call(60, 1)}`;
  const action = layout.tables + 32;
  const catchSignal = (signal) =>
    code`${first} ${signal} ${second} ${action} ${third} ${0} ${fourth} ${8} ${call(13, 174)}`;
  const words = (...values) => values.flatMap((value) => littleEndian(value, word));
  /** The saved pc, in the ucontext at rdx. */
  const savedPc = is64 ? 168 : 76;

  const parts = {
    start: code`
      ${first} ${layout.tables} ${second} ${0} ${call(131, 186)}   ; sigaltstack
      ${SIGNALS.flatMap(catchSignal)} ${goTo(layout.next)}`,
    next: code`
      8b ${at(6, cursor)} ad                      ; mov esi, [cursor] / lodsd
      85 c0 75 ${[exit.length]} ${exit}           ; exit if that length is 0
      89 ${at(0, length)} 89 c1                   ; mov [length], eax / mov ecx, eax
      bf ${layout.state + from} f3 a4             ; copy the state into place
      89 ${at(6, cursor)}
      8b ${field(0, State.entry)} 89 ${at(0, entry)}
      ${moveImage(1)} ${moveSelectors(0x8e)}
      bc ${layout.state + State.flags} 9d         ; popf
      ${moveRegisters(0x8b)} ff ${at(4, entry)}   ; jmp [entry]`,
    taken: code`c6 ${field(0, State.outcome)} ${[TAKEN]} ff ${at(4, layout.tables + 64)}`,
    finish: code`
      ${moveRegisters(0x89)}
      bc ${layout.state + State.flags + word} 9c fc   ; pushf / cld
      ${moveSelectors(0x8c)} ${moveImage(0)}
      ${first} ${1} ${second} ${layout.state + from} 8b ${at(2, length)} ${call(1, 4)}
      ${goTo(layout.next)}`,
    handler: code`
      ${is64 ? [] : code`8b 7c 24 04 8b 54 24 0c`}    ; the signal in edi, and the ucontext in edx
      89 ${field(7, State.outcome)}
      8b 82 ${savedPc} 2b ${at(0, entry)} 89 ${field(0, State.faultAt)}
      ${fullWidth(bits)} c7 82 ${savedPc} ${layout.finish} c3`,
    restorer: call(15, 173),
  };
  const bytes = Buffer.alloc(PAGE);
  const put = (address, part) => bytes.set(part, address - layout.text);
  for (const [name, part] of Object.entries(parts)) put(layout[name], part);
  put(layout.tables, words(SIGNAL_STACK.address, 0, SIGNAL_STACK.size));
  put(action, words(layout.handler, SIGNAL_FLAGS, layout.restorer));
  put(layout.tables + 64, words(layout.finish));
  return bytes;
}
