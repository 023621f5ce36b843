// The 8042, with a keyboard, and a mouse that never moves.

import { hex } from '../numbers.js';
import { CLOCKS_PER_MS, type VirtualTime } from '../time.js';
import { EXTENDED, inSet2, Key, RELEASED } from './keys.js';
import { Irq, type InterruptControllers } from './pic.js';
import type { PortDevice } from './ports.js';
import type { Typist } from './typist.js';
import type { Wiring } from './wiring.js';

const KEYBOARD_DATA = 0x60;
export const KEYBOARD_PORTS = [KEYBOARD_DATA, 0x64];

const STATUS = { outputFull: 1, always: 0x14, wasCommand: 8, fromMouse: 0x20 };
const CONFIG = { keyboardIrq: 1, mouseIrq: 2, keyboardOff: 0x10, mouseOff: 0x20, translates: 0x40 };
const OUTPUT_PORT = { notReset: 1, a20: 2, always: 0xcc };

enum Command {
  ReadConfig = 0x20,
  WriteConfig = 0x60,
  DisableMouse = 0xa7,
  EnableMouse = 0xa8,
  TestMousePort = 0xa9,
  SelfTest = 0xaa,
  TestKeyboardPort = 0xab,
  DisableKeyboard = 0xad,
  EnableKeyboard = 0xae,
  ReadInputPort = 0xc0,
  ReadOutputPort = 0xd0,
  WriteOutputPort = 0xd1,
  EchoAsKeyboard = 0xd2,
  EchoAsMouse = 0xd3,
  WriteToMouse = 0xd4,
  DisableA20 = 0xdd,
  EnableA20 = 0xdf,
  FirstPulse = 0xf0,
}

/** What the keyboard and the mouse take. */
enum Request {
  SetResolution = 0xe8,
  MouseStatus = 0xe9,
  SetLights = 0xed,
  Echo = 0xee,
  CodeSet = 0xf0,
  Identify = 0xf2,
  SetRate = 0xf3,
  Disable = 0xf5,
  Reset = 0xff,
}

const [ACKNOWLEDGE, RESEND, TEST_PASSED, CONTROLLER_PASSED] = [0xfa, 0xfe, 0xaa, 0x55];
/** Added to a byte in the queue. */
const OF_MOUSE = 0x100;
const MAX_QUEUED = 16;

/** Between scan codes. A program gets longer to deal with a line, and to see that a person holds a key. */
const PAUSE = { code: 2 * CLOCKS_PER_MS, write: 10 * CLOCKS_PER_MS, long: 50 * CLOCKS_PER_MS };

/** A program that reads the ports this often without a write is waiting for a key, and not clearing the buffer. */
const POLLS_OF_A_READER = 32;

export class Keyboard implements PortDevice {
  state = {
    config: CONFIG.keyboardIrq | CONFIG.mouseOff | CONFIG.translates,
    queue: [] as number[],
    /** At first, the answer to the BIOS's last request. Some kernels take a 0 for the end of input. */
    lastRead: ACKNOWLEDGE,
    wasCommand: true,
    /** Each of these is waiting for its parameter, unless it is 0. */
    command: 0,
    keyboardRequest: 0,
    mouseRequest: 0,
    isScanning: true,
    codeSet: 2,
    polls: 0,
    /** No scan code comes before this time. */
    quietUntil: 0,
  };

  constructor(
    private readonly time: VirtualTime,
    private readonly pic: InterruptControllers,
    private readonly typist: Typist,
    private readonly wiring: Wiring,
  ) {}

  get hasByte(): boolean {
    return this.state.queue.length > 0;
  }

  /** A key would now raise IRQ 1. */
  get canInterrupt(): boolean {
    return this.hasRoom && (this.state.config & CONFIG.keyboardIrq) !== 0 && !this.pic.isMasked(Irq.Keyboard);
  }

  /** Sends the next scan code, if there is one and its time has come. May throw Blocked. */
  type(): boolean {
    const { state, typist } = this;
    const { now } = this.time;
    if (!this.hasRoom || now < state.quietUntil) return false;
    const code = typist.nextCode();
    if (code === undefined) {
      state.quietUntil = now + PAUSE.code;
      return false;
    }
    const { codes, bytes } = typist.state;
    const isHeld = typist.isPerson && bytes.length === 0 && codes.find((next) => next !== EXTENDED) === code + RELEASED;
    state.quietUntil = now + (isHeld || code === (Key.Enter | RELEASED) ? PAUSE.long : PAUSE.code);
    this.reply(...(state.config & CONFIG.translates || state.codeSet === 1 ? [code] : inSet2(code)));
    return true;
  }

  /** What port 60h gives: the last byte again, if no other has come. */
  take(): number {
    const { state } = this;
    state.lastRead = (state.queue.shift() ?? state.lastRead) & 0xff;
    this.pic.setLine(Irq.Keyboard, false);
    this.pic.setLine(Irq.Mouse, false);
    this.updateLines();
    return state.lastRead;
  }

  read(port: number): number {
    const { state } = this;
    if (state.polls < POLLS_OF_A_READER) state.polls++;
    else this.type();
    if (port === KEYBOARD_DATA) return this.take();
    const waiting = !this.hasByte ? 0 : STATUS.outputFull | (state.queue[0] & OF_MOUSE ? STATUS.fromMouse : 0);
    return STATUS.always | (state.wasCommand ? STATUS.wasCommand : 0) | waiting;
  }

