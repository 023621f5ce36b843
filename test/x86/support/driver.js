// A Linux program that runs cases. For each it loads a state, jumps to the case's code, and writes the state out.

import { absolute, code, fullWidth, littleEndian } from './bytes.js';
import { executable } from './elf.js';
import { placed } from './encoding.js';
import { SAVED_PC, SIGNAL_STACK, catchFaults, systemCall } from './signals.js';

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

const CODE = 0x100000;
const CASES = 0x10000000;

/** In 32-bit mode, 16-bit addresses reach all of this. The window straddles two pages. */
export function layoutOf(bits) {
  const text = bits === 64 ? 0x20000 : 0x4000;
  const data = text + 4 * PAGE;
  const window = data + PAGE - WINDOW_SIZE / 2;
  const [start, next, taken, finish, finishPointer] = [0, 2, 4, 5, 7].map((at) => text + 0x100 * at);
  return { text, data, window, state: window - State.window, start, next, taken, finish, finishPointer };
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
  const goTo = (address) => code`b8 ${address} ff e0`;
  const exit = systemCall(bits, [60, 1], 0);
  const handler = code`
    89 ${field(7, State.outcome)}
    8b 82 ${SAVED_PC[bits]} 2b ${at(0, entry)} 89 ${field(0, State.faultAt)}
    ${fullWidth(bits)} c7 82 ${SAVED_PC[bits]} ${layout.finish} c3   ; go on at finish`;

  const parts = {
    start: code`${catchFaults(bits, layout.start, handler)} ${goTo(layout.next)}`,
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
    taken: code`c6 ${field(0, State.outcome)} ${[TAKEN]} ff ${at(4, layout.finishPointer)}`,
    finish: code`
      ${moveRegisters(0x89)}
      bc ${layout.state + State.flags + word} 9c fc   ; pushf / cld
      ${moveSelectors(0x8c)} ${moveImage(0)}
      8b ${at(2, length)} ${systemCall(bits, [1, 4], 1, layout.state + from)}   ; write
      ${goTo(layout.next)}`,
    finishPointer: littleEndian(layout.finish, word),
  };
  const bytes = Buffer.alloc(PAGE);
  for (const [name, part] of Object.entries(parts)) bytes.set(part, layout[name] - layout.text);
  return bytes;
}
