// Between addresses and what a person calls them: labels and lines.

import { printable, quote } from '../asm/excerpt.js';
import { didYouMean } from '../asm/nearest-name.js';
import { callersOf } from '../asm/origin.js';
import type { SourceLine } from '../asm/program.js';
import { RejectedError } from '../machine/errors.js';
import { baseName } from '../os/files/path.js';
import { partitionPoint } from '../os/partition-point.js';
import { mistake } from './mistake.js';
import type { Target } from './targets/target.js';
import type { Place, SourcePosition, SymbolView } from './views.js';

/** Space that is only reserved is in no segment, so a label is taken to reach this far beyond one. */
const MAX_LABEL_REACH = 1 << 16;

export class ProgramMap {
  /** By address. */
  readonly symbols: SymbolView[];
  /** By file and line: where each run of its code starts. */
  private index?: Map<string, Map<number, number[]>>;

  constructor(private readonly target: Target) {
    const symbols = target.symbols().map(({ name, address, global }) => ({ name, address, isGlobal: global }));
    this.symbols = symbols.sort((a, b) => a.address - b.address);
  }

  /** In the order of their code, but the one that has `main` comes first. */
  get files(): string[] {
    const main = this.find('main');
    const first = main === undefined ? undefined : this.target.lineAt(main)?.file;
    return [...new Set([...(first === undefined ? [] : [first]), ...this.lines.keys()])];
  }

  get hasSource(): boolean {
    return this.lines.size > 0;
  }

  find(symbol: string): number | undefined {
    try {
      return this.target.machine.addressOf(symbol);
    } catch (error) {
      if (!(error instanceof RejectedError)) throw error;
      return undefined;
    }
  }

  labelsAt(address: number): string[] {
    const { symbols } = this;
    const from = partitionPoint(symbols, (symbol) => symbol.address < address);
    const labels = symbols.slice(from, this.indexAfter(address)).map(({ name }) => name);
    const other = labels.length === 0 ? this.symbolAt(address) : undefined;
    return other?.offset === 0 ? [other.name] : labels;
  }

  readonly labelAt = (address: number): string | undefined => this.labelsAt(address)[0];

  /** The distance to the next label. */
  roomAt(address: number): number {
    return (this.symbols.at(this.indexAfter(address))?.address ?? Infinity) - address;
  }

  symbolAt(address: number): { name: string; offset: number } | undefined {
    const { symbols, target } = this;
    if (symbols.length === 0) return target.machine.system.symbolAt?.(address);
    const nearest = symbols[this.indexAfter(address) - 1];
    const offset = nearest && address - nearest.address;
    if (!nearest || offset >= MAX_LABEL_REACH) return undefined;
    const isWithin = offset === 0 || target.lineAt(address) !== undefined || this.roomAt(address) < MAX_LABEL_REACH;
    const first = symbols[partitionPoint(symbols, (symbol) => symbol.address < nearest.address)];
    return isWithin ? { name: first.name, offset } : undefined;
  }

  nameOf(address: number): string | undefined {
    const symbol = this.symbolAt(address);
    return symbol && (symbol.offset === 0 ? symbol.name : `${symbol.name}+${symbol.offset}`);
  }

  sourceAt(address: number): SourcePosition | undefined {
    const found = this.target.lineAt(address);
    return found && { file: found.file, line: found.line, text: found.text.trimEnd() };
  }

  placeOf(address: number): Place {
    return { address, symbol: this.nameOf(address), source: this.sourceAt(address) };
  }

  startsLine(address: number): boolean {
    const { target } = this;
    const line = target.lineAt(address);
    return line !== undefined && !isSameLine(line, target.lineAt(address - target.shortestInstruction));
  }

  /** Of the line's code, or of the next line that has some. */
  addressesOf(line: number, file = this.files[0]): number[] {
    if (!this.hasSource) throw mistake('the program has no source lines: give a label, or an address such as 0x400000');
    const name = this.fileNamed(file);
    const lines = this.lines.get(name)!;
    const later = [...lines.keys()].filter((each) => each >= line);
    if (later.length === 0) throw mistake(`${printable(name)} has no code at or after line ${line}`);
    return lines.get(later.reduce((least, each) => Math.min(least, each)))!;
  }

  fileNamed(name: string): string {
    const { files } = this;
    const found = files.find((file) => file === name) ?? files.find((file) => file.endsWith(`/${name}`));
    if (found !== undefined) return found;
    const hint = didYouMean(name, files.map(baseName)) || `; it has ${files.slice(0, 5).map(quote).join(', ')}`;
    throw mistake(`the program has no code from a file ${quote(name)}${hint}`);
  }

  private indexAfter(address: number): number {
    return partitionPoint(this.symbols, (symbol) => symbol.address <= address);
  }

  private get lines(): Map<string, Map<number, number[]>> {
    return (this.index ??= this.indexLines());
  }

  /** A line that calls a macro has the start of what the macro made. */
  private indexLines(): Map<string, Map<number, number[]>> {
    const { target } = this;
    const index = new Map<string, Map<number, number[]>>();
    const add = (file: string, line: number, address: number): void => {
      const lines = index.get(file) ?? index.set(file, new Map()).get(file)!;
      if (!lines.get(line)?.push(address)) lines.set(line, [address]);
    };
    const seenCalls = new Set<unknown>();
    for (const { from, to } of target.sourceSpans()) {
      for (let address = from; address < to; address = this.endOfLine(address, to)) {
        const line = target.lineAt(address);
        if (!line) continue;
        add(line.file, line.line, address);
        for (const caller of callersOf(line)) {
          if (seenCalls.has(caller)) break;
          seenCalls.add(caller);
          add(caller.origin.file.name, caller.origin.line, address);
        }
      }
    }
    return index;
  }

  /** Takes ever longer steps through a line of more bytes than any instruction, such as a large array's. */
  endOfLine(start: number, limit: number): number {
    const { target } = this;
    const line = target.lineAt(start);
    const least = target.shortestInstruction;
    let end = start;
    for (let step = least; step >= least;) {
      if (end + step < limit && isSameLine(line, target.lineAt(end + step))) {
        end += step;
        if (line && end - start > 4 * target.longestInstruction) step *= 2;
      } else {
        step /= 2;
      }
    }
    return end + least;
  }
}

export function isSameLine(a: SourceLine | undefined, b: SourceLine | undefined): boolean {
  return a?.line === b?.line && a?.file === b?.file && a?.caller === b?.caller;
}
