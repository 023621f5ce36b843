import type { ObjectFile } from '../core/index.js';
import type { Block } from './control-flow.js';
import { Names } from './names.js';
import type { Procedure, Prototype } from './procedures.js';
import { Segments } from './segments.js';
import type { OpenStructure } from './structures.js';
import type { Term } from './types.js';

/** The state of one reading of the source. */
export class Reading {
  readonly names: Names;
  readonly segments: Segments;
  readonly prototypes = new Map<string, Prototype>();
  /** Open `.if`, `.while` and `.repeat` blocks. */
  readonly blocks: Block[] = [];
  procedure: Procedure | undefined;
  structure: OpenStructure | undefined;
  /** The calling convention that `.model` names. */
  language: string | undefined;
  radix = 10;
  entry: Term | undefined;
  hasEnded = false;
  private serial = 0;

  constructor(
    readonly object: ObjectFile,
    readonly earlier: Reading | undefined,
  ) {
    this.names = new Names(object, earlier?.names);
    this.segments = new Segments(object, earlier?.segments);
  }

  /** A name for a macro's local label, or for one that a directive needs. */
  newName(): string {
    return `??${(this.serial++).toString(16).padStart(4, '0')}`;
  }
}
