// From the ways of naming a program to a built one: reads its files, finds its guest, and assembles or parses it.

import { printable } from './asm/excerpt.js';
import type { IncludeReader } from './asm/program.js';
import { decodeSourceFile } from './asm/source-text.js';
import { chooseGuest } from './guests/choose-guest.js';
import { loadCore } from './jit/node/load-core.js';
import { checkLimits } from './machine/checks.js';
import { RejectedError } from './machine/errors.js';
import type { BuildContext, Guest, IncludedFile, Program, ProgramFile } from './machine/guest.js';
import { lazily } from './machine/lazily.js';
import { resolveOptions } from './machine/options.js';
import { isElf } from './os/elf/elf.js';
import { SystemError, readWholeFile, type FileSystem } from './os/files/file-system.js';
import { MemoryFileSystem } from './os/files/memory-file-system.js';
import { directoryName, joinPath, normalPath } from './os/files/path.js';
import { MAX_PROGRAM_FILE_BYTES } from './os/files/program-size.js';
import {
  hostFileSystem,
  hostWorkingDirectory,
  readProgramFile,
  readRecurringFile,
  realHostPath,
} from './os/node/program-files.js';
import { buildAndKeep, findProgram, type GuestProgram } from './recent-programs.js';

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
  /** @internal Stands in for this machine's disk, for `file` and include directives. */
  host?: HostFiles;
  /** @internal Machines with the same text here, and the same program and `options`, share its build and its translations. */
  reuse?: string;
}

/** @internal What building a program needs of the host. Reads throw SystemError. */
export interface HostFiles {
  workingDirectory(): string;
  readProgram(path: string): Uint8Array;
  /** Reads `path` only if it is within one of the folders. */
  readIncluded(path: string, folders: string[]): Uint8Array;
}

/** @internal */
export const LOCAL_FILES: HostFiles = {
  workingDirectory: hostWorkingDirectory,
  readProgram: readProgramFile,
  readIncluded: (path, folders) => readWholeFile(hostFileSystem(folders), path, MAX_PROGRAM_FILE_BYTES),
};

const RECURRING_FILES: HostFiles = { ...LOCAL_FILES, readProgram: readRecurringFile };

/** @internal */
export interface BuiltProgram {
  guest: Guest;
  core: WebAssembly.Module;
  program: Program;
  name: string;
  files: FileSystem;
  /** Where the guest finds its own file. */
  executable?(): string;
  /** If the program is an ELF file on the host. */
  elfName?: string;
  limits: Required<Limits>;
  elapsedMs: number;
}

/** The name of a program that has no file. */
const UNNAMED = 'program';

/** Rejections that are not the fault of the program's file. */
const KINDS_OF_USAGE = ['unknown-guest', 'bad-option'];

const loadSysroot = lazily(() => import('./os/node/sysroot.js'));

/** @internal */
export async function buildProgram(options: ProgramOptions, guests: readonly Guest[]): Promise<BuiltProgram> {
  const start = Date.now();
  const limits = resolveLimits(options.limits);
  const programFiles = readProgram(options);
  const files = guestFileSystem(options, limits.memoryBytes);
  const context = Object.assign(includeAccess(options, files), {
    memoryLimit: limits.memoryBytes,
    deadline: limits.timeMs < Infinity ? performance.now() + limits.timeMs : undefined,
  });
  const build = async (given: BuildContext): Promise<GuestProgram> => {
    const guest = chooseGuest(options.guest, programFiles, guests);
    const settings = resolveOptions(guest.id, guest.options, options.options ?? {});
    return { guest, program: await guest.build(programFiles, settings, given) };
  };
  const [{ name, contents }] = programFiles;
  const elfName = options.file !== undefined && typeof contents !== 'string' && isElf(contents) ? name : undefined;
  const building = options.reuse ? buildOnce(options, programFiles, context, build) : build(context);
  const { guest, program } = await Promise.resolve(building).catch((error) => throwNamingFile(error, elfName));
  limits.instructions = options.limits?.instructions ?? program.instructionLimit ?? Infinity;
  const sysroot = options.sysroot === undefined ? undefined : (await loadSysroot()).openSysroot(options.sysroot, files);
  // A guest that has no folder of the host learns nothing of its links.
  const path = (): string => (options.directories || sysroot ? realHostPath(name) : normalPath(joinPath('/', name)));
  const executable = (): string => sysroot?.guestPath(path()) ?? path();
  return {
    guest,
    program,
    name: options.name ?? name,
    files: sysroot?.files ?? files,
    executable: options.file === undefined ? undefined : executable,
    elfName,
    limits,
    elapsedMs: Date.now() - start,
    // After the time is taken: a download does not count against the program's limit.
    core: await loadCore(guest.id, guest.core),
  };
}

