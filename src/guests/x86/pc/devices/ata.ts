// The primary ATA channel, with the boot disk as its master. Transfers are programmed I/O, and take no time.

import { hex } from '../numbers.js';
import type { PortSize } from '../processor/index.js';
import { SECTOR_BYTES, type Disk } from './disk.js';
import { Irq, type InterruptControllers } from './pic.js';
import { range, type PortDevice } from './ports.js';

export const ATA_DATA = 0x1f0;
const CONTROL_PORT = 0x3f6;
export const ATA_PORTS = [...range(ATA_DATA + 1, ATA_DATA + 7), CONTROL_PORT];
export const SECOND_ATA_PORTS = [...range(0x170, 0x177), 0x376];

enum Register {
  Data,
  Error,
  Count,
  LbaLow,
  LbaMiddle,
  LbaHigh,
  Device,
  Command,
}

const STATUS = { ready: 0x50, dataRequest: 8, error: 1 };
const ERROR_ABORTED = 4;
const DEVICE = { slave: 0x10, lba: 0x40, always: 0xa0 };
const CONTROL = { noInterrupt: 2, reset: 4, highBytes: 0x80 };

const IDENTIFY = 0xec;
const IDENTIFY_PACKET = 0xa1;
const SET_MULTIPLE = 0xc6;
const MAX_MULTIPLE = 16;

const TRANSFERS: Record<number, { isWrite?: boolean; isLong?: boolean; isMultiple?: boolean } | undefined> = {
  0x20: {},
  0x21: {},
  0x24: { isLong: true },
  0x29: { isLong: true, isMultiple: true },
  0xc4: { isMultiple: true },
  0x30: { isWrite: true },
  0x31: { isWrite: true },
  0x34: { isWrite: true, isLong: true },
  0x39: { isWrite: true, isLong: true, isMultiple: true },
  0xc5: { isWrite: true, isMultiple: true },
};

/** Recalibrate, verify, seek, set the geometry, power states, flush and set features: they only succeed. */
const IDLE_COMMANDS = [0x10, 0x40, 0x41, 0x42, 0x70, 0x91, 0xe0, 0xe1, 0xe2, 0xe3, 0xe7, 0xea, 0xef];

export class AtaChannel implements PortDevice {
  state = {
    registers: Uint8Array.of(0, 0, 1, 1, 0, 0, DEVICE.always, STATUS.ready),
    /** What each register held before, which is the high half of a 48-bit command. */
    earlier: new Uint8Array(8),
    control: 0,
    multiple: MAX_MULTIPLE,
    /** The block that is passing through the data port. */
    buffer: new Uint8Array(0) as Uint8Array,
    position: 0,
    isWrite: false,
    /** The block's first sector, the sectors from there to the command's end, and how many make a block. */
    sector: 0,
    left: 0,
    blockSectors: 1,
  };

  constructor(
    private readonly disk: Disk | undefined,
    private readonly pic: InterruptControllers,
    private readonly warn: (message: string) => void,
  ) {}

  read(port: number, size: PortSize): number {
    const { registers, earlier, control } = this.state;
    const register: Register = port === CONTROL_PORT ? Register.Command : port - ATA_DATA;
    if (!this.disk) return 0;
    if (register === Register.Data) return this.readData(size);
    if (this.isSlave && (register === Register.Command || register === Register.Error)) return 0;
    if (port === ATA_DATA + Register.Command) this.pic.setLine(Irq.Disk, false);
    return control & CONTROL.highBytes && register < Register.Device ? earlier[register] : registers[register];
  }

  write(port: number, value: number, size: PortSize): void {
    const { state } = this;
    const register: Register = port - ATA_DATA;
    if (port === CONTROL_PORT) {
      if (value & CONTROL.reset) {
        state.registers.set([1, 1, 1, 0, 0, DEVICE.always], Register.Error);
        this.finish(0, false);
      }
      state.control = value;
    } else if (register === Register.Data) this.writeData(value, size);
    else if (register === Register.Command) this.obey(value);
    else if (register !== Register.Error) {
      state.control &= ~CONTROL.highBytes;
      state.earlier[register] = state.registers[register];
      state.registers[register] = register === Register.Device ? value | DEVICE.always : value;
    }
  }

  private get isSlave(): boolean {
    return (this.state.registers[Register.Device] & DEVICE.slave) !== 0;
  }

