import { closeSync, fstatSync, ftruncateSync, openSync, writeSync } from 'node:fs';
import { printable } from '../asm/excerpt.js';
import { HotblockError, RejectedError } from '../machine/errors.js';
import { describeHostError } from '../os/node/host-errors.js';

/** A file that only this process should write. Text is gathered until `flush`. */
export class OutputFile {
  private readonly fd: number;
  private readonly isRegular: boolean;
  private pending = '';
  /** In bytes. */
  size: number;

  /** Makes the file if there is none, and changes nothing in one that exists. */
  constructor(readonly path: string) {
    try {
      this.fd = openSync(path, 'a');
    } catch (error) {
      throw new RejectedError('unwritable-file', this.cannotWrite(error));
    }
    const status = fstatSync(this.fd);
    this.isRegular = status.isFile();
    this.size = this.isRegular ? status.size : 0;
  }

  truncate(size: number): void {
    if (size === this.size) return;
    this.checkUnchanged();
    // Windows does not let a descriptor that appends truncate.
    const fd = openSync(this.path, 'r+');
    ftruncateSync(fd, (this.size = size));
    closeSync(fd);
  }

  write(text: string): void {
    this.pending += text;
  }

  flush(): void {
    if (this.pending === '') return;
    const bytes = Buffer.from(this.pending);
    this.pending = '';
    this.checkUnchanged();
    try {
      for (let done = 0; done < bytes.length;) done += writeSync(this.fd, bytes, done);
    } catch (error) {
      throw new HotblockError('output-failed', this.cannotWrite(error));
    }
    this.size += bytes.length;
  }

  private checkUnchanged(): void {
    if (this.isRegular && fstatSync(this.fd).size !== this.size) {
      throw new HotblockError('output-failed', `another process is writing to ${printable(this.path)}`);
    }
  }

  private cannotWrite(error: unknown): string {
    return `cannot write ${printable(this.path)}: ${describeHostError(error)}`;
  }
}
