// The two 8259A interrupt controllers.

import type { PortDevice } from './ports.js';

export enum Irq {
  Timer = 0,
  Keyboard = 1,
  Cascade = 2,
  Serial = 4,
  Clock = 8,
  Mouse = 12,
  Disk = 14,
}

export const PIC_PORTS = [0x20, 0x21, 0xa0, 0xa1];

const LINES = 8;
const SPURIOUS_LINE = 7;

const ICW1 = { selects: 0x10, needsIcw4: 1, single: 2 };
const ICW4_AUTO_EOI = 2;
const OCW2 = { rotate: 0x80, specific: 0x40, eoi: 0x20 };
const OCW3 = { selects: 8, setsMaskMode: 0x40, specialMask: 0x20, poll: 4, setsRegister: 2, readsIsr: 1 };

interface Chip {
  irr: number;
  isr: number;
  imr: number;
  /** The inputs that are high now. */
  levels: number;
  base: number;
  /** The numbers of the initialisation words that are still to come. */
  awaited: number[];
  /** The line with the highest priority. */
  first: number;
  isAutoEoi: boolean;
  rotatesOnAutoEoi: boolean;
  isSpecialMask: boolean;
  readsIsr: boolean;
  isPolled: boolean;
}

function newChip(base: number, imr: number): Chip {
  const modes = { isAutoEoi: false, rotatesOnAutoEoi: false, isSpecialMask: false, readsIsr: false, isPolled: false };
  return { irr: 0, isr: 0, imr, levels: 0, base, awaited: [], first: 0, ...modes };
}

/** The line of highest priority among some bits. */
function highest(chip: Chip, bits: number): number | undefined {
  if (bits === 0) return undefined;
  let line = chip.first;
  while (!(bits & (1 << line))) line = (line + 1) % LINES;
  return line;
}

/** The line that the chip would pass on, if it had these requests. */
function chosen(chip: Chip, requests: number): number | undefined {
  const serving = chip.isSpecialMask ? chip.isr & ~chip.imr : chip.isr;
  const line = highest(chip, (requests & ~chip.imr) | serving);
  return line === undefined || serving & (1 << line) ? undefined : line;
}

function accept(chip: Chip, line: number): void {
  chip.irr &= ~(1 << line);
  if (!chip.isAutoEoi) chip.isr |= 1 << line;
  else if (chip.rotatesOnAutoEoi) chip.first = (line + 1) % LINES;
}

/** Every input is edge-triggered, and a request stays until it is served. */
export class InterruptControllers implements PortDevice {
  /** As the BIOS leaves them. */
  state = { master: newChip(0x08, 0xb8), slave: newChip(0x70, 0x8e) };

  /** The processor's INTR line. */
  get isRequesting(): boolean {
    return chosen(this.state.master, this.requestsOf(this.state.master)) !== undefined;
  }

  pulse(irq: Irq): void {
    this.chipOf(irq).irr |= 1 << (irq % LINES);
  }

  setLine(irq: Irq, isHigh: boolean): void {
    const chip = this.chipOf(irq);
    const bit = 1 << (irq % LINES);
    if (isHigh && !(chip.levels & bit)) chip.irr |= bit;
    chip.levels = isHigh ? chip.levels | bit : chip.levels & ~bit;
  }

  isMasked(irq: Irq): boolean {
    return (this.chipOf(irq).imr & (1 << (irq % LINES))) !== 0 || (irq >= Irq.Clock && this.isMasked(Irq.Cascade));
  }

  /** Whether a request on the line would reach the processor now. */
  wouldPass(irq: Irq): boolean {
    const passes = chosen(this.chipOf(irq), 1 << (irq % LINES)) !== undefined;
    return passes && (irq < Irq.Clock || this.wouldPass(Irq.Cascade));
  }

  /** The request that has been served but not ended, if there is one. */
  get inService(): number | undefined {
    const { master, slave } = this.state;
    const ofSlave = highest(slave, slave.isr);
    return ofSlave === undefined ? highest(master, master.isr) : LINES + ofSlave;
  }

  /** Returns the vector. */
  acknowledge(): number {
    const { master, slave } = this.state;
    const line = chosen(master, this.requestsOf(master));
    if (line === undefined) return master.base + SPURIOUS_LINE;
    accept(master, line);
    if (line !== Number(Irq.Cascade)) return master.base + line;
    const ofSlave = chosen(slave, slave.irr)!;
    accept(slave, ofSlave);
    return slave.base + ofSlave;
  }

  read(port: number): number {
    const chip = this.chipAt(port);
    if (chip.isPolled) {
      chip.isPolled = false;
      const line = chosen(chip, this.requestsOf(chip));
      if (line === undefined) return 0;
      accept(chip, line);
      return 0x80 | line;
    }
    return port & 1 ? chip.imr : chip.readsIsr ? chip.isr : this.requestsOf(chip);
  }

  write(port: number, value: number): void {
    const chip = this.chipAt(port);
    if (port & 1) {
      const word = chip.awaited.shift();
      if (word === undefined) chip.imr = value;
      else if (word === 2) chip.base = value & ~(LINES - 1);
      else if (word === 4) chip.isAutoEoi = (value & ICW4_AUTO_EOI) !== 0;
    } else if (value & ICW1.selects) {
      const awaited = [2, ...(value & ICW1.single ? [] : [3]), ...(value & ICW1.needsIcw4 ? [4] : [])];
      // A device that is still waiting asks again. A key would otherwise block the keyboard for ever.
      Object.assign(chip, newChip(0, 0), { awaited, levels: chip.levels, irr: chip.levels });
    } else if (value & OCW3.selects) {
      chip.isPolled = (value & OCW3.poll) !== 0;
      if (value & OCW3.setsRegister) chip.readsIsr = (value & OCW3.readsIsr) !== 0;
      if (value & OCW3.setsMaskMode) chip.isSpecialMask = (value & OCW3.specialMask) !== 0;
    } else this.endOrRotate(chip, value);
  }

  private endOrRotate(chip: Chip, command: number): void {
    if (!(command & (OCW2.specific | OCW2.eoi))) {
      chip.rotatesOnAutoEoi = (command & OCW2.rotate) !== 0;
      return;
    }
    const line = command & OCW2.specific ? command % LINES : highest(chip, chip.isr);
    if (line === undefined) return;
    if (command & OCW2.eoi) chip.isr &= ~(1 << line);
    if (command & OCW2.rotate) chip.first = (line + 1) % LINES;
  }

  private requestsOf(chip: Chip): number {
    const { master, slave } = this.state;
    return chip === master && chosen(slave, slave.irr) !== undefined ? chip.irr | (1 << Irq.Cascade) : chip.irr;
  }

  private chipOf(irq: Irq): Chip {
    return irq < Irq.Clock ? this.state.master : this.state.slave;
  }

  private chipAt(port: number): Chip {
    return port & 0x80 ? this.state.slave : this.state.master;
  }
}
