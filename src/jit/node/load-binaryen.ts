import { readFileSync } from 'node:fs';
import { builtFile } from '../assets.js';
import type { Binaryen } from '../emit/wasm.js';

interface SplitBinaryen {
  default(hooks: {
    instantiateWasm(imports: WebAssembly.Imports, done: (instance: WebAssembly.Instance) => void): void;
  }): Promise<Binaryen>;
}

/** Binaryen as the build has split it (see scripts/split-binaryen.js), which loads several times faster than the package. */
export async function loadBinaryen(): Promise<Binaryen> {
  const [module, script] = await Promise.all([
    WebAssembly.compile(readFileSync(builtFile('binaryen/binaryen.wasm'))),
    import(/* @vite-ignore */ builtFile('binaryen/binaryen.js').href) as Promise<SplitBinaryen>,
  ]);
  return script.default({ instantiateWasm: (imports, done) => done(new WebAssembly.Instance(module, imports)) });
}
