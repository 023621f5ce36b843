// GDB reads the program and its libraries through the connection. It can read what the guest can, and write nothing.

import { bytesOfHex, decodeText } from '../../os/bytes.js';
import type { FileSystem } from '../../os/files/file-system.js';
import { readWholeFile } from '../../os/files/file-system.js';
import { MAX_PROGRAM_FILE_BYTES } from '../../os/files/program-size.js';
import { SystemError } from '../../os/system-error.js';
import { MAX_PACKET_BYTES, latin1Of } from './packets.js';

const MAX_OPEN_FILES = 256;
/** The protocol's own numbers. */
const [ENOENT, EBADF, EMFILE, EROFS] = [2, 9, 24, 30];
const READABLE_FILE = 0o100444;
const STATUS = { bytes: 64, mode: 8, size: 28 };

const failure = (code: number): string => `F-1,${code.toString(16)}`;
const data = (bytes: Uint8Array): string => `F${bytes.length.toString(16)};${latin1Of(bytes)}`;

export class HostFiles {
  private readonly open = new Map<number, Uint8Array>();
  private lastDescriptor = 0;

  constructor(
    private readonly files: FileSystem,
    readonly executable: { path: string; bytes: Uint8Array } | undefined,
  ) {}

  /** Answers a `vFile` packet. */
  serve(operation: string, [first, ...others]: string[]): string {
    const numbers = others.map((each) => parseInt(each, 16));
    if (operation === 'setfs') return 'F0';
    if (operation === 'open') return numbers[0] === 0 ? this.openFile(decodeText(bytesOfHex(first))) : failure(EROFS);
    if (!['pread', 'fstat', 'close'].includes(operation)) return '';
    const descriptor = parseInt(first, 16);
    const bytes = this.open.get(descriptor);
    if (!bytes) return failure(EBADF);
    if (operation === 'pread')
      return data(bytes.subarray(numbers[1], numbers[1] + Math.min(numbers[0], MAX_PACKET_BYTES / 2 - 16)));
    if (operation === 'close') return (this.open.delete(descriptor), 'F0');
    const status = new DataView(new ArrayBuffer(STATUS.bytes));
    status.setUint32(STATUS.mode, READABLE_FILE);
    status.setBigUint64(STATUS.size, BigInt(bytes.length));
    return data(new Uint8Array(status.buffer));
  }

  private openFile(path: string): string {
    if (this.open.size >= MAX_OPEN_FILES) return failure(EMFILE);
    try {
      const bytes =
        path === this.executable?.path
          ? this.executable.bytes
          : readWholeFile(this.files, path, MAX_PROGRAM_FILE_BYTES);
      this.open.set(++this.lastDescriptor, bytes);
      return `F${this.lastDescriptor.toString(16)}`;
    } catch (error) {
      if (!(error instanceof SystemError)) throw error;
      return failure(ENOENT);
    }
  }
}
