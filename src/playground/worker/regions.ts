import type { Debugger } from '../../debug/debugger.js';
import type { Binaryen } from '../../jit/emit/wasm.js';
import { pcOf } from '../../jit/ir.js';
import { loadBinaryen } from '../../jit/node/load-binaryen.js';
import type { RegionRecord } from '../../jit/translation.js';
import type { RegionView } from '../protocol.js';

/** The hottest are translated first, and so are the ones listed. */
const MAX_LISTED_REGIONS = 500;

/** A record never changes, and finding its lines is too slow to do several times a second. */
const views = new WeakMap<RegionRecord, RegionView>();
let binaryen: Binaryen | undefined;

export function listRegions(debug: Debugger, file: string): RegionView[] {
  return [...debug.machine.translator.regions].slice(0, MAX_LISTED_REGIONS).map(({ record }) => {
    if (!views.has(record)) views.set(record, viewOf(record, debug, file));
    return views.get(record)!;
  });
}

function viewOf({ entry, blocks }: RegionRecord, debug: Debugger, file: string): RegionView {
  const place = debug.placeOf(pcOf(entry));
  const lines = new Set<number>();
  for (const { key, code } of place.source ? blocks : []) {
    // The length of the block's own bytes comes first: see codeOfBlock.
    const length = (code[0] | (code[1] << 8)) / debug.target.unitBytes;
    for (let offset = 0; offset < length; offset++) {
      const { source } = debug.placeOf(pcOf(key) + offset);
      if (source?.file === file) lines.add(source.line);
    }
  }
  return { key: entry, place, blocks: blocks.length, lines: [...lines] };
}

/** The region's function, read back from the module that runs. Undefined if it has since been dropped. */
export async function regionText(debug: Debugger, key: number): Promise<string | undefined> {
  const region = [...debug.machine.translator.regions].find(({ record }) => record.entry === key);
  if (!region) return undefined;
  binaryen ??= await loadBinaryen();
  // The package's types lack the second parameter.
  const read: (bytes: Uint8Array, features: number) => ReturnType<Binaryen['readBinary']> = binaryen.readBinary;
  const module = read(region.source.translation.bytes, binaryen.Features.All);
  try {
    const { value: name } = binaryen.getExportInfo(module.getExport(region.record.name));
    const functions = module.emitStackIR().split(/^(?= \(func )|^\)$/m);
    const text = functions.find((each) => each.startsWith(` (func $${name} `));
    // A line for each local would fill the pane before the first instruction.
    return text?.replace(/^ /gm, '').replace(/(?<=\(local [^)]*\))\n +(?=\(local )/g, ' ');
  } finally {
    module.dispose();
  }
}
