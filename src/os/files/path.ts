import { SystemError } from '../system-error.js';

/** Linux's PATH_MAX, which counts the final zero, and NAME_MAX. */
export const MAX_PATH_LENGTH = 4096;
export const MAX_NAME_LENGTH = 255;

export function isAbsolute(path: string): boolean {
  return path.startsWith('/');
}

/** `path` as seen from `directory`. `..` stays, because only a file system knows where it leads. */
export function joinPath(directory: string, path: string): string {
  if (isAbsolute(path) || directory === '' || directory === '.') return path;
  return directory.endsWith('/') ? directory + path : `${directory}/${path}`;
}

export function splitPath(path: string): string[] {
  return path.split('/').filter((name) => name !== '');
}

/** An absolute path without `.` and `..`, going by its text alone. */
export function normalPath(path: string): string {
  const names: string[] = [];
  for (const name of splitPath(path)) {
    if (name === '..') names.pop();
    else if (name !== '.') names.push(name);
  }
  return `/${names.join('/')}`;
}

export function directoryName(path: string): string {
  const parent = splitPath(path).slice(0, -1).join('/');
  return isAbsolute(path) ? `/${parent}` : parent || '.';
}

export function baseName(path: string): string {
  return splitPath(path).at(-1) ?? '';
}

/** Whether the path ends in `.` or `..`, which name a directory but no entry that could be removed or renamed. */
export function endsInDots(path: string): boolean {
  const name = baseName(path);
  return name === '.' || name === '..';
}

/** Refuses what can name nothing in any file system. */
export function checkPath(path: string): void {
  if (path === '') throw new SystemError('ENOENT');
  if (path.includes('\0')) throw new SystemError('EINVAL');
  if (path.length >= MAX_PATH_LENGTH) throw new SystemError('ENAMETOOLONG');
}

let decoder: InstanceType<typeof TextDecoder> | undefined;

/** A path from guest memory. Names are Unicode, so bytes that are not UTF-8 give EILSEQ. */
export function decodePath(bytes: Uint8Array): string {
  try {
    return (decoder ??= new TextDecoder('utf-8', { fatal: true, ignoreBOM: true })).decode(bytes.slice());
  } catch {
    throw new SystemError('EILSEQ');
  }
}
