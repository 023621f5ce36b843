// The pages of a snapshot, in a tree that shares with others all that they have in common.

export interface PageState {
  /** Page flags. */
  readonly flags: number;
  /** Of a page that has been written. */
  readonly bytes?: Uint8Array;
}

export type PageTree = readonly (PageTree | PageState | undefined)[];

const DIGIT_BITS = 5;
const WIDTH = 1 << DIGIT_BITS;
/** A page's number has four digits. */
const TOP_SHIFT = 3 * DIGIT_BITS;

export const NO_PAGES: PageTree = new Array(WIDTH).fill(undefined);

type Node = (PageTree | PageState | undefined)[];

export function pageIn(tree: PageTree, page: number): PageState | undefined {
  let node: Node[number] = tree;
  for (let shift = TOP_SHIFT; node && shift >= 0; shift -= DIGIT_BITS)
    node = (node as PageTree)[(page >> shift) % WIDTH];
  return node as PageState | undefined;
}

/** Leaves `tree` as it is. */
export function withPages(
  tree: PageTree,
  pages: Iterable<number>,
  stateOf: (page: number) => PageState | undefined,
): PageTree {
  const copies = new Set<PageTree>();
  const own = (node: PageTree = NO_PAGES): Node => {
    const copy = copies.has(node) ? (node as Node) : [...node];
    copies.add(copy);
    return copy;
  };
  for (const page of pages) {
    let node = (tree = own(tree));
    for (let shift = TOP_SHIFT; shift > 0; shift -= DIGIT_BITS) {
      const index = (page >> shift) % WIDTH;
      node = node[index] = own(node[index] as PageTree | undefined);
    }
    node[page % WIDTH] = stateOf(page);
  }
  return tree;
}

/** Visits, in ascending order, each page that `target` does not have as `source` does. */
export function forEachDifference(
  source: PageTree,
  target: PageTree,
  visit: (page: number, state: PageState | undefined) => void,
  first = 0,
  shift = TOP_SHIFT,
): void {
  if (source === target) return;
  for (let index = 0; index < WIDTH; index++) {
    const [from = NO_PAGES, to = NO_PAGES] = [source[index], target[index]];
    if (from === to) continue;
    if (shift === 0) visit(first + index, target[index] as PageState | undefined);
    else forEachDifference(from as PageTree, to as PageTree, visit, first + (index << shift), shift - DIGIT_BITS);
  }
}
