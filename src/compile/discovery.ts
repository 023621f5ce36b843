// Finds a program's code without running it: from its entry, and from whatever looks like a pointer to code.

import { Op } from '../../assembly/ir/ops.js';
import { PAGE_MAP, PAGE_SHIFT, PAGE_SIZE, Page, WINDOW } from '../../assembly/layout.js';
import type { Core } from '../jit/core.js';
import { contextOf, isIndirect, keyOf, pcOf, readBlock, type Block, type Key } from '../jit/ir.js';
import { directSuccessors } from '../jit/profile.js';
import type { Image } from './image.js';
import type { CodeHints } from './target.js';
import { MAX_BLOCKS, MAX_CASES } from './tunables.js';
import { evaluate, exactly, meet, type Value, type Values } from './values.js';

export interface FoundBlock {
  block: Block;
  /** In the core. */
  address: number;
  /** The cases of its jump table, or the only function that it calls through a pointer. */
  targets: Key[];
}

export interface FoundCode {
  blocks: ReadonlyMap<Key, FoundBlock>;
  /** Where functions start. */
  entries: ReadonlySet<Key>;
}

interface Visited extends FoundBlock {
  values: Values;
  /** That of the block which first led here. */
  bound: number;
}

export function findCode(core: Core, image: Image, hints: CodeHints, start: Key): FoundCode {
  return new Search(core, hints).from(start, image);
}

class Search {
  private readonly blocks = new Map<Key, Visited>();
  private readonly entries = new Set<Key>();
  private readonly pending = new Set<Visited>();
  /** Addresses of code that the program computes or holds. */
  private readonly pointers = new Set<number>();
  private readonly returnSites = new Set<number>();
  private readonly cases = new Set<number>();
  private readonly tables = new Set<number>();

  constructor(
    private readonly core: Core,
    private readonly hints: CodeHints,
  ) {}

  /** Each pointer waits until all else is searched, which shows whether it is a function's. */
  from(start: Key, image: Image): FoundCode {
    const follow = (pc: number): void => {
      const key = keyOf(pc, contextOf(start));
      if (this.returnSites.has(pc) || this.cases.has(pc) || this.entries.has(key)) return;
      this.enter(key, new Map());
      for (const visited of this.pending) {
        this.pending.delete(visited);
        this.visit(visited);
      }
    };
    this.pointers.add(pcOf(start));
    const stored = this.storedPointers(image);
    for (let next = stored.next(); this.pointers.size > 0 || !next.done;) {
      for (const pc of this.pointers) follow(pc);
      this.pointers.clear();
      if (next.done) break;
      follow(next.value);
      next = stored.next();
    }
    return { blocks: this.blocks, entries: this.entries };
  }

  private *storedPointers({ pageRuns }: Image): Generator<number> {
    const { pointerSize, bias = 0, mayBeCode, mayHoldPointer } = this.hints;
    for (const [first, count, flags] of pageRuns) {
      if (!(flags & Page.Dirty)) continue;
      for (let address = first * PAGE_SIZE; address < (first + count) * PAGE_SIZE; address++) {
        const word = mayHoldPointer(address) ? this.read(address, pointerSize) : undefined;
        if (word && mayBeCode(word + bias)) yield word + bias;
      }
    }
  }

  /** Undefined outside what the loader wrote, and for a number of more than 32 bits. */
  private readonly read = (address: number, size: number): number | undefined => {
    const { bytes, view } = this.core;
    const isLoaded = (at: number): boolean => (bytes[PAGE_MAP + (at >>> PAGE_SHIFT)] & Page.Dirty) !== 0;
    if (!isLoaded(address) || !isLoaded(address + size - 1)) return undefined;
    const wordAt = (offset: number): number => view.getUint32(WINDOW + address + offset, !this.hints.bigEndian);
    const low = this.hints.bigEndian ? size - 4 : 0;
    return size === 8 && wordAt(4 - low) !== 0 ? undefined : wordAt(low);
  };

  private enter(key: Key, values: Values): void {
    const registers = new Map([...values].filter(([place]) => place >= 0));
    if (this.reach(key, this.asAtEntry(key, registers))) this.entries.add(key);
  }

  private asAtEntry(key: Key, values: Values): Values {
    const { entryRegister } = this.hints;
    return entryRegister === undefined ? values : new Map(values).set(entryRegister, exactly(pcOf(key)));
  }

  /** Returns whether there is a block. */
  private reach(key: Key, values: Values, bound = 0): boolean {
    const known = this.blocks.get(key);
    if (known && meet(known.values, values)) this.pending.add(known);
    if (known) return true;
    const address = this.blocks.size < MAX_BLOCKS ? this.core.exports.blockAt(pcOf(key), contextOf(key), true) : 0;
    if (address === 0) return false;
    const found = { block: readBlock(this.core, address), address, targets: [], values: new Map(values), bound };
    this.blocks.set(key, found);
    this.pending.add(found);
    return true;
  }

  private visit(visited: Visited): void {
    const { block } = visited;
    const { op, immediate, sources } = block.ops[block.end];
    const { values, target, bound } = evaluate(block, visited.values, this.read, (value) => {
      if (this.hints.mayBeCode(value)) this.pointers.add(value);
    });
    if (op === Op.Call) this.enter(immediate, values);
    if (isIndirect(op) && op !== Op.Return && typeof sources[1] === 'bigint') {
      const keyAt = (pc: number): Key => keyOf(pc, Number(sources[1]));
      const isKnown = target.isExact && this.hints.mayBeCode(target.offset);
      if (isKnown) this.enter(keyAt(target.offset), values);
      if (op === Op.CallIndirect) visited.targets = isKnown ? [keyAt(target.offset)] : [];
      else if (visited.targets.length === 0)
        visited.targets = this.readTable(target, Math.max(bound, visited.bound)).map(keyAt);
      if (op === Op.JumpIndirect) for (const key of visited.targets) this.reach(key, values);
    }
    const isCall = op === Op.Call || op === Op.CallIndirect;
    for (const key of directSuccessors(block)) {
      // Where a zero is the instruction that halts, all of empty memory would follow.
      if (op === Op.Service && this.read(pcOf(key), 8) === 0) continue;
      if (isCall) this.returnSites.add(pcOf(key));
      // What follows a call that never returns is the next function.
      this.reach(key, isCall ? this.asAtEntry(key, values) : values, bound);
    }
  }

  private readTable({ table, offset }: Value, bound: number): number[] {
    if (!table) return [];
    this.tables.add(table.address);
    const cases = new Set<number>();
    for (let index = 0; index < Math.min(bound || MAX_CASES, MAX_CASES); index++) {
      const address = table.address + index * table.stride;
      const word = this.read(address, table.stride);
      if (word === undefined || (index > 0 && this.tables.has(address))) break;
      const pc = (word + offset) >>> 0;
      if (!this.hints.mayBeCode(pc)) break;
      cases.add(pc);
      this.cases.add(pc);
    }
    return [...cases];
  }
}
