// What the translator needs of a browser.

import type { Compiler } from '../compiler.js';

export async function openThreadCompiler(inBackground: boolean): Promise<Compiler> {
  const { openCompiler } = await import('../compilers.js');
  return openCompiler(inBackground);
}

/** The library stores nothing in a page's origin. */
export async function openDiskStore(): Promise<undefined> {
  return undefined;
}
