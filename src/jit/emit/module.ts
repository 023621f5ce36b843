import { Type } from '../../../assembly/ir/ops.js';
import { WINDOW } from '../../../assembly/layout.js';
import type { Region } from '../region.js';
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
    const { SIMD128, SignExt, NontrappingFPToInt, TailCall } = binaryen.Features;
    module.setFeatures(SIMD128 | SignExt | NontrappingFPToInt | TailCall);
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

    const usesTable = regions.map((region, index) => emitFunction(wasm, `region${index}`, region));
    if (usesTable.includes(true)) module.addTableImport(wasm.table, 'core', 'table');
    regions.forEach((_, index) => module.addFunctionExport(`region${index}`, String(index)));
    return module.emitBinary() as Uint8Array<ArrayBuffer>;
  } finally {
    module.dispose();
  }
}
