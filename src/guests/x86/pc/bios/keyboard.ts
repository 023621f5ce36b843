// IRQ 1 and int 16h. A key is a word: its scan code above its character.

import type { Board } from '../board.js';
import { EXTENDED, KEYPAD, Key, PLAIN, RELEASED, SHIFTED } from '../devices/keys.js';
import { CLOCKS_PER_MS } from '../time.js';
import type { Call, Service, Services } from './call.js';
import { DATA_AREA, Variable, type DataArea } from './data-area.js';

const SHIFT = { right: 1, left: 2, either: 3, control: 4, alt: 8, capsLock: 0x40 };
const SHIFT_KEYS: Record<number, number | undefined> = {
  [Key.RightShift]: SHIFT.right,
  [Key.LeftShift]: SHIFT.left,
  [Key.Control]: SHIFT.control,
  [Key.Alt]: SHIFT.alt,
};
const FLAGS = { afterExtended: 2, enhanced: 0x10 };
/** A key may be there without an interrupt, if the guest has masked them. */
const RETRY_CLOCKS = 20 * CLOCKS_PER_MS;
const [FIRST_KEY, KEYS_END] = [Variable.Keys - DATA_AREA, Variable.KeysEnd - DATA_AREA];

export class BiosKeyboard {
  constructor(
    private readonly board: Board,
    private readonly data: DataArea,
  ) {}

  private readonly read =
    (isEnhanced: boolean): Service =>
    (call) => {
      const key = this.wait(call);
      if (key !== undefined) call.ax = isEnhanced ? key : plain(key);
    };

  private readonly look =
    (isEnhanced: boolean): Service =>
    (call) => {
      const key = this.peek();
      if (key !== undefined) call.ax = isEnhanced ? key : plain(key);
      call.zero = key === undefined;
    };

  readonly services: Services = {
    0x00: this.read(false),
    0x01: this.look(false),
    0x02: (call) => (call.al = this.data.get(Variable.ShiftFlags)),
    // The rate at which a held key repeats.
    0x03: () => undefined,
    0x05: (call) => (call.al = this.store(call.cx) ? 0 : 1),
    0x10: this.read(true),
    0x11: this.look(true),
    0x12: (call) => {
      const flags = this.data.get(Variable.ShiftFlags);
      // Control and Alt are the left ones.
      call.ax = ((flags & (SHIFT.control | SHIFT.alt)) << 6) | flags;
    },
  };

  initialise(): void {
    for (const pointer of [Variable.KeysHead, Variable.KeysTail, Variable.KeysStartPointer])
      this.data.set(pointer, FIRST_KEY, 2);
    this.data.set(Variable.KeysEndPointer, KEYS_END, 2);
    this.data.set(Variable.KeyboardFlags, FLAGS.enhanced);
  }

  /** A handler that has read the code and passes it on finds it still there. */
  interrupt(): void {
    const { keyboard, input } = this.board;
    if (keyboard.hasByte || input.hasKeyboardHandler) this.translate(keyboard.take());
  }

  /** Unless the guest handles IRQ 1 itself, the next key is typed at once. May throw Blocked. */
  peek(): number | undefined {
    const { board, data } = this;
    const { keyboard, typist } = board;
    board.noticeTime();
    while (this.isEmpty && !(board.input.hasKeyboardHandler && keyboard.canInterrupt)) {
      const code = keyboard.hasByte ? keyboard.take() : typist.nextCode();
      if (code === undefined) break;
      this.translate(code);
    }
    return this.isEmpty ? undefined : data.get(DATA_AREA + data.get(Variable.KeysHead), 2);
  }

  take(): number | undefined {
    const key = this.peek();
    if (key !== undefined) this.data.set(Variable.KeysHead, after(this.data.get(Variable.KeysHead)), 2);
    return key;
  }

  /** No key will ever come. */
  get isUsedUp(): boolean {
    const { typist, keyboard } = this.board;
    return this.isEmpty && !keyboard.hasByte && (typist.isUsedUp || !typist.serves('keyboard'));
  }

  /** Without a key, it has ended the run, or arranged for the call to be made again. */
  wait(call: Call): number | undefined {
    const { board } = this;
    const key = this.take();
    if (key !== undefined) return key;
    if (this.isUsedUp) return void board.powerOff(0);
    // Time goes on while a person thinks, but not while a pipe fills.
    if (!board.input.isInteractive) board.typist.wait();
    call.repeatLater(
      board.input.isInteractive || board.input.hasKeyboardHandler ? board.time.now + RETRY_CLOCKS : board.time.now,
    );
    return undefined;
  }

  private get isEmpty(): boolean {
    return this.data.get(Variable.KeysHead) === this.data.get(Variable.KeysTail);
  }

  private store(key: number): boolean {
    const { data } = this;
    const tail = data.get(Variable.KeysTail);
    if (after(tail) === data.get(Variable.KeysHead)) return false;
    data.set(DATA_AREA + tail, key, 2);
    data.set(Variable.KeysTail, after(tail), 2);
    return true;
  }

  private translate(code: number): void {
    const { data } = this;
    const isExtended = (data.get(Variable.KeyboardFlags) & FLAGS.afterExtended) !== 0;
    data.set(Variable.KeyboardFlags, FLAGS.enhanced | (code === EXTENDED ? FLAGS.afterExtended : 0));
    const shifts = data.get(Variable.ShiftFlags);
    const bit = SHIFT_KEYS[code & ~RELEASED];
    const number = data.get(Variable.KeypadNumber);
    if (bit) data.set(Variable.ShiftFlags, code & RELEASED ? shifts & ~bit : shifts | bit);
    if (code === (Key.Alt | RELEASED) && number !== 0) {
      this.store(number);
      data.set(Variable.KeypadNumber, 0);
    }
    if (bit || code & RELEASED) return;
    if (isExtended) this.store((code << 8) | EXTENDED);
    else if (shifts & SHIFT.alt && KEYPAD.includes(code))
      data.set(Variable.KeypadNumber, 10 * number + KEYPAD.indexOf(code));
    else if (code === Key.F11 || code === Key.F12) this.store((code - Key.F11 + 0x85) << 8);
    else this.store((code << 8) | characterOf(code, shifts));
  }
}

function after(offset: number): number {
  return offset + 2 >= KEYS_END ? FIRST_KEY : offset + 2;
}

/** As the functions that are older than the separate arrow keys give it. */
export function plain(key: number): number {
  return key > 0xff && (key & 0xff) === EXTENDED ? key & 0xff00 : key;
}

function characterOf(key: Key, shifts: number): number {
  const [lower, upper] = [PLAIN.charCodeAt(key) || 0, SHIFTED.charCodeAt(key) || 0];
  if (shifts & SHIFT.alt) return 0;
  if (shifts & SHIFT.control) {
    if (key === Key.Backspace) return 0x7f;
    return ([lower, upper].find((character) => character >= 0x40 && character < 0x60) ?? 0) & 0x1f;
  }
  const isLetter = upper >= 0x41 && upper <= 0x5a;
  return Boolean(shifts & SHIFT.either) !== (isLetter && Boolean(shifts & SHIFT.capsLock)) ? upper : lower;
}
