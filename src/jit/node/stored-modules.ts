// Translations as plain data, with the machine code that V8 has made of them.

import type { LoadedRegion, RegionRecord, Translation } from '../translation.js';
import { countOptimised, machineCodeOf, machineCodeRuntime, moduleFromMachineCode } from './machine-code.js';

/** A file is written again, with no new region, if that keeps this many times as many optimised functions. */
const WORTHWHILE_GROWTH = 1.1;

interface MachineCode {
  /** The library shares its files with the command line, and one Node with another that has the same V8. */
  runtime: string;
  code: Uint8Array;
  optimised: number;
}

export interface StoredModule {
  bytes: Uint8Array<ArrayBuffer>;
  regions: RegionRecord[];
  machineCode?: MachineCode;
}

export class StoredModules {
  private readonly machineCode = new WeakMap<Translation, MachineCode | undefined>();

  unpack(modules: StoredModule[]): LoadedRegion[] {
    return modules.flatMap(({ bytes, regions, machineCode }) => {
      const code = machineCode?.runtime === machineCodeRuntime() ? machineCode?.code : undefined;
      const ready = moduleFromMachineCode(bytes, code);
      const translation = { bytes, module: ready ?? new WebAssembly.Module(bytes) };
      if (ready) this.machineCode.set(translation, machineCode);
      return regions.map((record) => ({ record, translation }));
    });
  }

  pack(regions: LoadedRegion[]): StoredModule[] {
    const modules = new Map<Translation, StoredModule>();
    for (const { record, translation } of regions) {
      if (!modules.has(translation))
        modules.set(translation, { bytes: translation.bytes, regions: [], machineCode: this.latestOf(translation) });
      modules.get(translation)!.regions.push(record);
    }
    return [...modules.values()];
  }

  haveImproved(regions: LoadedRegion[]): boolean {
    if (!machineCodeRuntime()) return false;
    let [stored, current] = [0, 0];
    for (const translation of new Set(regions.map(({ translation }) => translation))) {
      stored += this.storedCount(translation);
      current += translation.exports ? countOptimised(translation.exports) : this.storedCount(translation);
    }
    return current > stored * WORTHWHILE_GROWTH;
  }

  private storedCount(translation: Translation): number {
    return this.machineCode.get(translation)?.optimised ?? 0;
  }

  private latestOf(translation: Translation): MachineCode | undefined {
    const optimised = countOptimised(translation.exports ?? {});
    if (optimised > this.storedCount(translation)) {
      const code = machineCodeOf(translation.module);
      this.machineCode.set(translation, { runtime: machineCodeRuntime()!, code, optimised });
    }
    return this.machineCode.get(translation);
  }
}
