import { readFileSync } from 'node:fs';
import { HotblockError } from '../../machine/errors.js';
import { builtMachineCode, moduleFromMachineCode } from './machine-code.js';

const modules = new Map<string, WebAssembly.Module>();

/** A guest's core, compiled once in a process. */
export async function loadCore(guest: string, locate: () => URL): Promise<WebAssembly.Module> {
  if (!modules.has(guest)) {
    const bytes = read(locate);
    modules.set(guest, moduleFromMachineCode(bytes, builtMachineCode(guest)) ?? new WebAssembly.Module(bytes));
  }
  return modules.get(guest)!;
}

function read(locate: () => URL): Uint8Array<ArrayBuffer> {
  try {
    return readFileSync(locate());
  } catch (error) {
    const advice = 'in a bundle for a server, keep the package hotblock external';
    throw new HotblockError('no-core', `cannot load a core (${(error as Error).message}); ${advice}`);
  }
}
