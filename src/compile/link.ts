// Makes one module of a core, a runtime, translated regions and data.

import type binaryen from 'binaryen';
import { emitFunction } from '../jit/emit/function.js';
import { Wasm, type Binaryen } from '../jit/emit/wasm.js';
import type { Region } from '../jit/region.js';
import { DataArea, withoutZeros, type Constant, type Segment } from './data.js';

export interface Parts {
  core: Uint8Array;
  runtime: Uint8Array;
  /** Region n gets the slot FIRST_SLOT + n. */
  regions: Region[];
  constants: Record<string, Constant>;
  segments: Segment[];
  /** Where the constants go. */
  dataStart: number;
}

/** The slots before it are for the core's own functions. */
export const FIRST_SLOT = 256;

const WASI = 'wasi_snapshot_preview1';
const WASM_PAGE_SIZE = 65536;
/** What Binaryen calls an imported memory. scripts/build-runtimes.js gives a runtime's the same name. */
const MEMORY = 'mimport$0';

/** The package has these, though its types do not say so. */
type ModuleWithData = binaryen.Module & {
  getNumDataSegments(): number;
  getDataSegmentInfo(segment: binaryen.DataSegmentRef): { offset: number; data: ArrayBuffer };
};
type BinaryenWithTables = Binaryen & {
  Table: Record<'setInitial' | 'setMax', (table: binaryen.TableRef, size: number) => void>;
};
type ReadBinary = (bytes: Uint8Array, features: number) => ModuleWithData;

export function link(binaryen: Binaryen, parts: Parts): Uint8Array {
  const { SIMD128, SignExt, NontrappingFPToInt, TailCall, BulkMemory, BulkMemoryOpt, MutableGlobals } =
    binaryen.Features;
  const features = SIMD128 | SignExt | NontrappingFPToInt | TailCall | BulkMemory | BulkMemoryOpt | MutableGlobals;
  const [module, runtime] = [parts.core, parts.runtime].map((bytes) =>
    (binaryen.readBinary as unknown as ReadBinary)(bytes, features),
  );
  try {
    new Linker(binaryen, module, runtime).link(parts);
    return module.emitBinary();
  } finally {
    module.dispose();
    runtime.dispose();
  }
}

function listOf<Item>(length: number, itemAt: (index: number) => Item): Item[] {
  return Array.from({ length }, (_, index) => itemAt(index));
}

/** Builds in the core's module. Nothing there has a name but a number, so none clashes with the runtime's. */
class Linker {
  private readonly ofCore: Map<string, string>;
  private readonly ofRuntime: Map<string, string>;

  constructor(
    private readonly binaryen: Binaryen,
    private readonly module: ModuleWithData,
    private readonly runtime: ModuleWithData,
  ) {
    this.ofCore = this.exportsOf(module);
    this.ofRuntime = this.exportsOf(runtime);
  }

  link({ regions, constants, segments, dataStart }: Parts): void {
    const { binaryen, module } = this;
    const data = new DataArea(dataStart);
    for (const name of this.ofCore.keys()) module.removeExport(name);
    this.connectCore();
    this.copyRuntime();
    this.copyGlobals(constants, data);
    this.setMemory([...this.segmentsOf(module), ...this.segmentsOf(this.runtime), ...segments, data.segment]);

    const calls = ['initialize', 'main'].map((name) => module.call(this.ofRuntime.get(name)!, [], binaryen.none));
    module.addFunction('_start', binaryen.none, binaryen.none, [], module.block(null, calls));
    module.addFunctionExport('_start', '_start');
    // The optimiser folds the runtime's constants, and drops the services and the exports that this program cannot use.
    for (const name of ['dispatch', 'helper', 'slowFloat']) module.addFunctionExport(this.ofCore.get(name)!, name);
    module.runPasses(['simplify-globals-optimizing', 'remove-unused-module-elements']);
    this.addRegions(regions);
  }

