// From the ways of naming a program to a built one: reads its files, finds its guest, and assembles or parses it.

import { printable } from './asm/excerpt.js';
import type { IncludeReader } from './asm/program.js';
import { decodeSource } from './asm/source-text.js';
import { chooseGuest } from './guests/index.js';
import { RejectedError } from './machine/errors.js';
import type { BuildContext, Guest, IncludedFile, Program, ProgramFile } from './machine/guest.js';
import { lazily } from './machine/lazily.js';
import { checkCount } from './machine/machine.js';
import { resolveOptions } from './machine/options.js';
import { SystemError, readWholeFile, type FileSystem } from './os/files/file-system.js';
import { MemoryFileSystem } from './os/files/memory-file-system.js';
import { directoryName, joinPath, normalPath } from './os/files/path.js';
import {
  MAX_PROGRAM_FILE_BYTES,
  hostFileSystem,
  hostWorkingDirectory,
  readProgramFile,
  realHostPath,
} from './os/node/program-files.js';

export interface Limits {
  instructions?: number;
  /** Real time, with assembly and waiting. */
  timeMs?: number;
  /** The pages that the guest writes, and apart from those its in-memory files. */
  memoryBytes?: number;
  /** Standard output and standard error together. */
  outputBytes?: number;
}

export interface ProgramOptions {
  /** By default it is recognised from the program. */
  guest?: string;
  /** The program is one of these three: assembly text, machine code or an executable's bytes, or paths on the host. */
  source?: string;
  image?: Uint8Array;
  file?: string | string[];
  /** The guest's own settings. */
  options?: Record<string, unknown>;
  /** A private file system in memory, for the guest and for include directives. */
  files?: Record<string, string | Uint8Array>;
  /** Instead of `files`: folders of the host that the guest may read and write. By default it has none. */
  directories?: string[];
  /** Host folders that include directives may read, besides that of a `file`. */
  includeDirectories?: string[];
  /** A host folder that a Linux program sees, read-only, at its root: where a dynamic one finds its libraries. */
  sysroot?: string;
  limits?: Limits;

  /** @internal The file is machine code. */
  isImage?: boolean;
  /** @internal The program's first argument, if it is not the name of its first file. */
  name?: string;
}

/** @internal */
export interface BuiltProgram {
  guest: Guest;
  program: Program;
  name: string;
  files: FileSystem;
  /** Where the guest finds its own file. */
  executable?(): string;
  limits: Required<Limits>;
  elapsedMs: number;
}

/** The name of a program that has no file. */
const UNNAMED = 'program';

const loadSysroot = lazily(() => import('./os/node/sysroot.js'));

/** @internal */
export async function buildProgram(options: ProgramOptions): Promise<BuiltProgram> {
  const start = Date.now();
  const limits = resolveLimits(options.limits);
  const programFiles = readProgram(options);
  const guest = chooseGuest(options.guest, programFiles);
  const files = guestFileSystem(options, limits.memoryBytes);
  const program = await guest.build(programFiles, resolveOptions(guest.id, guest.options, options.options ?? {}), {
    ...includeAccess(options, files),
    memoryLimit: limits.memoryBytes,
    deadline: limits.timeMs < Infinity ? performance.now() + limits.timeMs : undefined,
  });
  limits.instructions = options.limits?.instructions ?? program.instructionLimit ?? Infinity;
  const [{ name }] = programFiles;
  const sysroot = options.sysroot === undefined ? undefined : (await loadSysroot()).openSysroot(options.sysroot, files);
  const executable = (): string => sysroot?.guestPath(realHostPath(name)) ?? realHostPath(name);
  return {
    guest,
    program,
    name: options.name ?? name,
    files: sysroot?.files ?? files,
    executable: options.file === undefined ? undefined : executable,
    limits,
    elapsedMs: Date.now() - start,
  };
}

function resolveLimits(given: Limits = {}): Required<Limits> {
  const { instructions = Infinity, timeMs = Infinity, memoryBytes = Infinity, outputBytes = Infinity } = given;
  const limits = { instructions, timeMs, memoryBytes, outputBytes };
  for (const [name, value] of Object.entries(limits)) checkCount(`the limit ${name}`, value);
  return limits;
}

function readProgram({ source, image, file, isImage }: ProgramOptions): ProgramFile[] {
  const paths = [file ?? []].flat();
  if (Number(source !== undefined) + Number(image !== undefined) + Number(paths.length > 0) !== 1) {
    throw new RejectedError('no-program', 'give the program as exactly one of source, image and file');
  }
  if (source !== undefined) return [{ name: UNNAMED, contents: source }];
  if (image !== undefined) return [{ name: UNNAMED, contents: image, isImage: true }];
  return paths.map((name) => ({ name, isImage, contents: readHostFile(name) }));
}

/** @internal A file that the user named, wherever it is. Throws RejectedError. */
export function readHostFile(name: string): Uint8Array {
  return explained(name, () => readProgramFile(name));
}

function guestFileSystem({ files, directories }: ProgramOptions, memoryBytes: number): FileSystem {
  if (!directories) {
    return explained('files', () => new MemoryFileSystem(files, memoryBytes < Infinity ? memoryBytes : undefined));
  }
  if (files) throw new RejectedError('bad-option', 'give either files or directories, not both');
  return hostFileSystem(directories);
}

/** Include directives see the guest's files, and `includeDirectories`; also a program's own folder, unless it was granted some. */
function includeAccess(
  { file = [], directories, includeDirectories = [] }: ProgramOptions,
  guestFiles: FileSystem,
): Pick<BuildContext, 'readInclude' | 'readIncludedFile' | 'absolutePath'> {
  const paths = [file].flat();
  const folders = [...(directories ? [] : paths.map(directoryName)), ...includeDirectories];
  let onHost: FileSystem | undefined;
  const read = (path: string, name: string): Uint8Array => {
    try {
      // Files in memory have no place on the host, so for a program that has, they are named from their own root.
      return readWholeFile(guestFiles, paths.length > 0 && !directories ? name : path, MAX_PROGRAM_FILE_BYTES);
    } catch (error) {
      if (folders.length === 0) throw error;
      return readWholeFile((onHost ??= hostFileSystem(folders)), path, MAX_PROGRAM_FILE_BYTES);
    }
  };
  const directory = paths.length === 0 ? guestFiles.workingDirectory : hostWorkingDirectory();
  const absolutePath = (name: string): string => normalPath(joinPath(directory, name));
  const readIncludedFile = (name: string, from: string): IncludedFile => {
    const path = joinPath(directoryName(from), name);
    try {
      return { name: path, path: absolutePath(path), bytes: read(path, name) };
    } catch (error) {
      if (!(error instanceof SystemError && error.code === 'EACCES')) throw error;
      throw new SystemError('EACCES', `${error.message}; --include-dir allows a folder`);
    }
  };
  const readInclude: IncludeReader = (...request) => {
    const { name, bytes } = readIncludedFile(...request);
    return { name, text: decodeSource(bytes, name) };
  };
  return { readInclude, readIncludedFile, absolutePath };
}

function explained<Result>(name: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof SystemError)) throw error;
    throw new RejectedError('unreadable-file', `cannot read ${printable(name)}: ${error.message}`, { file: name });
  }
}
