// The processor and its devices, wired together.

import { Flag } from '../../../../assembly/guests/x86/state.js';
import { Rights } from '../../../machine/guest-memory.js';
import type { Processor } from '../../../machine/processor.js';
import { NS_PER_SECOND } from '../../../os/clock.js';
import type { Output } from '../../../os/console.js';
import type { Environment } from '../../../os/environment.js';
import { ROM, ROM_BYTES, romImage } from './bios/rom.js';
import { ATA_DATA, ATA_PORTS, AtaChannel, SECOND_ATA_PORTS } from './devices/ata.js';
import { Chipset } from './devices/chipset.js';
import { CMOS_PORTS, RealTimeClock } from './devices/cmos.js';
import type { Disk } from './devices/disk.js';
import { DMA_PORTS, DmaControllers } from './devices/dma.js';
import { KEYBOARD_PORTS, Keyboard } from './devices/keyboard.js';
import { InterruptControllers, Irq, PIC_PORTS } from './devices/pic.js';
import { PIT_PORTS, Timer } from './devices/pit.js';
import { Ports } from './devices/ports.js';
import { SERIAL_PORTS, SerialPort } from './devices/serial.js';
import { Typist } from './devices/typist.js';
import { VGA_PORTS, Vga } from './devices/vga.js';
import type { Wiring } from './devices/wiring.js';
import { InputOffers } from './input-offers.js';
import type { PcOptions } from './options.js';
import { Pacer } from './pacer.js';
import { PcCpu, type Bus, type PortSize } from './processor/index.js';
import { VirtualTime } from './time.js';

export const MIB = 1 << 20;

const JUMP_TO_SELF = [0xeb, 0xfe];

/** A part whose state is plain data. */
export interface Stateful {
  state: object;
}

export interface BoardHost {
  callHost(code: number): void;
  warn(message: string): void;
}

export class Board implements Bus, Wiring {
  state: {
    exitCode?: number;
    isHalted: boolean;
    /** When a halted processor goes on even without an interrupt: the BIOS waits so. */
    alarm?: number;
  } = { isHalted: false };

  readonly cpu: PcCpu;
  readonly ramBytes: number;
  readonly time: VirtualTime;
  readonly pic = new InterruptControllers();
  readonly typist: Typist;
  readonly input: InputOffers;
  readonly keyboard: Keyboard;
  readonly serial: SerialPort;
  readonly clock: RealTimeClock;
  readonly vga: Vga;
  readonly ports = new Ports((message) => this.warn(message));
  /** By their names in a snapshot. */
  readonly parts: Record<string, Stateful>;
  /** Where the serial port's bytes go, and the BIOS's text. */
  readonly output: Output;

  private readonly timer: Timer;
  private readonly pacer?: Pacer;
  /** The count at which the slice in progress ends, at the latest. */
  private announced = Infinity;

  constructor(
    readonly processor: Processor,
    { console, clock }: Environment,
    options: PcOptions,
    readonly disk: Disk | undefined,
    private readonly host: BoardHost,
  ) {
    const { pic, ports } = this;
    const { memory } = processor;
    const ramBytes = (this.ramBytes = options.ramMiB * MIB);
    memory.map(0, ramBytes, Rights.Read | Rights.Write | Rights.Execute);
    memory.map(ROM, ROM_BYTES, Rights.Read | Rights.Execute);
    for (const { address, bytes } of romImage()) memory.poke(address, bytes);
    this.cpu = new PcCpu(processor, this);

    const time = (this.time = new VirtualTime(processor));
    const warn = (message: string): void => this.warn(message);
    const print = (byte: number): void => this.output.write(Uint8Array.of(byte));
    this.output = options.screen === 'final' ? console.stderr : console.stdout;
    this.typist = new Typist(console);
    this.timer = new Timer(time, pic);
    this.keyboard = new Keyboard(time, pic, this.typist, this);
    this.serial = new SerialPort(pic, this.typist, print);
    const hasFloppy = disk?.drive === 'floppy';
    this.clock = new RealTimeClock(time, pic, Number(clock.now() / NS_PER_SECOND), { ramBytes, hasFloppy });
    this.vga = new Vga(memory, time, warn, options.screen === 'auto');
    const ata = new AtaChannel(hasFloppy ? undefined : disk, pic, warn);
    const dma = new DmaControllers();
    const chipset = new Chipset(ports, time, this.timer, this, print);
    const { typist, timer, keyboard, serial, vga } = this;
    ports.attach(PIC_PORTS, pic);
    ports.attach(PIT_PORTS, timer);
    ports.attach(DMA_PORTS, dma);
    ports.attach(KEYBOARD_PORTS, keyboard);
    ports.attach(SERIAL_PORTS, serial);
    ports.attach(CMOS_PORTS, this.clock);
    ports.attach(VGA_PORTS, vga);
    ports.attach(ATA_PORTS, ata);
    ports.attachWide([ATA_DATA], ata);
    ports.attach(SECOND_ATA_PORTS, { read: () => 0, write: () => undefined });

    if (console.stdout.isTerminal) this.pacer = new Pacer(clock);
    const input = (this.input = new InputOffers(this, console.stdout.isTerminal && console.stdin.isTerminal));
    this.parts = {
      board: this,
      time,
      pic,
      timer,
      dma,
      typist,
      input,
      keyboard,
      serial,
      clock: this.clock,
      vga,
      ata,
      chipset,
    };
    if (this.pacer) this.parts.pacer = this.pacer;
  }

