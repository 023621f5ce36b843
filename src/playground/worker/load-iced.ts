// Stands in for guests/x86/node/load-iced.ts: see scripts/build-playground.js.

import type * as Iced from 'iced-x86';
import { builtFile } from '../../jit/assets.js';
import { fetchModule } from '../../jit/browser/fetch-module.js';

let iced: typeof Iced | undefined;

/** If the download fails, instructions show as their bytes, and the next program tries again. */
export async function prepareIced(): Promise<void> {
  if (iced) return;
  try {
    const [module, script] = await Promise.all([
      fetchModule(builtFile('playground/iced-x86.wasm')),
      import('iced-x86'),
    ]);
    const unstarted = script.default as unknown as typeof Iced & { start(module: WebAssembly.Module): void };
    unstarted.start(module);
    iced = unstarted;
  } catch (error) {
    console.warn('cannot load the x86 disassembler', error);
  }
}

export function loadIced(): typeof Iced | undefined {
  return iced;
}
