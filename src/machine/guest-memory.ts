export const PAGE_SIZE = 4096;

/** What the guest may do with a page. The values combine, and equal Linux's PROT_ flags. */
export enum Rights {
  None = 0,
  Read = 1,
  Write = 2,
  Execute = 4,
}

/** Memory-mapped I/O. Values are what a load or store of `size` bytes would find in little-endian memory. */
export interface Device {
  /** Returns undefined to refuse the access, which then traps as an unmapped one. */
  read(address: number, size: number): bigint | undefined;
  /** Returns false to refuse the access. */
  write(address: number, size: number, value: bigint): boolean;
}

/** A guest's address space, as its loader and system calls see it. Mapping calls take whole pages. */
export interface GuestMemory {
  /** Memory can be mapped below this address. Devices can be anywhere in 32 bits. */
  readonly size: number;

  /** Maps zero-filled pages, replacing what was there. A page costs nothing until it is written. */
  map(address: number, length: number, rights: Rights): void;
  /**
   * Every load and store in the pages goes to the device. With `backed` they also have zeroed memory, from which code
   * can run, and which the device can `peek` and `poke`: that is how memory and devices share a page.
   */
  mapDevice(address: number, length: number, device: Device, backed?: boolean): void;
  unmap(address: number, length: number): void;
  /** Changes the rights of the mapped pages in the range. */
  protect(address: number, length: number, rights: Rights): void;
  /** Undefined where no memory is mapped. */
  rightsAt(address: number): Rights | undefined;

  /** Reads as the guest would, or throws AccessError. The result is a view: copy it to keep it. */
  read(address: number, length: number): Uint8Array;
  /** The bytes before the next zero, `maxLength` at most, as a view. Throws AccessError. */
  readString(address: number, maxLength: number): Uint8Array;
  /** Writes all as the guest would, or writes nothing and throws AccessError. Throws LimitReached at the memory limit. */
  write(address: number, bytes: Uint8Array): void;
  /** Throws the AccessError that writing the range would. */
  checkWritable(address: number, length: number): void;

  /** As `read` and `write`, for loaders and debuggers: any mapped page will do, whatever its rights. */
  peek(address: number, length: number): Uint8Array;
  poke(address: number, bytes: Uint8Array): void;
  /** As `poke`, but gives a view to be filled at once, which spares a copy. */
  claim(address: number, length: number): Uint8Array;
}
