// DOS's names for the guest's files. Drive C's root is the folder that the program started in.

import { SystemError, type FileSystem } from '../../../../os/files/file-system.js';
import { joinPath, normalPath, splitPath } from '../../../../os/files/path.js';

const SHORT_NAME = /^[\w!#$%&'()@^`{}~-]{1,8}(?:\.[\w!#$%&'()@^`{}~-]{1,3})?$/;

export class DosPaths {
  /** The current directory's names, from the root. */
  state = { directory: [] as string[] };

  constructor(private readonly files: FileSystem) {}

  /** The names from the root, each spelt as it is in the file system, if it is there in any letter case. */
  namesOf(dosPath: string): string[] {
    const path = dosPath.replace(/^[a-z]:/i, '').replaceAll('\\', '/');
    if (path === '') throw new SystemError('ENOENT');
    const names: string[] = [];
    for (const name of splitPath(normalPath(joinPath(`/${this.state.directory.join('/')}`, path)))) {
      const listed = this.list(names);
      names.push(
        listed.includes(name) ? name : (listed.find((one) => one.toUpperCase() === name.toUpperCase()) ?? name),
      );
    }
    return names;
  }

  resolve(dosPath: string): string {
    return this.namesOf(dosPath).join('/') || '.';
  }

  /** The paths that fit a pattern with `*` and `?`. A name that does not fit 8.3 is never found. */
  matching(pattern: string): string[] {
    const cut = pattern.search(/[^\\/:]*$/);
    const folder = this.namesOf(`${pattern.slice(0, cut)}.`);
    const wanted = padded(pattern.slice(cut));
    const fits = (name: string): boolean =>
      SHORT_NAME.test(name) && [...padded(name)].every((letter, index) => [letter, '?'].includes(wanted[index]));
    return this.list(folder)
      .filter(fits)
      .map((name) => [...folder, name].join('/'));
  }

  private list(names: string[]): string[] {
    try {
      return this.files.list(names.join('/') || '.');
    } catch (error) {
      throw error instanceof SystemError && error.code === 'ENOENT' ? new SystemError('ENOTDIR') : error;
    }
  }
}

/** Eight characters and three, as a directory entry has them. */
function padded(name: string): string {
  const [base, extension = ''] = name.toUpperCase().split('.');
  const field = (text: string, length: number): string =>
    text.replace(/\*.*/s, '?'.repeat(length)).padEnd(length).slice(0, length);
  return field(base, 8) + field(extension, 3);
}
