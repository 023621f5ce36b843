/** Binaryen's script, as scripts/split-binaryen.js leaves it. */
declare module 'split-binaryen' {
  export default function start(hooks: {
    instantiateWasm(imports: WebAssembly.Imports, done: (instance: WebAssembly.Instance) => void): void;
  }): Promise<import('./emit/wasm.js').Binaryen>;
}
