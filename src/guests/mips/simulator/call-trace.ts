// The engine keeps no record of calls, so a trace is inferred: from $ra, and from the words on the stack that point
// just past a call. One counts only if its call goes to the function that the trace has reached.

import { Gpr, WORD, type MipsCpu } from '../cpu.js';
import { callTargetOf } from '../instruction-word.js';
import type { Code } from './code.js';
import { Link, type FlowMap } from './flow-map.js';
import { KERNEL_TEXT } from './memory-map.js';

/** Calls in a cycle of mutual recursion that is still shown as one. */
const LONGEST_CYCLE = 6;

/** Calls that follow each other in a trace, and how often they do so. */
export interface CallCycle {
  sites: number[];
  times: number;
}

interface Call {
  target: number | 'unknown';
  caller: number | undefined;
}

export interface TraceParts {
  cpu: MipsCpu;
  code: Code;
  flow: FlowMap;
  linkDistance: number;
  stackSize: number;
}

/** The addresses of the calls that led to `from`, innermost first. */
export function traceCalls({ cpu, code, flow, linkDistance, stackSize }: TraceParts, from: number): number[] {
  const sites: number[] = [];
  let current = flow.functionAt(from);
  // A full stack holds the same few return addresses millions of times.
  const calls = new Map<number, Call>();
  const callAt = (site: number): Call | undefined => {
    const word = code.wordAt(site);
    const target = word === undefined ? undefined : callTargetOf(word, site);
    return target === undefined ? undefined : calls.set(site, { target, caller: flow.functionAt(site) }).get(site);
  };
  const accept = (returnAddress: number): boolean => {
    const site = returnAddress - linkDistance;
    const call = calls.get(site) ?? callAt(site);
    if (!call || (call.target === 'unknown' ? call.caller === current : call.target !== current)) return false;
    sites.push(site);
    current = call.caller;
    return true;
  };

  const link = flow.linkAt(from);
  const ra = cpu.address(Gpr.Ra);
  let duplicate = link !== Link.Overwritten && accept(ra) && link === Link.Copied ? ra : undefined;
  const top = Math.min(Math.max((cpu.address(Gpr.Sp) & ~3) >>> 0, KERNEL_TEXT - stackSize), KERNEL_TEXT);
  const bytes = cpu.processor.memory.peek(top, KERNEL_TEXT - top);
  const stack = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let offset = 0; offset < bytes.length; offset += WORD) {
    const word = stack.getUint32(offset, !cpu.bigEndian);
    if (word !== 0 && (word === duplicate || accept(word))) duplicate = undefined;
  }
  return sites;
}

/** Folds what recursion repeats. */
export function* cyclesOf(sites: number[]): Iterable<CallCycle> {
  for (let start = 0; start < sites.length;) {
    let best = { length: 1, times: 1 };
    for (let length = 1; length <= LONGEST_CYCLE; length++) {
      let end = start + length;
      while (end < sites.length && sites[end] === sites[end - length]) end++;
      const times = Math.floor((end - start) / length);
      if (times > 1 && length * times > best.length * best.times) best = { length, times };
    }
    yield { sites: sites.slice(start, start + best.length), times: best.times };
    start += best.length * best.times;
  }
}
