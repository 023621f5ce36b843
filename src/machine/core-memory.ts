import { HIDDEN_RIGHTS, PAGE_MAP, PAGE_NOTES, Page, WINDOW } from '../../assembly/layout.js';
import type { Core } from '../jit/core.js';
import { AccessError, LimitReached, hex32 } from './errors.js';
import { PAGE_SIZE, Rights, type Device, type GuestMemory } from './guest-memory.js';

const ADDRESS_SPACE = 2 ** 32;
const FLAG_OF_RIGHT: [Rights, Page][] = [
  [Rights.Read, Page.Read],
  [Rights.Write, Page.Write],
  [Rights.Execute, Page.Execute],
];

interface MappedDevice {
  address: number;
  length: number;
  device: Device;
}

/** A guest's memory inside a core. Every range is checked here, so none reaches the engine's own state. */
export class CoreMemory implements GuestMemory {
  /** The latest comes first, and so hides any that it was mapped over. Snapshots share the list. */
  devices: readonly MappedDevice[] = [];

  constructor(
    private readonly core: Core,
    readonly size: number,
    private readonly limitBytes: number,
  ) {
    core.exports.setDirtyLimit(Math.min(Math.floor(limitBytes / PAGE_SIZE), ADDRESS_SPACE / PAGE_SIZE));
  }

  limitReached(): LimitReached {
    return new LimitReached(
      'memoryBytes',
      `the program used more than its limit of ${this.limitBytes} bytes of memory`,
    );
  }

  map(address: number, length: number, rights: Rights): void {
    this.core.exports.mapPages(...pagesOf(address, length, this.size), Page.Mapped | flagsFor(rights));
  }

  mapDevice(address: number, length: number, device: Device, backed = false): void {
    const pages = pagesOf(address, length, backed ? this.size : ADDRESS_SPACE);
    this.core.exports.mapPages(...pages, backed ? Page.Device | Page.Mapped | Page.Execute : Page.Device);
    const shows = (old: MappedDevice): boolean => old.address < address || old.address + old.length > address + length;
    this.devices = [{ address, length, device }, ...this.devices.filter(shows)];
  }

  deviceAt(address: number): Device | undefined {
    return this.devices.find((mapped) => address >= mapped.address && address < mapped.address + mapped.length)?.device;
  }

  unmap(address: number, length: number): void {
    this.core.exports.mapPages(...pagesOf(address, length, ADDRESS_SPACE), 0);
  }

  protect(address: number, length: number, rights: Rights): void {
    this.core.exports.protectPages(...pagesOf(address, length, ADDRESS_SPACE), flagsFor(rights));
  }

  rightsAt(address: number): Rights | undefined {
    const flags = this.flagsAt(address);
    return flags & Page.Mapped ? rightsOfFlags(flags) : undefined;
  }

  read(address: number, length: number): Uint8Array {
    return this.checked(address, length, Page.Read, 'read');
  }

  peek(address: number, length: number): Uint8Array {
    return this.checked(address, length, Page.Mapped, 'read');
  }

  readString(address: number, maxLength: number): Uint8Array {
    let length = 0;
    while (length < maxLength) {
      const inPage = Math.min(PAGE_SIZE - ((address + length) % PAGE_SIZE), maxLength - length);
      const zero = this.read(address + length, inPage).indexOf(0);
      length += zero < 0 ? inPage : zero;
      if (zero >= 0) break;
    }
    return this.core.bytes.subarray(WINDOW + address, WINDOW + address + length);
  }

  checkWritable(address: number, length: number): void {
    this.checked(address, length, Page.Write, 'write');
  }

  write(address: number, bytes: Uint8Array): void {
    if (bytes.length > 0) this.toWrite(address, bytes.length, Page.Write).set(bytes);
  }

  poke(address: number, bytes: Uint8Array): void {
    if (bytes.length > 0) this.claim(address, bytes.length).set(bytes);
  }

  claim(address: number, length: number): Uint8Array {
    return this.toWrite(address, length, Page.Mapped);
  }

  private toWrite(address: number, length: number, needed: Page): Uint8Array {
    const target = this.checked(address, length, needed, 'write');
    if (length > 0 && !this.core.exports.prepareWrite(address, length)) throw this.limitReached();
    return target;
  }

  private flagsAt(address: number): number {
    return address >= 0 && address < this.size ? flagsOfPage(this.core, Math.floor(address / PAGE_SIZE)) : 0;
  }

  private checked(address: number, length: number, needed: Page, access: 'read' | 'write'): Uint8Array {
    if (!Number.isSafeInteger(address + length) || length < 0) throw new AccessError(address, access);
    for (let at = address; at < address + length; at += PAGE_SIZE - (at % PAGE_SIZE)) {
      if (!(this.flagsAt(at) & needed)) throw new AccessError(at, access);
    }
    return this.core.bytes.subarray(WINDOW + address, WINDOW + address + length);
  }
}

export function flagsOfPage({ bytes }: Core, page: number): number {
  const shown = bytes[PAGE_MAP + page];
  return (shown & HIDDEN_RIGHTS) === HIDDEN_RIGHTS ? shown : shown | (bytes[PAGE_NOTES + page] & HIDDEN_RIGHTS);
}

export function rightsOfFlags(flags: number): Rights {
  return (
    (flags & Page.Read ? Rights.Read : 0) |
    (flags & Page.Write ? Rights.Write : 0) |
    (flags & Page.Execute ? Rights.Execute : 0)
  );
}

function flagsFor(rights: Rights): number {
  return FLAG_OF_RIGHT.reduce((flags, [right, flag]) => (rights & right ? flags | flag : flags), 0);
}

/** The first page, and how many. */
function pagesOf(address: number, length: number, end: number): [number, number] {
  if (!(address >= 0 && length >= 0 && address + length <= end)) {
    throw new RangeError(`${length} bytes at ${hex32(address)} lie outside the guest's memory`);
  }
  const first = Math.floor(address / PAGE_SIZE);
  return [first, length === 0 ? 0 : Math.ceil((address + length) / PAGE_SIZE) - first];
}
