import { WORD } from '../../../../assembly/guests/lrvm/architecture.js';
import { printable } from '../../../asm/excerpt.js';
import { GuestFault, RejectedError } from '../../../machine/errors.js';
import { SystemError, type FileHandle, type FileSystem } from '../../../os/files/file-system.js';
import { notWritable, type Component } from './component.js';

/** A file as words. Each store reaches the file before the next instruction, so however a run ends, none is lost. */
export class FileStorage implements Component {
  readonly size: number;
  private handle: FileHandle;
  private readonly word = new DataView(new ArrayBuffer(WORD));
  private readonly bytes = new Uint8Array(this.word.buffer);

  constructor(
    private readonly files: FileSystem,
    private readonly name: string,
    readonly readOnly: boolean,
  ) {
    try {
      this.handle = files.open(name, { read: true, write: !readOnly });
    } catch (error) {
      throw this.explain(error, 'open', RejectedError);
    }
    const { size } = this.handle.stat();
    this.size = size - (size % WORD);
  }

  /** The contents are the file system's, whose `restore` has cut the handle off. */
  restore(): void {
    const handle = this.files.open(this.name, { read: true, write: !this.readOnly });
    this.handle.close();
    this.handle = handle;
  }

  read(offset: number): number {
    this.bytes.set(this.peek(offset, WORD));
    return this.word.getUint32(0);
  }

  write(offset: number, word: number): void {
    if (this.readOnly) notWritable();
    this.word.setUint32(0, word);
    this.poke(offset, this.bytes);
  }

  /** If another program has cut the file short, the rest reads as zeros. */
  peek(offset: number, length: number): Uint8Array {
    const bytes = new Uint8Array(length);
    try {
      bytes.set(this.handle.read(offset, length));
    } catch (error) {
      throw this.explain(error, 'read', GuestFault);
    }
    return bytes;
  }

  poke(offset: number, bytes: Uint8Array): void {
    try {
      this.handle.write(offset, bytes);
    } catch (error) {
      throw this.explain(error, 'write', GuestFault);
    }
  }

  dispose(): void {
    this.handle.close();
  }

  private explain(error: unknown, action: string, Kind: new (kind: string, message: string) => Error): unknown {
    if (!(error instanceof SystemError)) return error;
    return new Kind('storage-file', `cannot ${action} the board's file ${printable(this.name)}: ${error.message}`);
  }
}
