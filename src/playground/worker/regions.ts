import type { Debugger } from '../../debug/debugger.js';
import type { Binaryen } from '../../jit/emit/wasm.js';
import type { LoadedRegion } from '../../jit/translation.js';
import { pcOf, type Key } from '../../jit/ir.js';
import { loadBinaryen } from '../../jit/node/load-binaryen.js';
import type { RegionRecord } from '../../jit/translation.js';
import type { RegionView } from '../protocol.js';

/** The hottest are translated first, and so are the ones listed. */
const MAX_LISTED_REGIONS = 500;

let binaryen: Binaryen | undefined;

/** The regions that a run has had. One that is dropped stays listed, or setting a breakpoint would take its text away. */
export class Regions {
  private readonly seen = new Map<Key, { region: LoadedRegion; view: RegionView }>();

  constructor(
    private readonly debug: Debugger,
    private readonly file: string,
  ) {}

  list(): RegionView[] {
    const { seen, debug } = this;
    const live = new Set<Key>();
    for (const region of debug.machine.translator.regions) {
      const { entry } = region.record;
      live.add(entry);
      // Finding a region's lines is too slow to do several times a second.
      const isNew = seen.has(entry) ? seen.get(entry)!.region.record !== region.record : seen.size < MAX_LISTED_REGIONS;
      if (isNew) seen.set(entry, { region, view: viewOf(region.record, debug, this.file) });
    }
    return Array.from(seen, ([entry, { view }]) => ({ ...view, isDropped: !live.has(entry) }));
  }

  async text(key: Key): Promise<string | undefined> {
    const region = this.seen.get(key)?.region;
    return region && textOf(region);
  }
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

/** The region's function, read back from the module that runs. */
async function textOf(region: LoadedRegion): Promise<string | undefined> {
  binaryen ??= await loadBinaryen();
  // The package's types lack the second parameter.
  const read: (bytes: Uint8Array, features: number) => ReturnType<Binaryen['readBinary']> = binaryen.readBinary;
  const module = read(region.translation.bytes, binaryen.Features.All);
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
