// What the translator needs of Node. Each is loaded on first use, since most programs are never translated.

import type { Compiler } from '../compiler.js';
import type { TranslationStore } from '../translation.js';

export async function openThreadCompiler(inBackground: boolean): Promise<Compiler> {
  const { openCompiler } = await import('../compilers.js');
  return openCompiler(inBackground);
}

export async function openDiskStore(
  folder: string | undefined,
  identity: Uint8Array[],
): Promise<TranslationStore | undefined> {
  const { openDiskCache } = await import('./disk-cache.js');
  return openDiskCache(folder, identity);
}
