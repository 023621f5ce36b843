// No engine keeps a record of calls, and assembly has no unwind tables. So a caller is found by walking the code to a
// return while following the stack, or, in a function that never returns, by searching the stack for a return address.

import { fold } from './numbers.js';
import type { Instruction, Target, Walk } from './targets/target.js';

/** Instructions looked at for one frame. */
const MAX_WALKED = 20_000;
const MAX_SEARCHED_WORDS = 4096;

export interface Frame {
  call: Instruction;
  returnAddress: number;
  /** The stack pointer is at least this once the call has returned, and less at the same place in any call within it. */
  stackAfter: number;
  /** Bytes of arguments that the return takes off the stack. */
  releases: number;
}

class Path implements Walk {
  constructor(
    private readonly target: Target,
    private readonly registers = new Map<string, number | undefined>(),
    private readonly stored = new Map<number, number | undefined>(),
  ) {}

  fork(): Path {
    return new Path(this.target, new Map(this.registers), new Map(this.stored));
  }

  get(register: string): number | undefined {
    if (!this.registers.has(register)) this.registers.set(register, fold(this.target.machine.getRegister(register)));
    return this.registers.get(register);
  }

  set(register: string, value: number | undefined): void {
    this.registers.set(register, Number.isSafeInteger(value) ? value : undefined);
  }

  load(address: number | undefined, size: number): number | undefined {
    if (address === undefined || this.stored.has(address)) return this.stored.get(address!);
    const { target } = this;
    const bytes = target.readSome(target.stackBase + address, size);
    return bytes.length === size ? fold(target.integerOf(bytes)) : undefined;
  }

  store(address: number | undefined, value: number | undefined): void {
    if (address !== undefined) this.stored.set(address, value);
  }
}

/** Good only while the machine stands still. */
export class CallTrace {
  private readonly decoded = new Map<number, Instruction | undefined>();
  private readonly reachable = new Map<number, Set<number> | 'anywhere'>();

  constructor(private readonly target: Target) {}

  /** Innermost first. */
  *frames(): Generator<Frame, undefined> {
    const { target } = this;
    let path = new Path(target);
    let address = target.pc - (target.machine.system.inDelaySlot ? target.shortestInstruction : 0);
    for (let within = address, lowest = -Infinity; ;) {
      const found = this.walkToReturn(address, within, path.fork()) ?? this.search(within, path);
      // Only the innermost function can have left the stack alone.
      if (!found || (found.frame.stackAfter <= lowest && target.stackName !== undefined)) return;
      yield found.frame;
      ({ path } = found);
      if (target.linkName) path.set(target.linkName, undefined);
      [address, within, lowest] = [found.frame.returnAddress, found.frame.call.address, found.frame.stackAfter];
    }
  }

  /** The call that would return to an address. */
  callBefore(returnAddress: number, reaching?: number): Instruction | undefined {
    const { shortestInstruction: step, longestInstruction } = this.target;
    let best: Instruction | undefined;
    for (let distance = step; distance <= Math.max(longestInstruction, 2 * step); distance += step) {
      const call = returnAddress >= distance ? this.decode(returnAddress - distance) : undefined;
      if (call?.flow !== 'call' || this.after(call) !== returnAddress) continue;
      // The end of a direct call can look like an indirect one.
      if (call.target === undefined) best ??= call;
      else if (reaching === undefined || this.reaches(call.target, reaching)) return call;
    }
    return best;
  }

  after({ address, size, hasDelaySlot }: Instruction): number {
    return address + (hasDelaySlot ? 2 * size : size);
  }

  private decode(address: number): Instruction | undefined {
    if (!this.decoded.has(address)) this.decoded.set(address, this.target.decode(address));
    return this.decoded.get(address);
  }

  private walkToReturn(start: number, within: number, first: Path): { frame: Frame; path: Path } | undefined {
    const { target } = this;
    const seen = new Set<number>();
    const waiting: [number, Path][] = [[start, first]];
    for (let next = waiting.pop(); next && seen.size < MAX_WALKED; next = waiting.pop()) {
      const [address, path] = next;
      const instruction = seen.has(address) ? undefined : this.decode(address);
      if (!instruction) continue;
      seen.add(address);
      const { flow, hasDelaySlot, size, releases = 0 } = instruction;
      const returnAddress = flow === 'call' ? undefined : (instruction.walk?.(path) as number | undefined);
      if (hasDelaySlot) this.decode(address + size)?.walk?.(path);
      if (flow === 'call' && target.linkName) path.set(target.linkName, undefined);
      if (flow === 'return') {
        const call = returnAddress === undefined ? undefined : this.callBefore(returnAddress, within);
        const stack = target.stackName === undefined ? 0 : path.get(target.stackName);
        if (!call || stack === undefined) continue;
        return { frame: { call, returnAddress: returnAddress!, stackAfter: target.stackBase + stack, releases }, path };
      }
      const ways = this.successorsOf(instruction);
      waiting.push(...ways.map((way, index): [number, Path] => [way, index === 0 ? path : path.fork()]));
    }
    return undefined;
  }

  private search(within: number, path: Path): { frame: Frame; path: Path } | undefined {
    const { stackName, linkName, wordBytes, stackBase } = this.target;
    const top = stackName === undefined ? 0 : path.get(stackName);
    if (top === undefined) return undefined;
    const link = linkName ? path.get(linkName) : undefined;
    const linked = link === undefined ? undefined : this.callBefore(link, within);
    if (linked?.target !== undefined) {
      return { frame: { call: linked, returnAddress: link!, stackAfter: stackBase + top, releases: 0 }, path };
    }
    if (stackName === undefined) return undefined;
    for (let slot = top; slot < top + MAX_SEARCHED_WORDS * wordBytes; slot += wordBytes) {
      const word = path.load(slot, wordBytes);
      if (word === undefined) break;
      const returnAddress = this.target.codeBase + word;
      const call = word === 0 ? undefined : this.callBefore(returnAddress, within);
      if (!call) continue;
      path.set(stackName, slot + wordBytes);
      return { frame: { call, returnAddress, stackAfter: stackBase + slot + wordBytes, releases: 0 }, path };
    }
    return undefined;
  }

  /** Whether a function that starts at one address may hold the other. */
  private reaches(start: number, address: number): boolean {
    if (!this.reachable.has(start)) this.reachable.set(start, this.explore(start));
    const body = this.reachable.get(start)!;
    return body === 'anywhere' || body.has(address);
  }

  private explore(start: number): Set<number> | 'anywhere' {
    const body = new Set([start]);
    for (const address of body) {
      const instruction = this.decode(address);
      if (!instruction) continue;
      if ((instruction.flow === 'jump' && instruction.target === undefined) || body.size > MAX_WALKED)
        return 'anywhere';
      for (const way of this.successorsOf(instruction)) body.add(way);
    }
    return body;
  }

  /** Calls are taken to return. */
  private successorsOf(instruction: Instruction): number[] {
    const { flow, target } = instruction;
    const ways = target !== undefined && (flow === 'jump' || flow === 'branch') ? [target] : [];
    return flow === 'next' || flow === 'call' || flow === 'branch' ? [...ways, this.after(instruction)] : ways;
  }
}
