import type { Device } from '../../../machine/guest-memory.js';
import { CONSOLE_SIZE } from './mapped-console.js';
import { DEVICES } from './memory-map.js';

/** MARS has plain memory from DEVICES up, which is beyond the window. It may have a console over the first words. */
export class HighMemory implements Device {
  static readonly SIZE = 2 ** 32 - DEVICES;
  private bytes?: DataView;

  constructor(private readonly console?: Device) {}

  read(address: number, size: number): bigint | undefined {
    if (this.console && address < DEVICES + CONSOLE_SIZE) return this.console.read(address, size);
    return this.view.getBigUint64(address - DEVICES, true);
  }

  write(address: number, size: number, value: bigint): boolean {
    if (this.console && address < DEVICES + CONSOLE_SIZE) return this.console.write(address, size, value);
    const kept = (this.read(address, size)! >> BigInt(8 * size)) << BigInt(8 * size);
    this.view.setBigUint64(address - DEVICES, kept | value, true);
    return true;
  }

  /** Undefined while it has never been used. */
  save(): Uint8Array | undefined {
    return this.bytes && new Uint8Array(this.bytes.buffer.slice(0, HighMemory.SIZE));
  }

  restore(bytes: Uint8Array | undefined): void {
    if (bytes) new Uint8Array(this.view.buffer).set(bytes);
    else this.bytes = undefined;
  }

  private get view(): DataView {
    return (this.bytes ??= new DataView(new ArrayBuffer(HighMemory.SIZE + 8)));
  }
}
