// Input for a guest that waits to be interrupted. What is typed ahead is kept until it would not be lost.

import { isBiosVector } from './bios/rom.js';
import type { Board } from './board.js';
import { Irq } from './devices/pic.js';
import { CLOCKS_PER_MS } from './time.js';

const KEYBOARD_VECTOR = 9;

/** Before an offer. The first comes after the timer's first tick, as a person's key would. */
const PAUSE = {
  first: 60 * CLOCKS_PER_MS,
  taken: 2 * CLOCKS_PER_MS,
  declined: 10 * CLOCKS_PER_MS,
  longest: 1000 * CLOCKS_PER_MS,
};

export class InputOffers {
  state = { next: PAUSE.first, lastInterest: 0 };

  constructor(
    private readonly board: Board,
    /** Keys go to the guest as they are pressed, whatever it is doing. */
    readonly isInteractive: boolean,
  ) {}

  /** IRQ 1 goes to the guest's own code. */
  get hasKeyboardHandler(): boolean {
    const { cpu, processor } = this.board;
    return cpu.mode !== 'real' || !isBiosVector(processor.memory, KEYBOARD_VECTOR);
  }

  /** The time for `offer`, or Infinity. */
  get next(): number {
    const { keyboard, serial, typist } = this.board;
    const isWanted = this.isInteractive || keyboard.canInterrupt || serial.isListening;
    return isWanted && !typist.isUsedUp ? this.state.next : Infinity;
  }

  /** Input that is still to come could end a `hlt`. */
  get canWake(): boolean {
    const { pic, typist, keyboard, serial } = this.board;
    const byKeyboard = keyboard.canInterrupt && pic.wouldPass(Irq.Keyboard) && typist.serves('keyboard');
    const bySerial = serial.isListening && pic.wouldPass(Irq.Serial) && typist.serves('serial');
    return (byKeyboard || bySerial) && !typist.isUsedUp;
  }

  /** `isAwaited` if nothing else can wake the processor. May throw Blocked. */
  offer(isAwaited: boolean): void {
    const { state, isInteractive } = this;
    const { keyboard, serial, cpu, time } = this.board;
    const isForKeyboard = cpu.interruptsEnabled && keyboard.canInterrupt && (isAwaited || this.hasKeyboardHandler);
    const isForSerial = cpu.interruptsEnabled && serial.isListening;
    const isTyped = isForKeyboard || (isInteractive && !isForSerial && !serial.isPolled);
    const isTaken = (isTyped && keyboard.type()) || (isForSerial && serial.receive());
    if (isTaken || isInteractive) state.lastInterest = time.now;
    // Each offer ends a slice, so a guest that keeps declining gets ever fewer.
    const pause = Math.min(PAUSE.declined + Math.floor((time.now - state.lastInterest) / 8), PAUSE.longest);
    state.next = time.now + (isTaken ? PAUSE.taken : pause);
  }
}
