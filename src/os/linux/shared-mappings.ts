import { type GuestMemory, PAGE_SIZE } from '../../machine/guest-memory.js';
import type { FileHandle } from '../files/file-system.js';
import type { RegularFile } from '../files/open-file.js';
import { SystemError, unlessFailing } from '../system-error.js';

/** Each keeps a file open on the host. */
const MAX_SHARED_MAPPINGS = 1024;

/** Each is kept twice, once on the host. */
const MAX_SHARED_BYTES = 256 << 20;

interface Mapping {
  readonly address: number;
  readonly offset: number;
  readonly file: RegularFile;
  readonly identity: string;
  /** What the mapping held when it last agreed with the file. As long as the mapping. */
  readonly agreed: Uint8Array;
}

/**
 * MAP_SHARED mappings of files that are open for writing. Such a mapping is a copy too, so it and its file are brought
 * to agree whenever a call could tell them apart.
 */
export class SharedMappings {
  private mappings: Mapping[] = [];

  constructor(private readonly memory: GuestMemory) {}

  get isEmpty(): boolean {
    return this.mappings.length === 0;
  }

  checkRoom(length: number): void {
    const bytes = this.mappings.reduce((sum, { agreed }) => sum + agreed.length, length);
    if (this.mappings.length >= MAX_SHARED_MAPPINGS || bytes > MAX_SHARED_BYTES) throw new SystemError('ENOMEM');
  }

  /** The pages have just been filled from the file. */
  add(address: number, length: number, file: RegularFile, offset: number): void {
    const agreed = this.memory.peek(address, length).slice();
    this.mappings.push({ address, offset, file: file.retain(), identity: identityOf(file.handle), agreed });
  }

  /** Runs `move`, which takes pages to a new place or length and returns their address. Their file goes with them. */
  relocate(address: number, oldLength: number, newLength: number, move: () => number): number {
    const [found, other] = this.within(address, oldLength);
    if (!found) return move();
    // Linux too moves a part of only one mapping.
    if (other || found.address > address || found.address + found.agreed.length < address + oldLength) {
      throw new SystemError('EFAULT');
    }
    this.checkRoom(newLength - oldLength);
    const file = found.file.retain();
    let place = { address, length: oldLength };
    this.remove(address, oldLength);
    try {
      place = { address: move(), length: newLength };
      return place.address;
    } finally {
      this.add(place.address, place.length, file, found.offset + address - found.address);
      file.close();
      this.synchronise(place.address, place.length);
    }
  }

  /** Runs a call that reads or changes a file, with its mappings written before and read again after. */
  around<Result>({ handle }: RegularFile, use: () => Result): Result {
    if (this.mappings.length === 0) return use();
    const identity = identityOf(handle);
    const mappings = this.mappings.filter((mapping) => mapping.identity === identity);
    for (const mapping of mappings) this.store(mapping);
    try {
      return use();
    } finally {
      for (const mapping of mappings) this.reload(mapping);
    }
  }

  synchronise(address: number, length: number): void {
    const files = new Map(this.within(address, length).map(({ identity, file }) => [identity, file]));
    for (const file of files.values()) this.around(file, () => {});
  }

  /** Before pages are unmapped or replaced. */
  remove(address: number, length: number): void {
    const cut = this.within(address, length);
    if (cut.length === 0) return;
    const rests = cut.flatMap((mapping) => [
      ...partOf(mapping, 0, address - mapping.address),
      ...partOf(mapping, address + length - mapping.address, mapping.agreed.length),
    ]);
    if (this.mappings.length - cut.length + rests.length > MAX_SHARED_MAPPINGS) throw new SystemError('ENOMEM');
    this.synchronise(address, length);
    const kept = rests.map((rest) => ({ ...rest, file: rest.file.retain(), agreed: rest.agreed.slice() }));
    this.mappings = [...this.mappings.filter((mapping) => !cut.includes(mapping)), ...kept];
    for (const { file } of cut) file.close();
  }

  /** Never fails: the guest is no longer there to be told. */
  flush(): void {
    for (const mapping of this.mappings) unlessFailing(() => this.store(mapping));
  }

  dispose(): void {
    for (const { file } of this.mappings.splice(0)) unlessFailing(() => file.close());
  }

  private within(address: number, length: number): Mapping[] {
    return this.mappings.filter(
      (found) => found.address < address + length && address < found.address + found.agreed.length,
    );
  }

  /** Writes only the bytes that changed, since another mapping may have changed their neighbours. */
  private store({ address, offset, file: { handle }, agreed }: Mapping): void {
    const length = Math.min(agreed.length, handle.stat().size - offset);
    const bytes = this.memory.peek(address, agreed.length);
    for (let page = 0; page < length; page += PAGE_SIZE) {
      if (isSamePage(bytes, agreed, page)) continue;
      const end = Math.min(page + PAGE_SIZE, length);
      const merged = handle.read(offset + page, end - page).slice();
      for (let at = page; at < end; at++) if (bytes[at] !== agreed[at]) merged[at - page] = bytes[at];
      handle.write(offset + page, merged);
      agreed.set(bytes.subarray(page, end), page);
    }
  }

  private reload(mapping: Mapping): void {
    // The call may itself have written to the pages.
    this.store(mapping);
    const { address, offset, file, agreed } = mapping;
    agreed.fill(0, file.handle.readInto(offset, agreed));
    const bytes = this.memory.peek(address, agreed.length);
    for (let page = 0; page < agreed.length; page += PAGE_SIZE) {
      if (!isSamePage(bytes, agreed, page)) this.memory.poke(address + page, agreed.subarray(page, page + PAGE_SIZE));
    }
  }
}

/** None if it is empty. Its `agreed` is a view of the whole mapping's. */
function partOf(mapping: Mapping, from: number, to: number): Mapping[] {
  const { address, offset, agreed } = mapping;
  return from < to
    ? [{ ...mapping, address: address + from, offset: offset + from, agreed: agreed.subarray(from, to) }]
    : [];
}

function identityOf(handle: FileHandle): string {
  const { host, inode } = handle.stat();
  return `${host?.dev}:${inode}`;
}

function isSamePage(a: Uint8Array, b: Uint8Array, at: number): boolean {
  const left = new Int32Array(a.buffer, a.byteOffset + at, PAGE_SIZE / 4);
  const right = new Int32Array(b.buffer, b.byteOffset + at, PAGE_SIZE / 4);
  for (let i = 0; i < left.length; i++) if (left[i] !== right[i]) return false;
  return true;
}