function buildOnce(
  { guest, options, reuse }: ProgramOptions,
  files: ProgramFile[],
  context: BuildContext,
  build: (context: BuildContext) => Promise<GuestProgram>,
): GuestProgram | Promise<GuestProgram> {
  const settings = JSON.stringify([reuse, guest, options, context.memoryLimit]);
  return findProgram(settings, files, context) ?? buildAndKeep(settings, files, context, build);
}

/** @internal An ELF file's parser and loader see only its bytes, so what they reject gets its name here. */
export function throwNamingFile(error: unknown, file: string | undefined): never {
  const isOfFile =
    error instanceof RejectedError && error.place.file === undefined && !KINDS_OF_USAGE.includes(error.kind);
  throw isOfFile && file ? new RejectedError(error.kind, `${printable(file)}: ${error.message}`, { file }) : error;
}

function resolveLimits(given: Limits = {}): Required<Limits> {
  checkLimits('a machine', given);
  const { instructions = Infinity, timeMs = Infinity, memoryBytes = Infinity, outputBytes = Infinity } = given;
  return { instructions, timeMs, memoryBytes, outputBytes };
}

function readProgram({
  source,
  image,
  file,
  isImage,
  reuse,
  host = reuse ? RECURRING_FILES : LOCAL_FILES,
}: ProgramOptions): ProgramFile[] {
  const paths = [file ?? []].flat();
  if (Number(source !== undefined) + Number(image !== undefined) + Number(paths.length > 0) !== 1) {
    throw new RejectedError('no-program', 'give the program as exactly one of source, image and file');
  }
  if (source !== undefined) return [{ name: UNNAMED, contents: source }];
  if (image !== undefined) return [{ name: UNNAMED, contents: image, isImage: true }];
  const [first, ...others] = paths;
  const read = (name: string): ProgramFile => ({ name, isImage, contents: readHostFile(name, host) });
  const main = read(first);
  if (others.length > 0 && isElf(main.contents as Uint8Array)) {
    const message = `${printable(first)} is an executable, so it must be the only file; a command gives it arguments after --`;
    throw new RejectedError('bad-option', message);
  }
  return [main, ...others.map(read)];
}

/** @internal A file that the user named, wherever it is. Throws RejectedError. */
export function readHostFile(name: string, host = LOCAL_FILES): Uint8Array {
  return explained(name, () => host.readProgram(name));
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
  { file = [], directories, includeDirectories = [], host = LOCAL_FILES }: ProgramOptions,
  guestFiles: FileSystem,
): Pick<BuildContext, 'readInclude' | 'readIncludedFile' | 'absolutePath'> {
  const paths = [file].flat();
  const folders = [...(directories ? [] : paths.map(directoryName)), ...includeDirectories];
  const read = (path: string, name: string): Uint8Array => {
    try {
      // Files in memory have no place on the host, so for a program that has, they are named from their own root.
      return readWholeFile(guestFiles, paths.length > 0 && !directories ? name : path, MAX_PROGRAM_FILE_BYTES);
    } catch (error) {
      if (folders.length === 0) throw error;
      return host.readIncluded(path, folders);
    }
  };
  const directory = paths.length === 0 ? guestFiles.workingDirectory : host.workingDirectory();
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
    return decodeSourceFile(bytes, name);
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