  private exportsOf(module: binaryen.Module): Map<string, string> {
    const all = listOf(module.getNumExports(), (index) => this.binaryen.getExportInfo(module.getExportByIndex(index)));
    return new Map(all.map(({ name, value }) => [name, value]));
  }

  private functionsOf(module: binaryen.Module): binaryen.FunctionInfo[] {
    return listOf(module.getNumFunctions(), (index) => this.binaryen.getFunctionInfo(module.getFunctionByIndex(index)));
  }

  private segmentsOf(module: ModuleWithData): Segment[] {
    return listOf(module.getNumDataSegments(), (index) => {
      const { offset, data } = module.getDataSegmentInfo(module.getDataSegmentByIndex(index));
      return { address: offset, bytes: new Uint8Array(data) };
    });
  }

  /** Defines a function as a call of another. */
  private forward({ name, params, results }: binaryen.FunctionInfo, target: string | undefined): void {
    if (target === undefined) throw new Error(`nothing defines ${name}`);
    const { module } = this;
    const operands = this.binaryen.expandType(params).map((type, index) => module.local.get(index, type));
    module.addFunction(name, params, results, [], module.call(target, operands, results));
  }

  private connectCore(): void {
    for (const imported of this.functionsOf(this.module).filter(({ base }) => base)) {
      this.module.removeFunction(imported.name);
      this.forward(imported, this.ofRuntime.get(imported.base!));
    }
  }

  private copyRuntime(): void {
    const { module } = this;
    for (const info of this.functionsOf(this.runtime)) {
      const { name, base, params, results, vars, body } = info;
      if (info.module === WASI) module.addFunctionImport(name, WASI, base!, params, results);
      else if (base) this.forward(info, this.ofCore.get(base));
      else module.addFunction(name, params, results, vars, module.copyExpression(body));
    }
  }

  private copyGlobals(constants: Parts['constants'], data: DataArea): void {
    const { module, runtime } = this;
    for (let index = 0; index < runtime.getNumGlobals(); index++) {
      const { name, base, type, mutable, init } = this.binaryen.getGlobalInfo(runtime.getGlobalByIndex(index));
      if (base && constants[base] === undefined) throw new Error(`nothing defines ${base}`);
      module.addGlobal(
        name,
        type,
        mutable,
        base ? module.i32.const(data.add(constants[base])) : module.copyExpression(init),
      );
    }
  }

  /** The last segment ends the memory. */
  private setMemory(segments: Segment[]): void {
    const { module } = this;
    const last = segments.at(-1)!;
    const pages = Math.ceil((last.address + last.bytes.length) / WASM_PAGE_SIZE);
    const parts = segments
      .flatMap(withoutZeros)
      .map(({ address, bytes }) => ({ offset: module.i32.const(address | 0), data: bytes }));
    module.setMemory(pages, pages, 'memory', parts, false, false, MEMORY);
  }

  /** They are not optimised: even three of the cheapest passes take longer than all the rest of compiling. */
  private addRegions(regions: Region[]): void {
    const { binaryen, module } = this;
    // Regions call these by their exported names.
    for (const [name, inner] of this.exportsOf(module)) {
      if (name === '_start' || name === 'memory') continue;
      module.removeExport(name);
      this.forward({ ...binaryen.getFunctionInfo(module.getFunction(inner)), name }, inner);
    }
    const table = this.ofCore.get('table')!;
    const wasm = new Wasm(binaryen, module, table);
    const names = regions.map((region, index) => {
      const name = `region${index}`;
      emitFunction(wasm, name, region);
      return name;
    });
    const { setInitial, setMax } = (binaryen as BinaryenWithTables).Table;
    for (const resize of [setInitial, setMax]) resize(module.getTable(table), FIRST_SLOT + names.length);
    module.addActiveElementSegment(table, 'regions', names, module.i32.const(FIRST_SLOT));
  }
}
