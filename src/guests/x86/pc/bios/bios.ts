// What the ROM's handlers ask of the host, and the state in which the BIOS leaves the machine.

import { Gpr, Segment } from '../../../../../assembly/guests/x86/state.js';
import { GuestFault } from '../../../../machine/errors.js';
import type { Board } from '../board.js';
import { SECTOR_BYTES } from '../devices/disk.js';
import { COM1 } from '../devices/serial.js';
import { hasBootSignature } from '../formats.js';
import { hex } from '../numbers.js';
import { Call, type Service, type Services } from './call.js';
import { clockServices, countTick } from './clock.js';
import { DataArea, Variable } from './data-area.js';
import { diskServices } from './disk.js';
import { BiosKeyboard } from './keyboard.js';
import { DISKETTE_PARAMETERS, ROM_SEGMENT, VECTOR_COUNT, handlerOffset } from './rom.js';
import { SERIAL_SERVICES } from './serial.js';
import { BASE_MEMORY_KIB, SystemServices } from './system.js';
import { Video } from './video.js';

export const BOOT_ADDRESS = 0x7c00;
export const START_FLAGS = 0x202;
const BOOT_STACK = 0x6f04;
const TEXT_MODE = 3;
const DISKETTE_VECTOR = 0x1e;

/** An x87, a mouse, 80 columns in colour, and one serial port. */
const EQUIPMENT = { always: 0x226, floppy: 1 };

/** AH after a function that an interrupt lacks, which also sets the carry. Other interrupts change nothing. */
const REFUSALS: Record<number, number | undefined> = { 0x13: 0x01, 0x15: 0x86, 0x1a: 0x86 };

const EXCEPTIONS: Record<number, string | undefined> = {
  0: 'a divide error',
  5: "bound's exception",
  6: 'an invalid opcode',
  7: 'an x87 instruction with CR0.EM or CR0.TS set',
};

export class Bios {
  readonly video: Video;
  readonly keyboard: BiosKeyboard;
  readonly system = new SystemServices();
  /** By vector. */
  readonly handlers: Record<number, Service | undefined>;
  private readonly data: DataArea;

  constructor(
    private readonly board: Board,
    private readonly onLoad: (address: number, offset: number, length: number) => void,
  ) {
    const data = (this.data = new DataArea(board.processor.memory));
    this.video = new Video(board, data);
    this.keyboard = new BiosKeyboard(board, data);
    const clock = byFunction(clockServices(data));
    this.handlers = {
      0x08: () => countTick(data),
      0x09: () => this.keyboard.interrupt(),
      0x10: byFunction(this.video.services),
      0x11: (call) => (call.ax = data.get(Variable.Equipment, 2)),
      0x12: (call) => (call.ax = data.get(Variable.MemoryKiB, 2)),
      0x13: byFunction(diskServices(board, data, onLoad)),
      0x14: byFunction(SERIAL_SERVICES),
      0x15: byFunction(this.system.services),
      0x16: byFunction(this.keyboard.services),
      0x18: () => {
        throw new GuestFault('not-bootable', 'int 18h: the program has given up booting, and there is no other disk');
      },
      0x19: () => this.boot(),
      0x1a: (call) => {
        board.noticeTime();
        clock(call);
      },
    };
    this.initialise();
  }

  serve(vector: number): void {
    (this.handlers[vector] ?? reportMissing)(new Call(this.board, vector));
  }

  /** Loads the disk's first sector, and enters it. */
  boot(): void {
    const { cpu, disk, processor } = this.board;
    const sector = disk?.read(0, 1);
    if (!disk || !sector || !hasBootSignature(sector))
      throw new GuestFault('not-bootable', 'int 19h: there is no disk with a boot signature');
    processor.memory.poke(BOOT_ADDRESS, sector);
    this.onLoad(BOOT_ADDRESS, 0, SECTOR_BYTES);
    for (let segment = Segment.Es; segment <= Segment.Gs; segment++) cpu.loadSegment(segment, 0);
    cpu.gpr.fill(0n);
    cpu.write(Gpr.Ax, 2, 0xaa55);
    cpu.write(Gpr.Dx, 2, disk.number);
    cpu.write(Gpr.Sp, 2, BOOT_STACK);
    cpu.flags = START_FLAGS;
    cpu.rip = BigInt(BOOT_ADDRESS);
  }

  private initialise(): void {
    const { data } = this;
    const { disk, processor } = this.board;
    const vectors = new Uint32Array(VECTOR_COUNT).map(
      (_, vector) => (ROM_SEGMENT << 16) | (vector === DISKETTE_VECTOR ? DISKETTE_PARAMETERS : handlerOffset(vector)),
    );
    processor.memory.poke(0, new Uint8Array(vectors.buffer));
    data.set(Variable.SerialPort, COM1, 2);
    data.set(Variable.ExtendedArea, BASE_MEMORY_KIB * 64, 2);
    data.set(Variable.Equipment, EQUIPMENT.always | (disk?.drive === 'floppy' ? EQUIPMENT.floppy : 0), 2);
    data.set(Variable.MemoryKiB, BASE_MEMORY_KIB, 2);
    data.set(Variable.HardDisks, disk?.drive === 'disk' ? 1 : 0);
    this.keyboard.initialise();
    this.video.setMode(TEXT_MODE);
  }
}

function byFunction(services: Services): Service {
  return (call) => {
    const service = services[call.ah];
    if (service) return service(call);
    call.reportUnmodelled();
    const refusal = REFUSALS[call.vector];
    if (refusal) [call.ah, call.carry] = [refusal, true];
  };
}

function reportMissing({ board, vector }: Call): void {
  const exception = EXCEPTIONS[vector];
  if (exception) board.warn(`${exception} has no handler, so the BIOS returns to the instruction, again and again`);
  else if (vector === 0x20 || vector === 0x21)
    board.warn(`int ${hex(vector)} does nothing: a booted program has no DOS`);
  else board.warn(`int ${hex(vector)} is not modelled: it does nothing`);
}
