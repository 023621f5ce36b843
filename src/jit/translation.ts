import type { Core } from './core.js';
import { codeOfBlock, type Key } from './ir.js';
import type { Behaviour, Profile } from './profile.js';
import type { Region } from './region.js';

/** A block as it was when a region was made of it. */
export interface BlockRecord extends Behaviour {
  key: Key;
  /** The guest's bytes. A translation is used only while all of its blocks still decode from the same. */
  code: Uint8Array;
  fingerprint: number;
}

export interface RegionRecord {
  /** The function's name among its module's exports. */
  name: string;
  entry: Key;
  blocks: BlockRecord[];
}

/** A Wasm module of regions. */
export interface Translation {
  bytes: Uint8Array<ArrayBuffer>;
  module: WebAssembly.Module;
  /** Of its instance, which is made when one of its regions is first installed. */
  exports?: WebAssembly.Exports;
}

export interface LoadedRegion {
  record: RegionRecord;
  translation: Translation;
}

/** Where the regions of one program are kept between runs. Neither method fails: at worst it does nothing. */
export interface TranslationStore {
  load(): LoadedRegion[];
  /** With `hasNews`, some are not what it has. */
  save(regions: LoadedRegion[], hasNews: boolean): void;
}

export function recordRegion(core: Core, profile: Profile, region: Region, index: number): RegionRecord {
  const blocks = [...new Set(region.map(({ block }) => block.key))].map((key): BlockRecord => {
    const profiled = profile.get(key)!;
    const { address, executions, targets, habits } = profiled;
    const code = codeOfBlock(core, address);
    return { key, code, executions, targets, habits, fingerprint: profile.fingerprint(profiled) };
  });
  return { name: String(index), entry: region[0].block.key, blocks };
}
