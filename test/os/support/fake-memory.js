import { AccessError } from '../../../src/machine/errors.js';
import { PAGE_SIZE, Rights } from '../../../src/machine/guest-memory.js';

const UNMAPPED = -1;
const SIZE = 128 << 20;

// Property tests make thousands of memories, so each takes over the storage of the one before.
const bytes = new Uint8Array(SIZE);
const written = new Set();

/** A GuestMemory over one array. It refuses ranges that the real one need not handle. */
export class FakeMemory {
  size = SIZE;
  bytes = bytes;
  rights = new Int8Array(this.size / PAGE_SIZE);
  written = written;

  constructor() {
    this.unmap(0, SIZE);
  }

  map(address, length, rights) {
    this.unmap(address, length);
    this.rights.fill(rights, ...pageBounds(address, length));
  }

  unmap(address, length) {
    const [first, end] = pageBounds(address, length);
    this.rights.fill(UNMAPPED, first, end);
    for (const page of written) {
      if (page >= first && page < end && written.delete(page)) bytes.fill(0, page * PAGE_SIZE, (page + 1) * PAGE_SIZE);
    }
  }

  protect(address, length, rights) {
    const [first, end] = pageBounds(address, length);
    for (let page = first; page < end; page++) if (this.rights[page] !== UNMAPPED) this.rights[page] = rights;
  }

  rightsAt(address) {
    const rights = this.rights[Math.floor(address / PAGE_SIZE)];
    return rights === UNMAPPED ? undefined : rights;
  }

  read(address, length, needed = Rights.Read) {
    this.check(address, length, needed, 'read');
    return this.bytes.subarray(address, address + length);
  }

  readString(address, maxLength) {
    let length = 0;
    while (length < maxLength && this.read(address + length, 1)[0] !== 0) length++;
    return this.read(address, length);
  }

  write(address, bytes, needed = Rights.Write) {
    this.check(address, bytes.length, needed, 'write');
    for (const page of pages(address, bytes.length)) this.written.add(page);
    this.bytes.set(bytes, address);
  }

  checkWritable(address, length) {
    this.check(address, length, Rights.Write, 'write');
  }

  peek(address, length) {
    return this.read(address, length, Rights.None);
  }

  poke(address, bytes) {
    this.write(address, bytes, Rights.None);
  }

  claim(address, length) {
    this.poke(address, this.peek(address, length));
    return this.peek(address, length);
  }

  check(address, length, needed, access) {
    for (const page of pages(address, length)) {
      const rights = this.rightsAt(page * PAGE_SIZE);
      if (rights === undefined || (rights & needed) !== needed) throw new AccessError(page * PAGE_SIZE, access);
    }
  }
}

function pageBounds(address, length) {
  if (address % PAGE_SIZE || length % PAGE_SIZE || address < 0 || length < 0 || !(address + length <= SIZE)) {
    throw new RangeError(`not whole pages of memory: ${length} bytes at ${address}`);
  }
  return [address / PAGE_SIZE, (address + length) / PAGE_SIZE];
}

function* pages(address, length) {
  if (length === 0) return;
  for (let page = Math.floor(address / PAGE_SIZE); page * PAGE_SIZE < address + length; page++) yield page;
}
