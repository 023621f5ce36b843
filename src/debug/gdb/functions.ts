// What a compiler would have told GDB about assembly source: where its functions are, and where each keeps its caller.

import type { Span } from '../../machine/hooked-ranges.js';
import type { Debugger } from '../debugger.js';
import type { Instruction, Target, Walk } from '../targets/target.js';

/** Stand-ins for what registers hold at a function's start, far from each other and from any offset. */
const [ENTRY_STACK, CALLER, CALLER_FRAME] = [0x4000_0000, 0x5000_0000, 0x6000_0000];
const MAX_FRAME_BYTES = 1 << 24;

/** A value of the caller's is still in its register, at an offset from the caller's stack pointer, or lost. */
export type Saved = 'same' | number | undefined;

export interface FrameRule {
  address: number;
  /** The caller's stack pointer is one of the two plus the offset. */
  base: 'stack' | 'frame';
  offset: number;
  returnAddress: Saved;
  framePointer: Saved;
}

export interface SourceFunction extends Span {
  name: string;
  /** Where GDB must be told that a new part starts: see `partsOf`. */
  starts: number[];
  rules: FrameRule[];
  /** The program starts in it. */
  isOutermost: boolean;
}

class Frame implements Walk {
  constructor(
    readonly registers: Map<string | undefined, number | undefined>,
    readonly stack: Map<number | undefined, number | undefined>,
  ) {}

  get(register: string): number | undefined {
    return register === 'zero' ? 0 : this.registers.get(register);
  }

  set(register: string, value: number | undefined): void {
    this.registers.set(register, value);
  }

  load(address: number | undefined): number | undefined {
    return this.stack.get(address);
  }

  store(address: number | undefined, value: number | undefined): void {
    // Only these two are ever looked for, and a copy is made at each branch.
    if (address !== undefined && (value === CALLER || value === CALLER_FRAME)) this.stack.set(address, value);
    else this.stack.delete(address);
  }
}

export function functionsOf({ architecture: target, map, machine }: Debugger): SourceFunction[] {
  // A PC's code may be for any mode, and so cannot be decoded before it runs.
  const isOpaque = machine.system.configuration.system === 'pc';
  const spans = target.sourceSpans();
  const code = new Map<number, Instruction>();
  for (const { from, to } of isOpaque ? [] : spans) {
    for (
      let address = from, instruction;
      address < to && (instruction = target.decode(address));
      address += instruction.size
    ) {
      code.set(address, instruction);
    }
  }
  const called = new Set([...code.values()].map(({ flow, target: callee }) => (flow === 'call' ? callee : undefined)));
  const starts = map.symbols.filter(({ name, address, isGlobal }) =>
    isOpaque ? !name.includes('.') : isGlobal || name === 'main' || called.has(address),
  );
  return spans.flatMap((span) => {
    const inside = starts
      .filter(({ address }) => address >= span.from && address < span.to)
      .map(({ address }) => address);
    const addresses = [...new Set([span.from, ...inside])];
    return addresses.map((from, index): SourceFunction => {
      const to = addresses[index + 1] ?? span.to;
      const name =
        starts.find(({ address }) => address === from)?.name ?? map.labelAt(from) ?? `code_${from.toString(16)}`;
      const rules = isOpaque ? [] : rulesOf(target, code, { from, to });
      return { name, from, to, rules, isOutermost: from === target.pc, starts: partsOf(target, code, { from, to }) };
    });
  });
}

/**
 * GDB moves a breakpoint from a MIPS delay slot to its branch, unless a part of a function starts there.
 * In the simulators, what follows a branch is no slot, and is where every call returns.
 */
function partsOf(target: Target, code: Map<number, Instruction>, { from, to }: Span): number[] {
  const starts = [from];
  for (let address = from; target.linkName && address + 4 < to; address += 4) {
    const instruction = code.get(address);
    if (instruction?.flow !== 'next' && !instruction?.hasDelaySlot) starts.push(address + 4);
  }
  return starts;
}

/** Each instruction has the rule of the first path that comes to it. */
function rulesOf(target: Target, code: Map<number, Instruction>, { from, to }: Span): FrameRule[] {
  const { stackName, frameName, linkName, wordBytes } = target;
  const callerStack = ENTRY_STACK + (linkName ? 0 : wordBytes);
  const registers = new Map([
    [stackName, ENTRY_STACK],
    [frameName, CALLER_FRAME],
    [linkName, linkName ? CALLER : undefined],
  ]);
  const waiting: [number, Frame][] = [[from, new Frame(registers, new Map(linkName ? [] : [[ENTRY_STACK, CALLER]]))]];
  const rules = new Map<number, FrameRule>();
  const note = (address: number, { registers: held, stack }: Frame): void => {
    const isOnStack = (value = 0): boolean => Math.abs(value - ENTRY_STACK) < MAX_FRAME_BYTES;
    const base = isOnStack(held.get(frameName)) ? 'frame' : 'stack';
    const pointer = held.get(base === 'frame' ? frameName : stackName);
    const find = (register: string | undefined, value: number): Saved => {
      const slot = [...stack].find(([, each]) => each === value)?.[0];
      // A call's rule is also that of its frame while the call lasts, when the register no longer holds the value.
      const isKept = slot !== undefined && slot >= (held.get(stackName) ?? 0);
      return held.get(register) === value && !isKept ? 'same' : slot && slot - callerStack;
    };
    const returnAddress = isOnStack(pointer) ? find(linkName, CALLER) : undefined;
    const offset = isOnStack(pointer) ? callerStack - pointer! : 0;
    rules.set(address, { address, base, offset, returnAddress, framePointer: find(frameName, CALLER_FRAME) });
  };
  for (let next; (next = waiting.pop());) {
    const [address, frame] = next;
    const instruction = address >= from && address < to && !rules.has(address) ? code.get(address) : undefined;
    if (!instruction) continue;
    const { flow, size, hasDelaySlot, target: destination } = instruction;
    note(address, frame);
    if (flow !== 'call') instruction.walk?.(frame);
    else if (linkName) frame.set(linkName, undefined);
    if (hasDelaySlot) {
      note(address + size, frame);
      code.get(address + size)?.walk?.(frame);
    }
    if (flow !== 'call' && destination !== undefined)
      waiting.push([destination, new Frame(new Map(frame.registers), new Map(frame.stack))]);
    if (['next', 'call', 'branch'].includes(flow)) waiting.push([address + (hasDelaySlot ? 2 * size : size), frame]);
  }
  return [...rules.values()].sort((a, b) => a.address - b.address);
}
