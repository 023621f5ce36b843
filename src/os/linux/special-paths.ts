// The files under /dev, /proc and /tmp that a guest has, whatever its file system holds.

import { Rights } from '../../machine/guest-memory.js';
import { pageFloor } from '../alignment.js';
import { encodeText } from '../bytes.js';
import { type FileStatus, NO_TIMES, type OpenFlags } from '../files/file-system.js';
import { MemoryFile } from '../files/memory-file.js';
import { type OpenFile, RegularFile, streamStatus } from '../files/open-file.js';
import { directoryName } from '../files/path.js';
import { SystemError } from '../system-error.js';
import { PROCESS_ID } from './identity.js';
import type { LinuxProcess } from './process.js';
import { DEVICE_KINDS, DeviceFile, type DeviceKind, OpenDirectory, deviceStatus } from './special-files.js';

export interface SpecialPath {
  /** If it is a symbolic link. The methods follow it. */
  target?: string;
  stat(): FileStatus;
  open(flags: OpenFlags): OpenFile;
}

const STANDARD_STREAMS = ['/dev/stdin', '/dev/stdout', '/dev/stderr'];
const DESCRIPTOR_PATH = new RegExp(`^/(?:dev|proc/(?:self|${PROCESS_ID}))/fd/(\\d+)$`);
const PROCESS_PATH = new RegExp(`^/proc/(?:self|${PROCESS_ID})/(\\w+)$`);

const PRIVATE = 0o600;
const MAX_TEMPORARY_FILES = 1024;

export function specialAt(process: LinuxProcess, path: string): SpecialPath | undefined {
  const temporary = process.temporaryFiles.get(path);
  if (temporary) return { stat: () => temporary.stat(), open: (flags) => reopen(temporary, flags, path) };
  if (!path.startsWith('/dev/') && !path.startsWith('/proc/')) return undefined;
  const { environment, descriptors } = process;
  const device = path.slice('/dev/'.length) as DeviceKind;
  if (DEVICE_KINDS.includes(device)) {
    return { stat: () => deviceStatus(device), open: (flags) => new DeviceFile(device, flags, environment.random) };
  }
  if (path === '/dev/tty') return { stat: () => streamStatus('device', 0), open: (flags) => terminal(process, flags) };

  const fd = STANDARD_STREAMS.includes(path) ? STANDARD_STREAMS.indexOf(path) : DESCRIPTOR_PATH.exec(path)?.[1];
  if (fd !== undefined) {
    if (!descriptors.has(Number(fd))) throw new SystemError('ENOENT');
    const file = descriptors.get(Number(fd));
    return { target: nameOf(file), stat: () => file.stat(), open: () => file };
  }

  switch (PROCESS_PATH.exec(path)?.[1]) {
    case 'exe':
      return { target: environment.executable?.() ?? '/program', ...readOnly(process, process.program.elf.bytes) };
    case 'cmdline':
      return readOnly(process, encodeText(environment.args.map((argument) => `${argument}\0`).join('')));
    case 'maps':
      return readOnly(process, encodeText(listMappings(process)));
    default:
      return undefined;
  }
}

/** A file in memory that no directory holds. */
export function unnamedFile({ descriptors, unnamedFileSpace }: LinuxProcess, permissions: number): MemoryFile {
  return new MemoryFile(descriptors.newInode(), permissions, unnamedFileSpace);
}

/** For a file that the file system refused. Only what `mkstemp` asks for is made, and any other write stays refused. */
export function makeTemporary(process: LinuxProcess, path: string, flags: OpenFlags): OpenFile | undefined {
  const { temporaryFiles } = process;
  if (directoryName(path) !== '/tmp' || !flags.create || !flags.exclusive || flags.permissions !== PRIVATE)
    return undefined;
  if (temporaryFiles.size >= MAX_TEMPORARY_FILES) throw new SystemError('ENOSPC');
  const file = unnamedFile(process, PRIVATE);
  temporaryFiles.set(path, file);
  return new RegularFile(file.open(), flags, path);
}

/** False if there is no such file. */
export function removeTemporary({ temporaryFiles }: LinuxProcess, path: string): boolean {
  temporaryFiles.get(path)?.close();
  return temporaryFiles.delete(path);
}

function reopen(file: MemoryFile, flags: OpenFlags, path: string): OpenFile {
  if (flags.create && flags.exclusive) throw new SystemError('EEXIST');
  if (flags.truncate) file.truncate(0);
  return new RegularFile(file.open(), flags, path);
}

function nameOf(file: OpenFile): string {
  if (file instanceof RegularFile || file instanceof OpenDirectory) return file.path ?? '/memfd: (deleted)';
  if (file instanceof DeviceFile) return `/dev/${file.kind}`;
  return file.isTerminal ? '/dev/tty' : `pipe:[${file.inode}]`;
}

/** A descriptor for the terminal goes one way: in, unless it was asked only to write. */
function terminal({ descriptors }: LinuxProcess, flags: OpenFlags): OpenFile {
  const found = descriptors.standardFiles.find(
    (file) => file.isTerminal && (flags.read ? file.canRead : file.canWrite),
  );
  if (!found || (flags.read && flags.write)) throw new SystemError('ENXIO');
  return found;
}

function readOnly(process: LinuxProcess, bytes: Uint8Array): SpecialPath {
  return {
    stat: () => ({ kind: 'file', size: bytes.length, permissions: 0o555, inode: 0, ...NO_TIMES }),
    open(flags) {
      if (flags.write) throw new SystemError('EACCES');
      const file = unnamedFile(process, 0o555);
      file.write(0, bytes);
      return new RegularFile(file, flags);
    },
  };
}

/** C libraries read this to find the first thread's stack. */
function listMappings({ space }: LinuxProcess): string {
  const hex = (value: number): string => value.toString(16).padStart(8, '0');
  const lines = space.list().map(({ start, end, rights }) => {
    const letter = (right: Rights, shown: string): string => (rights & right ? shown : '-');
    const access = letter(Rights.Read, 'r') + letter(Rights.Write, 'w') + letter(Rights.Execute, 'x');
    const origin = space.originOf(start);
    const name = end === space.stack.end ? '[stack]' : (origin?.path ?? '');
    const offset = origin ? pageFloor(origin.offset) : 0;
    return `${hex(start)}-${hex(end)} ${access}p ${hex(offset)} 00:00 0 ${name}\n`;
  });
  return lines.join('');
}