  private obey(command: number): void {
    const { state, disk } = this;
    const transfer = TRANSFERS[command];
    if (!disk && transfer) this.warn('there is no ATA disk: to boot from one, set the option drive to disk');
    if (!disk || this.isSlave) return;
    this.pic.setLine(Irq.Disk, false);
    state.registers[Register.Error] = 0;
    if (transfer) {
      const count = state.registers[Register.Count] + (transfer.isLong ? state.earlier[Register.Count] << 8 : 0);
      state.left = count || (transfer.isLong ? 0x1_0000 : 0x100);
      state.sector = this.addressedSector(disk, transfer.isLong);
      state.isWrite = transfer.isWrite ?? false;
      state.blockSectors = transfer.isMultiple ? state.multiple : 1;
      return this.startBlock(disk, !state.isWrite);
    }
    if (command === IDENTIFY) {
      Object.assign(state, { buffer: identify(disk), position: 0, isWrite: false, left: 1, blockSectors: 1 });
      return this.finish(STATUS.dataRequest, true);
    }
    const count = state.registers[Register.Count];
    if (command === SET_MULTIPLE && count <= MAX_MULTIPLE) state.multiple = count || 1;
    else if (!IDLE_COMMANDS.includes(command)) {
      if (command !== IDENTIFY_PACKET && command !== SET_MULTIPLE)
        this.warn(`the ATA command ${hex(command)} is not modelled: it is aborted`);
      return this.finish(STATUS.error, true);
    }
    this.finish(0, true);
  }

  private addressedSector(disk: Disk, isLong = false): number {
    const { registers, earlier } = this.state;
    const addressIn = (bytes: Uint8Array): number =>
      bytes[Register.LbaLow] | (bytes[Register.LbaMiddle] << 8) | (bytes[Register.LbaHigh] << 16);
    const [low, device] = [addressIn(registers), registers[Register.Device]];
    if (!(device & DEVICE.lba)) return disk.sectorAt(low >> 8, device & 15, low & 0xff);
    return low + 2 ** 24 * (isLong ? addressIn(earlier) : device & 15);
  }

  private startBlock(disk: Disk, interrupts: boolean): void {
    const { state } = this;
    const count = Math.min(state.left, state.blockSectors);
    if (!disk.has(state.sector, count)) return this.finish(STATUS.error, true);
    state.buffer = disk.read(state.sector, count);
    state.position = 0;
    this.finish(STATUS.dataRequest, interrupts);
  }

  private endBlock(disk: Disk): void {
    const { state } = this;
    if (state.isWrite) disk.write(state.sector, state.buffer);
    const count = state.buffer.length / SECTOR_BYTES;
    state.sector += count;
    state.left -= count;
    if (state.left > 0) this.startBlock(disk, true);
    else this.finish(0, state.isWrite);
  }

  private isTransferring(isWrite: boolean): boolean {
    return (this.state.registers[Register.Command] & STATUS.dataRequest) !== 0 && this.state.isWrite === isWrite;
  }

  private readData(size: PortSize): number {
    const { state } = this;
    if (!this.isTransferring(false)) return 0;
    let value = 0;
    for (let index = 0; index < Math.max(size, 2); index++) value |= state.buffer[state.position++] << (8 * index);
    if (state.position >= state.buffer.length) this.endBlock(this.disk!);
    return value;
  }

  private writeData(value: number, size: PortSize): void {
    const { state } = this;
    if (!this.isTransferring(true)) return;
    for (let index = 0; index < Math.max(size, 2); index++) state.buffer[state.position++] = value >>> (8 * index);
    if (state.position >= state.buffer.length) this.endBlock(this.disk!);
  }

  private finish(status: number, interrupts: boolean): void {
    const { registers, control } = this.state;
    registers[Register.Command] = status === STATUS.error ? 0x40 | status : STATUS.ready | status;
    if (status === STATUS.error) registers[Register.Error] = ERROR_ABORTED;
    if (interrupts && !(control & CONTROL.noInterrupt)) this.pic.setLine(Irq.Disk, true);
  }
}

/** The answer to IDENTIFY DEVICE, by the standard's numbers for its words. */
function identify({ geometry, sectorCount }: Disk): Uint8Array {
  const bytes = new Uint8Array(SECTOR_BYTES);
  const words = new Uint16Array(bytes.buffer);
  const setText = (word: number, length: number, text: string): void =>
    [...text.padEnd(2 * length)].forEach(
      (character, index) => (bytes[2 * word + (index ^ 1)] = character.charCodeAt(0)),
    );
  const { cylinders, heads, sectors } = geometry;
  const halves = (value: number): number[] => [value & 0xffff, value >>> 16];
  words.set([0x40, cylinders, 0, heads, 0, 0, sectors]);
  setText(10, 10, '1');
  setText(23, 4, '1.0');
  setText(27, 20, 'HOTBLOCK DISK');
  // Multiple sectors, 32-bit transfers, LBA.
  words.set([0x8000 | MAX_MULTIPLE, 1, 0x200], 47);
  words.set([1, cylinders, heads, sectors, ...halves(cylinders * heads * sectors), 0, ...halves(sectorCount)], 53);
  // ATA-4 to 6, with flushing and 48-bit addresses.
  words.set([0x70, 0, 0, 0x7400, 0x4000, 0, 0x3400, 0x4000], 80);
  words.set(halves(sectorCount), 100);
  return bytes;
}
