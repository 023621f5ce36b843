// A Wasm address is a value plus a constant, and that sum does not wrap as the guest's does. So each access would need an
// addition of its own. Between two addresses that are known to be in memory nothing wraps, and one value serves both.

import { PAGE_SIZE } from '../../../assembly/layout.js';
import type { Access } from './addresses.js';

export interface Anchor {
  /** Among those of the block. */
  number: number;
  /** How far it is below the access's address. */
  distance: number;
  /** This access is the first to use it. */
  isNew: boolean;
}

/** Those of one block. */
export class Anchors {
  private readonly placed: Access[] = [];

  /** For an access that has passed its test. `later` have the same base. */
  anchorFor(access: Access, later: Access[], isInMemory: (access: Access) => boolean): Anchor | undefined {
    const serves = ({ base, offset }: Access): boolean =>
      base === access.base && offset <= access.offset && access.offset - offset < PAGE_SIZE;
    const isNew = !this.placed.some(serves);
    if (isNew) {
      if (later.length === 0) return undefined;
      const lower = later.filter((other) => serves(other) && isInMemory(other));
      this.placed.push(lower.reduce((lowest, other) => (other.offset < lowest.offset ? other : lowest), access));
    }
    const number = this.placed.findIndex(serves);
    return { number, distance: access.offset - this.placed[number].offset, isNew };
  }
}
