import { RejectedError } from '../../../../machine/errors.js';
import type { Drive } from '../options.js';

export const SECTOR_BYTES = 512;

const FLOPPY_BYTES = 1_474_560;
const DOUBLE_FLOPPY_BYTES = 2 * FLOPPY_BYTES;
const MAX_BIOS_CYLINDERS = 1024;

export interface Geometry {
  cylinders: number;
  heads: number;
  sectors: number;
}

/** The boot disk: an image, which is never changed, and the sectors that the guest has written over it. */
export class Disk {
  readonly drive: Drive;
  readonly sectorCount: number;
  readonly geometry: Geometry;
  /** Goes up with each change. */
  version = 0;
  private written = new Map<number, Uint8Array>();

  constructor(
    private readonly image: Uint8Array,
    drive: Drive | undefined,
  ) {
    const fitsFloppy = image.length <= FLOPPY_BYTES || image.length === DOUBLE_FLOPPY_BYTES;
    if (drive === 'floppy' && !fitsFloppy) {
      const message = `the image has ${image.length} bytes, and a floppy holds ${FLOPPY_BYTES}: set the option drive to disk`;
      throw new RejectedError('bad-option', message);
    }
    this.drive = drive ?? (fitsFloppy ? 'floppy' : 'disk');
    this.sectorCount = Math.ceil(Math.max(image.length, FLOPPY_BYTES) / SECTOR_BYTES);
    if (this.drive === 'floppy') this.geometry = { cylinders: 80, heads: 2, sectors: this.sectorCount / 160 };
    else {
      const cylindersWith = (heads: number): number => Math.floor(this.sectorCount / heads / 63);
      const heads = [16, 32, 64, 128].find((count) => cylindersWith(count) <= MAX_BIOS_CYLINDERS) ?? 255;
      this.geometry = { cylinders: Math.min(cylindersWith(heads), MAX_BIOS_CYLINDERS), heads, sectors: 63 };
    }
  }

  /** Sectors are never changed in place, so snapshots share them. */
  save(): [number, Uint8Array][] {
    return [...this.written];
  }

  restore(written: [number, Uint8Array][]): void {
    this.written = new Map(written);
    this.version++;
  }

  /** The BIOS's number for it. */
  get number(): number {
    return this.drive === 'floppy' ? 0 : 0x80;
  }

  has(first: number, count: number): boolean {
    return first >= 0 && first + count <= this.sectorCount;
  }

  /** The number of a sector, or -1 if the geometry has none such. */
  sectorAt(cylinder: number, head: number, sector: number): number {
    const { cylinders, heads, sectors } = this.geometry;
    if (cylinder >= cylinders || head >= heads || sector < 1 || sector > sectors) return -1;
    return (cylinder * heads + head) * sectors + sector - 1;
  }

  read(first: number, count: number): Uint8Array {
    const bytes = new Uint8Array(count * SECTOR_BYTES);
    bytes.set(this.image.subarray(first * SECTOR_BYTES, (first + count) * SECTOR_BYTES));
    for (let index = 0; index < count; index++) {
      const written = this.written.get(first + index);
      if (written) bytes.set(written, index * SECTOR_BYTES);
    }
    return bytes;
  }

  write(first: number, bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length; at += SECTOR_BYTES)
      this.written.set(first + at / SECTOR_BYTES, bytes.slice(at, at + SECTOR_BYTES));
    this.version++;
  }

  /** As long as the image, or as far as the guest has written. */
  contents(): Uint8Array {
    const end = [...this.written.keys()].reduce((most, sector) => Math.max(most, (sector + 1) * SECTOR_BYTES), 0);
    const length = Math.max(this.image.length, end);
    return this.read(0, Math.ceil(length / SECTOR_BYTES)).subarray(0, length);
  }
}
