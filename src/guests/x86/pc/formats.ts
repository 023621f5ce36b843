// Tells the PC's kinds of file apart. It is loaded at every start, so it imports nothing.

export type PcFormat = 'disk' | 'com' | 'exe' | 'multiboot';

export const SIGNATURE_OFFSET = 510;

const MULTIBOOT_MAGIC = 0x1badb002;
/** The header lies within this much of the file, at a multiple of 4. */
const MULTIBOOT_SEARCH_BYTES = 8192;

const DISK_NAME = /\.(?:img|ima|flp|vfd|dsk|mbr|hdd)$/i;

export function hasBootSignature(bytes: Uint8Array): boolean {
  return bytes[SIGNATURE_OFFSET] === 0x55 && bytes[SIGNATURE_OFFSET + 1] === 0xaa;
}

/** Its offset. The magic number, the flags and the checksum add up to 0. */
export function findMultibootHeader(bytes: Uint8Array): number | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, Math.min(bytes.length, MULTIBOOT_SEARCH_BYTES));
  for (let at = 0; at + 12 <= view.byteLength; at += 4) {
    if (view.getUint32(at, true) !== MULTIBOOT_MAGIC) continue;
    if ((MULTIBOOT_MAGIC + view.getUint32(at + 4, true) + view.getUint32(at + 8, true)) % 2 ** 32 === 0) return at;
  }
  return undefined;
}

/** Undefined unless the contents or the name say that the file is for a PC. An ELF file can only be a Multiboot kernel. */
export function pcFormatOf(name: string, bytes: Uint8Array): PcFormat | undefined {
  const isElf = bytes[0] === 0x7f && bytes[1] === 0x45 && bytes[2] === 0x4c && bytes[3] === 0x46;
  if (!isElf && hasBootSignature(bytes) && !/\.(?:com|exe)$/i.test(name)) return 'disk';
  if (findMultibootHeader(bytes) !== undefined) return 'multiboot';
  if (isElf) return undefined;
  // Source may start with these two letters too, but has no zero byte.
  if (bytes[0] === 0x4d && bytes[1] === 0x5a && bytes.subarray(0, 28).includes(0)) return 'exe';
  if (/\.com$/i.test(name)) return 'com';
  const isSector = bytes.length === SIGNATURE_OFFSET + 2 && /\.bin$/i.test(name);
  return isSector || DISK_NAME.test(name) ? 'disk' : undefined;
}
