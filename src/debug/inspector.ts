// Turns a machine's state into views.

import type { Register } from '../machine/guest.js';
import { toHex } from '../machine/integer-text.js';
import { CallTrace } from './call-trace.js';
import { mistake } from './mistake.js';
import { fold, hexDigits } from './numbers.js';
import type { ProgramMap } from './program-map.js';
import type { Instruction, Target } from './targets/target.js';
import type { InstructionView, MemoryView, Place, RegisterView, StackSlot } from './views.js';

export const MAX_SHOWN_BYTES = 1 << 20;
export const MAX_SHOWN_ROWS = 100_000;
/** Decoding from a label finds instructions' true starts, if there is one this near. */
const MAX_LEAD_IN = 1024;
/** Smaller numbers are more often counts than addresses. */
const FIRST_LIKELY_POINTER = 4096;

export class Inspector {
  private readonly all: Map<string, Register>;
  private remembered = new Map<string, bigint | undefined>();

  constructor(
    private readonly target: Target,
    private readonly map: ProgramMap,
    private readonly hasBreakpoint: (address: number) => boolean,
  ) {
    this.all = target.machine.system.registers();
    this.remember();
  }

  /** Changes are counted from now. */
  remember(): void {
    this.remembered = new Map(this.names.map((name) => [name, this.all.get(name)!.get()]));
  }

  registers(): RegisterView[] {
    return this.names.map((name) => this.register(name));
  }

  register(name: string): RegisterView {
    const { target } = this;
    const { bits, get } = this.all.get(name)!;
    const value = get();
    const isChanged = this.remembered.has(name) && value !== this.remembered.get(name);
    const view = { name, group: target.groupOf(name), bits, value, isChanged };
    if (value === undefined) return { ...view, hex: '', text: 'no value' };
    const hex = bits === undefined ? toHex(value) : `0x${hexDigits(value, bits / 4)}`;
    const isCode = name === target.linkName || value >= FIRST_LIKELY_POINTER;
    const label =
      target.canonicalName(name) === target.pcName
        ? this.map.nameOf(target.pc)
        : isCode
          ? this.map.nameOf(fold(value))
          : undefined;
    const number = bits === undefined || bits < 32 ? value : BigInt.asIntN(bits, value);
    return { ...view, hex, text: target.explain?.(name, value) ?? label ?? String(number) };
  }

  disassemble(address: number, before: number, count: number): InstructionView[] {
    const { target, map } = this;
    checkCount('instructions', Math.max(before, count), MAX_SHOWN_ROWS);
    const start = this.startsBefore(address, Math.min(before, count - 1))[0] ?? address;
    return this.sweep(start, (found) => found.length < count).map(({ address: at, size, code, text }) => ({
      ...{ address: at, size, code, text, labels: map.labelsAt(at), source: map.sourceAt(at) },
      ...{ startsLine: map.startsLine(at), isCurrent: at === target.pc, hasBreakpoint: this.hasBreakpoint(at) },
    }));
  }

  memory(address: number, length: number): MemoryView {
    const { target } = this;
    checkCount('bytes', length, MAX_SHOWN_BYTES);
    const bytes = new Array<number | undefined>(length).fill(undefined);
    for (let offset = 0; offset < length;) {
      const found = target.readSome(address + offset / target.unitBytes, length - offset);
      found.forEach((byte, index) => (bytes[offset + index] = byte));
      offset += found.length || target.unitBytes;
    }
    return { address, bytes };
  }

  stack(count: number): StackSlot[] {
    const { target } = this;
    const { stackName, frameName, wordBytes, stackBase, stackPointer, machine } = target;
    checkCount('words', count, MAX_SHOWN_ROWS);
    const bytes = stackName === undefined ? [] : target.readSome(stackPointer, count * wordBytes);
    const pointers = [stackName, frameName].flatMap((name) => name ?? []);
    return Array.from({ length: Math.floor(bytes.length / wordBytes) }, (_, index) => {
      const address = stackPointer + index * wordBytes;
      const value = target.integerOf(bytes.slice(index * wordBytes, (index + 1) * wordBytes) as Uint8Array);
      const isPointer =
        value >= FIRST_LIKELY_POINTER || (value > 0n && new CallTrace(target).callBefore(Number(value)));
      return {
        address,
        hex: `0x${hexDigits(value, 2 * wordBytes)}`,
        pointers: pointers.filter((name) => stackBase + fold(machine.getRegister(name)) === address),
        symbol: isPointer ? this.map.nameOf(fold(value)) : undefined,
      };
    });
  }

  callTrace(most: number): Place[] {
    checkCount('calls', most, MAX_SHOWN_ROWS);
    const places = [this.map.placeOf(this.target.pc)];
    const frames = new CallTrace(this.target).frames();
    for (let frame; places.length < most && (frame = frames.next().value);)
      places.push(this.map.placeOf(frame.call.address));
    return places;
  }

  private get names(): string[] {
    return this.target.shownRegisters([...this.all.keys()]);
  }

  /** Instructions of several lengths cannot be read backwards, so this looks for a start that leads to the address. */
  private startsBefore(address: number, count: number): number[] {
    if (count <= 0) return [];
    const { shortestInstruction: step, longestInstruction } = this.target;
    const farthest = Math.max(0, address - count * longestInstruction);
    const offset = this.map.symbolAt(farthest)?.offset ?? Infinity;
    for (let start = offset < MAX_LEAD_IN ? farthest - offset : farthest; start < address; start += step) {
      if (this.target.lineAt(start) && !this.map.startsLine(start) && step < longestInstruction) continue;
      const found = this.sweep(start, (_, next) => next < address);
      const last = found.at(-1);
      if (last && last.address + last.size === address) return found.slice(-count).map((each) => each.address);
    }
    return [];
  }

  private sweep(start: number, goesOn: (found: Instruction[], next: number) => boolean): Instruction[] {
    const found: Instruction[] = [];
    for (let next = start; goesOn(found, next); next += found.at(-1)!.size) {
      const instruction = this.target.decode(next, this.map.labelAt);
      if (!instruction) break;
      found.push(instruction);
    }
    return found;
  }
}

function checkCount(what: string, count: number, most: number): void {
  if (!(Number.isInteger(count) && count >= 0 && count <= most)) throw mistake(`ask for 0 to ${most} ${what}`);
}
