import { SourceError, limitError } from '../../../asm/diagnostics.js';
import { quote } from '../../../asm/excerpt.js';
import { didYouMean } from '../../../asm/nearest-name.js';
import { describeOrigin, type Origin } from '../../../asm/origin.js';
import { MAX_OVERRIDE_DEPTH } from './limits.js';
import type { Constant } from './operands.js';

export interface Label {
  name: string;
  origin: Origin;
  /** Where it stands in the program. */
  position: number;
  override?: Constant;
  /** Known once all labels are defined. */
  value?: bigint;
  isUsed: boolean;
}

export class Labels {
  readonly all = new Map<string, Label>();
  /** The last label called ENTRY, in any case. */
  entry?: Label;
  /** The latest labels, which share a position and have no override. */
  private open: Label[] = [];
  private readonly resolving = new Set<Label>();

  define(name: string, position: number, origin: Origin): Label {
    const earlier = this.all.get(name);
    if (earlier) {
      const message = `the label ${quote(name)} is already defined, at ${describeOrigin(earlier.origin)}`;
      throw new SourceError(message, undefined, 'duplicate-label');
    }
    const label = { name, origin, position, isUsed: false };
    this.all.set(name, label);
    if (name.toUpperCase() === 'ENTRY') this.entry = label;
    if (this.open[0]?.position !== position) this.open = [];
    this.open.push(label);
    return label;
  }

  /** Gives the number of labels that it took. */
  override(position: number, constant: Constant): number {
    const taken = this.open.filter((label) => label.position === position);
    for (const label of taken) label.override = constant;
    this.open = [];
    return taken.length;
  }

  /** Only once all labels are defined. */
  evaluate({ bits, labels = [] }: Constant): bigint {
    let sum = bits;
    for (const name of labels) {
      const label = this.all.get(name);
      if (!label) {
        const message = `the label ${quote(name)} is not defined${didYouMean(name, this.all.keys())}`;
        throw new SourceError(message, undefined, 'undefined-label');
      }
      label.isUsed = true;
      sum += this.valueOf(label);
    }
    return BigInt.asUintN(64, sum);
  }

  valueOf(label: Label): bigint {
    if (label.value !== undefined) return label.value;
    if (!label.override) return (label.value = BigInt(label.position));
    if (this.resolving.has(label)) throw new SourceError(`the label ${quote(label.name)} is overridden with itself`);
    if (this.resolving.size === MAX_OVERRIDE_DEPTH) {
      throw limitError(`overrides depend on one another deeper than the limit of ${MAX_OVERRIDE_DEPTH}`);
    }
    this.resolving.add(label);
    try {
      return (label.value = this.evaluate(label.override));
    } finally {
      this.resolving.delete(label);
    }
  }
}
