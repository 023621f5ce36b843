// Tells the PC's kinds of file apart. It is loaded at every start, so it imports nothing.

export type PcFormat = 'disk' | 'com' | 'exe' | 'multiboot';

export const SIGNATURE_OFFSET = 510;

/** A header starts with its magic number, within `reach` bytes of the file's start. Its first `words` add up to 0. */
const MULTIBOOT_HEADERS = [
  { version: 1, magic: 0x1bad_b002, reach: 8192, words: [0, 1, 2] },
  { version: 2, magic: 0xe852_50d6, reach: 32_768, words: [0, 1, 2, 3] },
] as const;

const DISK_NAME = /\.(?:img|ima|flp|vfd|dsk|mbr|hdd)$/i;

export function hasBootSignature(bytes: Uint8Array): boolean {
  return bytes[SIGNATURE_OFFSET] === 0x55 && bytes[SIGNATURE_OFFSET + 1] === 0xaa;
}

export function findMultibootHeader(bytes: Uint8Array): { offset: number; version: 1 | 2 } | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (const { version, magic, reach, words } of MULTIBOOT_HEADERS) {
    const head = bytes.subarray(0, reach);
    // Every executable is searched as it starts, and `indexOf` is far quicker than a loop that is not yet compiled.
    for (let offset = -1; (offset = head.indexOf(magic & 0xff, offset + 1)) >= 0;) {
      if (offset % 4 !== 0 || offset + 4 * words.length > bytes.length || view.getUint32(offset, true) !== magic)
        continue;
      const sum = words.reduce((total: number, index) => total + view.getUint32(offset + 4 * index, true), 0);
      if (sum % 2 ** 32 === 0) return { offset, version };
    }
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
