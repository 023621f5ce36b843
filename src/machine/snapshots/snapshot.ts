import type { SavedFile } from '../../os/files/file-system.js';
import { PAGE_SIZE } from '../guest-memory.js';
import { NO_PAGES, forEachDifference, type PageTree } from './page-tree.js';

/** A machine's state at one moment. `machine.snapshot()` makes one. */
export class Snapshot {
  /** @internal */
  constructor(
    /** @internal */
    readonly owner: object,
    /** @internal */
    readonly restore: () => void,
    private readonly encode: () => Promise<Uint8Array>,
    /** @internal */
    readonly bulk: { pages: PageTree; files: readonly SavedFile[] },
  ) {}

  /** @internal What its pages and files take, but for those that it shares with the other. */
  bytesBeyond(other?: Snapshot): number {
    let total = 0;
    forEachDifference(other?.bulk.pages ?? NO_PAGES, this.bulk.pages, (_, page) => {
      if (page?.bytes) total += PAGE_SIZE;
    });
    const shared = new Set(other?.bulk.files.map(({ bytes }) => bytes?.buffer));
    for (const { bytes } of this.bulk.files) if (bytes && !shared.has(bytes.buffer)) total += bytes.length;
    return total;
  }

  /** The bytes of a file that `machine.load` takes, in any process and in every later release. */
  save(): Promise<Uint8Array> {
    return this.encode();
  }
}
