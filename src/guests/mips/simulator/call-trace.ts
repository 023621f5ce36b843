// The engine keeps no record of calls, so a trace is inferred: from $ra, and from the words on the stack that point
// just past a call. One counts only if its call goes to the function that the trace has reached.

import { Gpr, WORD, type MipsCpu } from '../cpu.js';
import { callTargetOf } from '../instruction-word.js';
import { partitionPoint } from '../../../os/partition-point.js';
import type { Segment } from '../../../asm/program.js';
import { KERNEL_TEXT, TEXT } from './memory-map.js';

/** Consecutive calls from one place, as recursion makes. */
export interface CallRun {
  site: number;
  times: number;
}

export class CallTracer {
  /** The target of every direct call, ascending. */
  private readonly functions: number[];

  constructor(
    private readonly cpu: MipsCpu,
    code: Segment[],
    otherFunctions: number[],
    private readonly linkDistance: number,
  ) {
    const targets = new Set(otherFunctions);
    for (const { address, bytes } of code) {
      const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
      for (let offset = 0; offset + WORD <= bytes.length; offset += WORD) {
        const target = callTargetOf(view.getUint32(offset, !cpu.bigEndian), address + offset);
        if (typeof target === 'number') targets.add(target);
      }
    }
    this.functions = [...targets].sort((a, b) => a - b);
  }

  functionAt(address: number): number | undefined {
    return this.functions[partitionPoint(this.functions, (start) => start <= address) - 1];
  }

  /** Innermost first, and at most `maxRuns`. */
  trace(from: number, stackBottom: number, maxRuns: number): CallRun[] {
    const runs: CallRun[] = [];
    const targets = new Map<number, ReturnType<typeof callTargetOf>>();
    let current = this.functionAt(from);
    const accept = (returnAddress: number): boolean => {
      const site = returnAddress - this.linkDistance;
      if (site < TEXT || site >>> 28 !== 0) return false;
      if (!targets.has(site)) targets.set(site, callTargetOf(this.cpu.peekWord(site) ?? 0, site));
      const target = targets.get(site);
      const isCaller =
        target === 'unknown' ? this.functionAt(site) !== current : target !== undefined && target === current;
      if (!isCaller) return false;
      if (runs.at(-1)?.site === site) runs.at(-1)!.times++;
      else runs.push({ site, times: 1 });
      current = this.functionAt(site);
      return true;
    };

    const link = this.cpu.address(Gpr.Ra);
    // A function that has saved $ra and called nothing since has it in both places.
    let duplicate = accept(link) ? link : undefined;
    const top = Math.min(Math.max(this.cpu.address(Gpr.Sp) & ~3, stackBottom), KERNEL_TEXT) >>> 0;
    const bytes = this.cpu.processor.memory.peek(top, KERNEL_TEXT - top);
    const stack = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    for (let offset = 0; offset < bytes.length && runs.length < maxRuns; offset += WORD) {
      const word = stack.getUint32(offset, !this.cpu.bigEndian);
      if (word === duplicate || accept(word)) duplicate = undefined;
    }
    return runs;
  }
}
