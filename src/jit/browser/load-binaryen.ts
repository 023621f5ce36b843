import { HotblockError } from '../../machine/errors.js';
import { builtFile } from '../assets.js';
import type { Binaryen } from '../emit/wasm.js';
import { fetchModule } from './fetch-module.js';

export async function loadBinaryen(): Promise<Binaryen> {
  const url = builtFile('binaryen/binaryen.wasm');
  try {
    const [module, script] = await Promise.all([fetchModule(url), import('split-binaryen')]);
    return await new Promise((resolve, reject) => {
      // A page's main thread may not instantiate so large a module synchronously.
      const starting = script.default({
        instantiateWasm: (imports, done) => void WebAssembly.instantiate(module, imports).then(done, reject),
      });
      starting.then(resolve, reject);
    });
  } catch (error) {
    throw new HotblockError('no-translator', `cannot load the translator from ${url}: ${(error as Error).message}`);
  }
}
