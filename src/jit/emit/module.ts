import { Type } from '../../../assembly/ir/ops.js';
import { WINDOW } from '../../../assembly/layout.js';
import type { Region } from '../region.js';
import { installedFlagOf } from '../translation.js';
import type { Sibling } from './calls.js';
import { emitFunction } from './function.js';
import { Wasm, type Binaryen } from './wasm.js';

const WASM_PAGE_SIZE = 65536;
const NO_MAXIMUM = -1;

/**
 * A module that exports each region's function under its index. It depends on no address but those of layout.ts,
 * so it serves any core of the same guest. Binaryen's optimiser is not run: it costs far more than it gains.
 */
export function emitModule(binaryen: Binaryen, regions: Region[]): Uint8Array<ArrayBuffer> {
  const wasm = new Wasm(binaryen);
  const { module } = wasm;
  try {
    const { SIMD128, SignExt, NontrappingFPToInt, TailCall, MutableGlobals } = binaryen.Features;
    module.setFeatures(SIMD128 | SignExt | NontrappingFPToInt | TailCall | MutableGlobals);
    // With a minimum that covers the engine's state, V8 knows that no access to a register can fail.
    module.setMemory(WINDOW / WASM_PAGE_SIZE, NO_MAXIMUM);
    module.addMemoryImport('0', 'core', 'memory');
    const importFunction = (name: string, ...parameters: Type[]): void => {
      const types = binaryen.createType(parameters.map((type) => wasm.type(type)));
      module.addFunctionImport(name, 'core', name, types, binaryen.i64);
    };
    importFunction('dispatch', Type.I64, Type.I64, Type.I32);
    importFunction('helper', Type.I32, Type.I64, Type.I64);
    importFunction('slowFloat', Type.I32, Type.I32, Type.I64, Type.I64);

    const siblings = new Map(regions.map(([{ block }], index) => [block.key, declare(wasm, String(index))]));
    const usesTable = regions.map((region) => emitFunction(wasm, region, siblings));
    if (usesTable.includes(true)) module.addTableImport(wasm.table, 'core', 'table');
    return module.emitBinary() as Uint8Array<ArrayBuffer>;
  } finally {
    module.dispose();
  }
}

function declare({ module, i32, binaryen }: Wasm, exported: string): Sibling {
  const [name, flag] = [`region${exported}`, installedFlagOf(exported)];
  module.addFunctionExport(name, exported);
  module.addGlobal(flag, binaryen.i32, true, i32.const(0));
  module.addGlobalExport(flag, flag);
  return { name, isInstalled: () => module.global.get(flag, binaryen.i32) };
}
