import type { Binaryen } from './emit/wasm.js';
import type { Region } from './region.js';

export interface CompiledModule {
  bytes: Uint8Array<ArrayBuffer>;
  module: WebAssembly.Module;
  milliseconds: number;
}

export interface CompileJob {
  /** The module, if it has arrived. Does not wait. */
  poll(): CompiledModule | undefined;
  finished(): Promise<void>;
}

export interface Compiler {
  /** Whether Binaryen has loaded. A region is formed as late as can be, from the fullest profile. */
  readonly isReady: boolean;
  submit(regions: Region[]): CompileJob;
}

/** A worker says once that it is ready, and then answers each list of regions with a module, in order. */
export type ThreadMessage = CompiledModule | 'ready';

export interface CompileThread {
  post(regions: Region[]): void;
  /** Delivers the messages that have come, if the runtime can do so without a turn of the event loop. */
  drain(): void;
}

export type Compile = (regions: Region[]) => CompiledModule;

/** Loads the emitter, which is not wanted until something is hot. */
export async function createCompile(binaryen: Binaryen): Promise<Compile> {
  const { emitModule } = await import('./emit/module.js');
  return (regions) => {
    const start = performance.now();
    const bytes = emitModule(binaryen, regions);
    return { bytes, module: new WebAssembly.Module(bytes), milliseconds: performance.now() - start };
  };
}

/** Compiles on the caller's thread. */
export function inlineCompiler(compile: Compile): Compiler {
  return {
    isReady: true,
    submit(regions) {
      const compiled = compile(regions);
      return { poll: () => compiled, finished: () => Promise.resolve() };
    },
  };
}