  get a20(): boolean {
    return this.cpu.a20;
  }

  set a20(isOn: boolean) {
    this.cpu.a20 = isOn;
  }

  warn(message: string): void {
    this.host.warn(message);
  }

  powerOff(exitCode: number): void {
    this.state.exitCode = exitCode;
  }

  reset(): void {
    this.warn('the program has reset the machine, which ends the run');
    this.powerOff(0);
  }

  readPort(port: number, size: PortSize): number {
    this.catchUp();
    this.noticeTime();
    const value = this.ports.read(port, size);
    this.settle();
    return value;
  }

  writePort(port: number, size: PortSize, value: number): void {
    this.catchUp();
    this.ports.write(port, size, value);
    this.settle();
  }

  callHost(code: number): void {
    this.catchUp();
    this.host.callHost(code);
    this.settle();
  }

  timeStamp(): number {
    return this.time.timeStamp;
  }

  acknowledgeInterrupt(): number {
    this.catchUp();
    this.noticeTime();
    const vector = this.pic.acknowledge();
    this.cpu.interruptRequest = this.pic.isRequesting;
    return vector;
  }

  halt(): void {
    this.catchUp();
    this.state.isHalted = true;
    if (!this.cpu.interruptsEnabled) this.powerOff(0);
    else this.endIfNothingCanWake();
    this.processor.stop();
  }

  /** For the BIOS: as `sti` and `hlt`, but only until `alarm`. */
  idle(alarm?: number): void {
    this.cpu.flags |= Flag.Interrupt;
    this.state.alarm = alarm;
    this.halt();
  }

  noticeTime(): void {
    this.pacer?.notice(this.time.now);
  }

  get nextEvent(): number {
    const isStill = this.state.isHalted || this.state.exitCode !== undefined;
    this.announced = isStill ? this.processor.instructions : Math.min(this.nextOfDevices, this.cpu.nextEvent);
    return this.announced;
  }

  /** All that it does happens at a count that `nextEvent` gave, so it does not matter where else slices end. */
  advance(): void {
    const { state, time, pic, cpu, pacer } = this;
    const before = time.now;
    if (state.isHalted) this.skipIdleTime();
    if (pacer && time.now >= pacer.state.next) {
      if (state.isHalted || this.isSpinning) this.noticeTime();
      pacer.keep(time.now, time.now - before);
    }
    if (time.now >= this.input.next) this.input.offer(state.isHalted && this.nextWakening === Infinity);
    this.catchUp();
    cpu.interruptRequest = pic.isRequesting;
    if (state.isHalted && !pic.isRequesting && time.now < (state.alarm ?? Infinity)) return;
    state.isHalted = false;
    state.alarm = undefined;
    cpu.advance();
  }

  private catchUp(): void {
    const { now } = this.time;
    this.timer.catchUp(now);
    this.clock.catchUp(now);
  }

  /** After the guest has used a device. */
  private settle(): void {
    this.cpu.interruptRequest = this.pic.isRequesting;
    if (this.nextOfDevices < this.announced) this.processor.stop();
  }

  /** As a count. While a request waits, another changes nothing until the first is acknowledged. */
  private get nextOfDevices(): number {
    const interrupt = this.pic.isRequesting ? Infinity : this.nextTimedInterrupt;
    return this.time.countAt(Math.min(interrupt, this.input.next, this.pacer?.state.next ?? Infinity));
  }

  private get nextTimedInterrupt(): number {
    const { pic, timer, clock } = this;
    return Math.min(
      pic.wouldPass(Irq.Timer) ? timer.nextInterrupt : Infinity,
      pic.wouldPass(Irq.Clock) ? clock.nextInterrupt : Infinity,
    );
  }

  /** Without input. */
  private get nextWakening(): number {
    return Math.min(this.nextTimedInterrupt, this.state.alarm ?? Infinity);
  }

  private skipIdleTime(): void {
    if (this.pic.isRequesting || this.endIfNothingCanWake()) return;
    const { nextWakening } = this;
    if (nextWakening === Infinity) this.typist.wait();
    if (!this.endIfNothingCanWake()) this.time.skipTo(Math.min(nextWakening, this.input.next));
  }

  private endIfNothingCanWake(): boolean {
    const { pic } = this;
    if (pic.isRequesting || this.nextWakening < Infinity || this.input.canWake) return false;
    const { inService } = pic;
    if (inService !== undefined && !pic.isMasked(inService))
      this.warn(`nothing can end this hlt: IRQ ${inService} is still in service, as it has had no EOI`);
    this.powerOff(0);
    return true;
  }

  private get isSpinning(): boolean {
    const code = this.cpu.peekLinear(this.cpu.linearPc, JUMP_TO_SELF.length);
    return JUMP_TO_SELF.every((byte, index) => code[index] === byte);
  }
}