  write(port: number, value: number): void {
    const { state } = this;
    const { command } = state;
    state.polls = state.command = 0;
    state.quietUntil = Math.max(state.quietUntil, this.time.now + PAUSE.write);
    state.wasCommand = port !== KEYBOARD_DATA;
    if (state.wasCommand) this.obey(value);
    else if (command === 0) this.askKeyboard(value);
    else this.finish(command, value);
    this.updateLines();
  }

  private get hasRoom(): boolean {
    return !this.hasByte && this.state.isScanning && !(this.state.config & CONFIG.keyboardOff);
  }

  private obey(command: Command): void {
    const { state, wiring } = this;
    switch (command) {
      case Command.ReadConfig:
        return this.reply(state.config);
      case Command.WriteConfig:
      case Command.WriteOutputPort:
      case Command.EchoAsKeyboard:
      case Command.EchoAsMouse:
      case Command.WriteToMouse:
        return void (state.command = command);
      case Command.DisableMouse:
        return void (state.config |= CONFIG.mouseOff);
      case Command.EnableMouse:
        return void (state.config &= ~CONFIG.mouseOff);
      case Command.DisableKeyboard:
        return void (state.config |= CONFIG.keyboardOff);
      case Command.EnableKeyboard:
        return void (state.config &= ~CONFIG.keyboardOff);
      case Command.TestMousePort:
      case Command.TestKeyboardPort:
        return this.reply(0);
      case Command.SelfTest:
        return this.reply(CONTROLLER_PASSED);
      case Command.ReadInputPort:
        return this.reply(0x80);
      case Command.ReadOutputPort:
        return this.reply(OUTPUT_PORT.always | OUTPUT_PORT.notReset | (wiring.a20 ? OUTPUT_PORT.a20 : 0));
      case Command.DisableA20:
      case Command.EnableA20:
        return void (wiring.a20 = command === Command.EnableA20);
      default:
        if (command < Command.FirstPulse) wiring.warn(`the 8042's command ${hex(command)} is not modelled`);
        else if (!(command & OUTPUT_PORT.notReset)) wiring.reset();
    }
  }

  private finish(command: Command, value: number): void {
    if (command === Command.WriteConfig) this.state.config = value;
    else if (command === Command.EchoAsKeyboard) this.reply(value);
    else if (command === Command.EchoAsMouse) this.reply(OF_MOUSE | value);
    else if (command === Command.WriteToMouse) this.reply(...this.askMouse(value).map((byte) => OF_MOUSE | byte));
    else {
      this.wiring.a20 = (value & OUTPUT_PORT.a20) !== 0;
      if (!(value & OUTPUT_PORT.notReset)) this.wiring.reset();
    }
  }

  private askKeyboard(request: Request): void {
    const { state } = this;
    const earlier: Request = state.keyboardRequest;
    const translates = (state.config & CONFIG.translates) !== 0;
    state.keyboardRequest = 0;
    state.config &= ~CONFIG.keyboardOff;
    if (earlier === Request.CodeSet) {
      const set: number = request;
      if (set === 0) return this.reply(ACKNOWLEDGE, translates ? [0x43, 0x41, 0x3f][state.codeSet - 1] : state.codeSet);
      if (set > 3) return this.reply(RESEND);
      state.codeSet = set;
    }
    if (earlier) return this.reply(ACKNOWLEDGE);
    if (request < Request.SetLights) return this.reply(RESEND);
    if (request === Request.Echo) return this.reply(Request.Echo);
    this.reply(ACKNOWLEDGE);
    if ([Request.SetLights, Request.CodeSet, Request.SetRate].includes(request)) state.keyboardRequest = request;
    else if (request === Request.Identify) this.reply(0xab, translates ? 0x41 : 0x83);
    else state.isScanning = request !== Request.Disable;
    if (request !== Request.Reset) return;
    state.codeSet = 2;
    this.reply(TEST_PASSED);
  }

  private askMouse(request: Request): number[] {
    const { state } = this;
    const isParameter = state.mouseRequest !== 0;
    state.mouseRequest = !isParameter && [Request.SetResolution, Request.SetRate].includes(request) ? request : 0;
    if (isParameter) return [ACKNOWLEDGE];
    if (request === Request.Reset) return [ACKNOWLEDGE, TEST_PASSED, 0];
    if (request === Request.MouseStatus) return [ACKNOWLEDGE, 0, 2, 100];
    return request === Request.Identify ? [ACKNOWLEDGE, 0] : [ACKNOWLEDGE];
  }

  private reply(...bytes: number[]): void {
    const { queue } = this.state;
    queue.push(...bytes.slice(0, MAX_QUEUED - queue.length));
    this.updateLines();
  }

  private updateLines(): void {
    const { queue, config } = this.state;
    const isOfMouse = (queue[0] & OF_MOUSE) !== 0;
    this.pic.setLine(Irq.Keyboard, this.hasByte && !isOfMouse && (config & CONFIG.keyboardIrq) !== 0);
    this.pic.setLine(Irq.Mouse, isOfMouse && (config & CONFIG.mouseIrq) !== 0);
  }
}
