// A file for each program: the SHA-256 of the rest, then its modules in V8's serialisation format.
// The name is a hash of the program, its settings, the runtime and this build of Hotblock, so a stale file is never opened.

import { createHash, randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { builtFile } from '../assets.js';
import { passesOff } from '../passes.js';
import type { TranslationStore } from '../translation.js';
import { attempt } from './attempt.js';
import { defaultCacheDirectory } from './cache-folder.js';
import { StoredModules, type StoredModule } from './stored-modules.js';

/** The least recently used files go when the folder passes this. */
export const MAX_CACHE_BYTES = 256 << 20;
const MAX_CACHE_FILES = 2000;
const MAX_FILE_BYTES = 64 << 20;

const DIGEST_BYTES = 32;
/** Nothing else in the folder is ever removed. */
const OWN_FILE = /^[0-9a-f]{64}\.hbt(\..*\.tmp)?$/;
const WRITABLE_BY_OTHERS = 0o022;

/** Undefined if the folder cannot be made, or if someone else could put code in it. */
export function openDiskCache(directory: string | undefined, identity: Uint8Array[]): TranslationStore | undefined {
  return attempt(() => {
    const folder = directory ?? defaultCacheDirectory();
    fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
    if (!isPrivate(fs.statSync(folder))) return undefined;
    const name = createHash('sha256').update(fs.readFileSync(builtFile('build-id')));
    // Bun's format is its own, and an older V8 cannot read a newer one's.
    name.update(process.versions.bun ?? process.versions.v8).update(passesOff().join());
    for (const part of identity) name.update(`${part.length}:`).update(part);
    const file = join(folder, `${name.digest('hex')}.hbt`);
    const modules = new StoredModules();
    return {
      load: () => attempt(() => modules.unpack(read(file) ?? [])) ?? [],
      save: (regions, hasNews) =>
        attempt(() => {
          if (hasNews || modules.haveImproved(regions)) write(folder, file, modules.pack(regions));
        }),
    };
  });
}

function isPrivate({ uid, mode }: fs.Stats): boolean {
  return process.getuid === undefined || (uid === process.getuid() && (mode & WRITABLE_BY_OTHERS) === 0);
}

/** Covers the name too: a file that was copied over another is not that program's. */
function digestOf(file: string, contents: Uint8Array): Buffer {
  return createHash('sha256').update(basename(file)).update(contents).digest();
}

function read(file: string): StoredModule[] | undefined {
  const status = fs.lstatSync(file);
  if (!status.isFile() || !isPrivate(status) || status.size > MAX_FILE_BYTES) return undefined;
  const bytes = fs.readFileSync(file);
  const contents = bytes.subarray(DIGEST_BYTES);
  if (!digestOf(file, contents).equals(bytes.subarray(0, DIGEST_BYTES))) return undefined;
  attempt(() => fs.utimesSync(file, new Date(), new Date()));
  return deserialize(contents) as StoredModule[];
}

function write(folder: string, file: string, modules: StoredModule[]): void {
  const contents = serialize(modules);
  if (DIGEST_BYTES + contents.length > MAX_FILE_BYTES) return;
  const temporary = `${file}.${randomUUID()}.tmp`;
  try {
    fs.writeFileSync(temporary, Buffer.concat([digestOf(file, contents), contents]), { mode: 0o600, flag: 'wx' });
    fs.renameSync(temporary, file);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
  evict(folder);
}

function evict(folder: string): void {
  const files = fs.readdirSync(folder).flatMap((name) => {
    const path = join(folder, name);
    const status = OWN_FILE.test(name) ? fs.lstatSync(path, { throwIfNoEntry: false }) : undefined;
    return status ? [{ path, size: status.size, usedAt: status.mtimeMs }] : [];
  });
  let total = 0;
  for (const [index, { path, size }] of files.sort((a, b) => b.usedAt - a.usedAt).entries()) {
    if ((total += size) > MAX_CACHE_BYTES || index >= MAX_CACHE_FILES) fs.rmSync(path, { force: true });
  }
}
