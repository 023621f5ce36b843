// DOS's open files.

import type { Environment } from '../../../../os/environment.js';
import { DescriptorTable } from '../../../../os/files/descriptor-table.js';
import type { OpenFlags } from '../../../../os/files/file-system.js';
import { InputFile, RegularFile, type OpenFile } from '../../../../os/files/open-file.js';
import type { Call, Services } from '../bios/call.js';
import type { DosConsole } from './console.js';
import { DRIVE_C, packedTime, pathAt } from './directories.js';
import { DosError, type Fallible } from './errors.js';
import type { DosPaths } from './paths.js';

const [STDIN, STDOUT, STDERR, AUX, PRINTER] = [0, 1, 2, 3, 4];
const ACCESS_MODES: OpenFlags[] = [{ read: true }, { write: true }, { read: true, write: true }];
/** A character device that is the standard input and output. */
const CONSOLE_INFORMATION = 0x80d3;

export class DosHandles {
  readonly table: DescriptorTable;

  constructor(
    environment: Environment,
    private readonly paths: DosPaths,
    private readonly console: DosConsole,
  ) {
    this.table = new DescriptorTable(environment.console, environment.files);
    for (const handle of [AUX, PRINTER]) this.table.dupTo(STDERR, handle);
  }

  services(fallible: Fallible): Services {
    const { table } = this;
    const created = { read: true, write: true, create: true };
    const read = fallible((call) => this.readFile(call));
    return {
      0x3c: fallible((call) => this.open(call, { ...created, truncate: true })),
      0x3d: fallible((call) => {
        const flags = ACCESS_MODES.at(call.al & 7);
        return flags ? this.open(call, flags) : DosError.BadAccessMode;
      }),
      0x3e: fallible((call) => table.close(call.bx)),
      0x3f: (call) => (table.has(call.bx) && this.isConsole(table.get(call.bx)) ? this.readConsole(call) : read(call)),
      0x40: fallible((call) => this.write(call)),
      0x42: fallible((call) => this.seek(call)),
      0x44: fallible((call) => {
        if (call.al > 1) {
          call.reportUnmodelled('al');
          return DosError.BadFunction;
        }
        const isFile = table.get(call.bx) instanceof RegularFile;
        if (call.al === 0) call.dx = isFile ? DRIVE_C : CONSOLE_INFORMATION;
      }),
      0x45: fallible((call) => void (call.ax = table.dup(call.bx))),
      0x46: fallible((call) => table.dupTo(call.bx, call.cx)),
      0x57: fallible((call) => {
        if (call.al === 0) return void ([call.cx, call.dx] = packedTime(table.get(call.bx).stat()));
        call.reportUnmodelled('al');
        return DosError.BadFunction;
      }),
      0x5b: fallible((call) => this.open(call, { ...created, exclusive: true })),
    };
  }

  private isConsole(file: OpenFile): boolean {
    return file instanceof InputFile || file === this.table.standardFiles[STDOUT];
  }

  private open(call: Call, flags: OpenFlags): void {
    const { table } = this;
    const path = pathAt(call);
    call.ax = /^con:?$/i.test(path)
      ? table.add(table.standardFiles[STDIN])
      : table.open(this.paths.resolve(path), flags);
  }

  private readConsole(call: Call): void {
    const bytes = this.console.read(call, call.cx);
    if (!bytes) return;
    call.write(call.ds, call.dx, bytes);
    [call.ax, call.carry] = [bytes.length, false];
  }

  private readFile(call: Call): DosError | void {
    const file = this.table.get(call.bx);
    if (!file.canRead) return DosError.AccessDenied;
    const bytes = file.read(call.cx);
    call.write(call.ds, call.dx, bytes);
    call.ax = bytes.length;
  }

  private write(call: Call): DosError | void {
    const file = this.table.get(call.bx);
    const bytes = call.read(call.ds, call.dx, call.cx);
    if (this.isConsole(file)) this.console.print(bytes);
    else if (!file.canWrite) return DosError.AccessDenied;
    else if (bytes.length === 0 && file instanceof RegularFile) file.handle.truncate(file.position);
    else file.write(bytes);
    call.ax = bytes.length;
  }

  private seek(call: Call): DosError | void {
    const file = this.table.get(call.bx);
    if (call.al > 2) return DosError.BadFunction;
    let position = 0;
    if (file instanceof RegularFile) {
      position = [0, file.position, file.stat().size][call.al] + ((call.cx << 16) | call.dx);
      if (position < 0) return DosError.BadSeek;
      file.position = position;
    }
    [call.dx, call.ax] = [position >>> 16, position];
  }
}
