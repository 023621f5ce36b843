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

/** A Wasm module, and what it was made from. It is plain data, which can be stored. */
export interface Translation {
  bytes: Uint8Array<ArrayBuffer>;
  regions: RegionRecord[];
}

/** Where translations of one program are kept between runs. Neither method fails: at worst it does nothing. */
export interface TranslationStore {
  load(): Translation[];
  save(translations: Translation[]): void;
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
