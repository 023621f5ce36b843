import { statSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { printable } from '../asm/excerpt.js';
import { RejectedError } from '../machine/errors.js';
import { isElf } from '../os/elf/elf.js';
import { describeHostError } from '../os/node/host-errors.js';

export function writeOutput(path: string, contents: Uint8Array | string): void {
  try {
    const isExecutable = typeof contents !== 'string' && isElf(contents);
    writeFileSync(path, contents, { mode: isExecutable ? 0o777 : 0o666 });
  } catch (error) {
    throw new RejectedError('unwritable-file', `cannot write ${printable(path)}: ${describeHostError(error)}`);
  }
}

export function checkNotSource(output: string, sources: string[]): void {
  const identity = identityOf(output);
  if (identity === undefined || !sources.some((source) => identityOf(source) === identity)) return;
  throw new RejectedError('bad-option', `the output would overwrite the source ${printable(output)}`);
}

/** The same for all the names of one file. Devices, such as /dev/null, have none. */
export function identityOf(path: string): string | undefined {
  try {
    const status = statSync(path, { bigint: true });
    return status.isFile() ? `${status.dev}:${status.ino}` : undefined;
  } catch {
    return resolve(path);
  }
}
