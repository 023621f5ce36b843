// Keeps V8's optimised code for the cores and for Binaryen: see src/jit/node/machine-code.ts.
// It runs as a process of its own, since it changes V8's flags.

import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { importSource } from './import-source.js';

const { allowMachineCode, machineCodeRuntime, compileIntrinsics, machineCodeOf, createMachine } = await importSource(`
  export * from './src/jit/node/machine-code.ts';
  export { createMachine } from './src/index.ts';`);

/** Has V8 optimise each function before it first runs. */
async function withoutBaseline(flags, work) {
  setFlagsFromString(`--no-liftoff ${flags}`);
  const result = await work();
  setFlagsFromString('--liftoff --wasm-tier-up --wasm-dynamic-tiering --wasm-lazy-compilation');
  return result;
}

const compileCore = (guest) => new WebAssembly.Module(readFileSync(`dist/wasm/${guest}.wasm`));

/** Little of Binaryen is ever called, and translating a few programs finds it. */
async function exerciseBinaryen() {
  const { compile } = WebAssembly;
  let module;
  WebAssembly.compile = async (bytes) => (module = await compile(bytes));
  for (const file of ['examples/mips/factorial.s', 'examples/x86/average.s']) {
    const machine = await createMachine({ source: readFileSync(file, 'utf8'), engine: 'jit', cache: false });
    await machine.run();
  }
  return module;
}

allowMachineCode();
if (machineCodeRuntime()) {
  const folder = `dist/machine-code/${machineCodeRuntime()}`;
  const kept = { intrinsics: compileIntrinsics().createCachedData() };
  for (const guest of process.argv.slice(2))
    kept[guest] = machineCodeOf(await withoutBaseline('--no-wasm-lazy-compilation', () => compileCore(guest)));
  kept.binaryen = machineCodeOf(await withoutBaseline('', exerciseBinaryen));
  mkdirSync(folder, { recursive: true });
  for (const [name, code] of Object.entries(kept)) writeFileSync(`${folder}/${name}`, code);
}
