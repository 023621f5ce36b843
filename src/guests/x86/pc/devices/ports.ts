import { hex } from '../numbers.js';
import type { PortSize } from '../processor/index.js';

/** Takes a wide access a byte at a time, from consecutive ports, unless it is attached as wide. */
export interface PortDevice {
  read(port: number, size: PortSize): number;
  write(port: number, value: number, size: PortSize): void;
}

/** Where nothing drives the bus. */
export const FLOATING = 0xff;

/** What a program most likely wants at ports that have no device here. */
const ABSENT: [first: number, last: number, device: string][] = [
  [0x1ce, 0x1cf, "Bochs's graphics adapter"],
  [0x201, 0x201, 'the joystick'],
  [0x220, 0x22f, 'a sound card'],
  [0x2e8, 0x2ef, 'COM4'],
  [0x2f8, 0x2ff, 'COM2'],
  [0x388, 0x38b, 'a sound card'],
  [0x3b0, 0x3bb, 'the monochrome display'],
  [0x3e8, 0x3ef, 'COM3'],
  [0x3f0, 0x3f7, 'the floppy disk controller'],
  [0x510, 0x51b, "QEMU's firmware configuration"],
];

export function range(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

/** The I/O address space. */
export class Ports {
  private readonly narrow = new Map<number, PortDevice>();
  private readonly wide = new Map<number, PortDevice>();

  constructor(private readonly warn: (message: string) => void) {}

  attach(ports: number[], device: PortDevice): void {
    for (const port of ports) this.narrow.set(port, device);
  }

  attachWide(ports: number[], device: PortDevice): void {
    for (const port of ports) this.wide.set(port, device);
  }

  read(port: number, size: PortSize): number {
    const wide = this.wide.get(port);
    if (wide) return (wide.read(port, size) & (2 ** (8 * size) - 1)) >>> 0;
    if (!this.narrow.has(port)) this.reportAbsent(port);
    let value = 0;
    for (let index = 0; index < size; index++)
      value |= ((this.narrow.get(port + index)?.read(port + index, 1) ?? FLOATING) & 0xff) << (8 * index);
    return value >>> 0;
  }

  write(port: number, size: PortSize, value: number): void {
    const wide = this.wide.get(port);
    if (wide) return wide.write(port, value, size);
    if (!this.narrow.has(port)) this.reportAbsent(port);
    for (let index = 0; index < size; index++)
      this.narrow.get(port + index)?.write(port + index, (value >>> (8 * index)) & 0xff, 1);
  }

  private reportAbsent(port: number): void {
    const device = ABSENT.find(([first, last]) => port >= first && port <= last)?.[2];
    this.warn(`port ${hex(port)}${device ? ` (${device})` : ''} is not modelled: it reads as FFh and ignores writes`);
  }
}
