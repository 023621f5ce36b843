import { HotblockError } from '../../machine/errors.js';
import { fetchModule } from './fetch-module.js';

const modules = new Map<string, Promise<WebAssembly.Module>>();

/** A guest's core, fetched once in a page. After a failure, the next machine tries again. */
export function loadCore(guest: string, locate: () => URL): Promise<WebAssembly.Module> {
  const fail = ({ message }: Error): never => {
    modules.delete(guest);
    throw new HotblockError('no-core', `cannot load a core from ${locate()}: ${message}`);
  };
  if (!modules.has(guest)) modules.set(guest, fetchModule(locate()).catch(fail));
  return modules.get(guest)!;
}
