import { Type } from '../../../assembly/ir/ops.js';
import { WINDOW } from '../../../assembly/layout.js';
import { Ending, type Region } from '../region.js';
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
    module.setFeatures(binaryen.Features.SIMD128 | binaryen.Features.SignExt | binaryen.Features.NontrappingFPToInt);
    // With a minimum that covers the engine's state, V8 knows that no access to a register can fail.
    module.setMemory(WINDOW / WASM_PAGE_SIZE, NO_MAXIMUM);
    module.addMemoryImport('0', 'core', 'memory');
    if (regions.some((region) => region.some(({ ending }) => ending === Ending.Call))) {
      module.addTableImport('table', 'core', 'table');
    }
    const importFunction = (name: string, ...parameters: Type[]): void => {
      const types = binaryen.createType(parameters.map((type) => wasm.type(type)));
      module.addFunctionImport(name, 'core', name, types, binaryen.i64);
    };
    importFunction('dispatch', Type.I64, Type.I64, Type.I32);
    importFunction('helper', Type.I32, Type.I64, Type.I64);
    importFunction('slowFloat', Type.I32, Type.I32, Type.I64, Type.I64);

    regions.forEach((region, index) => {
      emitFunction(wasm, `region${index}`, region);
      module.addFunctionExport(`region${index}`, String(index));
    });
    return module.emitBinary() as Uint8Array<ArrayBuffer>;
  } finally {
    module.dispose();
  }
}
