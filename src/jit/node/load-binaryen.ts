import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { builtFile } from '../assets.js';
import type { Binaryen } from '../emit/wasm.js';
import { builtMachineCode, moduleFromMachineCode } from './machine-code.js';

/** Binaryen as the build has split it (see scripts/split-binaryen.js), which loads several times faster than the package. */
export async function loadBinaryen(): Promise<Binaryen> {
  const bytes = readFileSync(builtFile('binaryen/binaryen.wasm'));
  const compiling = moduleFromMachineCode(bytes, builtMachineCode('binaryen')) ?? WebAssembly.compile(bytes);
  const script = createRequire(builtFile('binaryen/'))('./binaryen.cjs') as typeof import('split-binaryen');
  const module = await compiling;
  return script.default({ instantiateWasm: (imports, done) => done(new WebAssembly.Instance(module, imports)) });
}
