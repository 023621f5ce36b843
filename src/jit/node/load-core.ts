import { readFileSync } from 'node:fs';
import { builtFile } from '../assets.js';

const modules = new Map<string, WebAssembly.Module>();

/** A guest's core, compiled once in a process. */
export function loadCore(guest: string): WebAssembly.Module {
  if (!modules.has(guest)) modules.set(guest, new WebAssembly.Module(readFileSync(builtFile(`wasm/${guest}.wasm`))));
  return modules.get(guest)!;
}
