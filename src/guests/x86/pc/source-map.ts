// Finds the source of the code at an address. Boot code moves about, so each guess is checked against the bytes.

import type { AssembledProgram, SourceLine } from '../../../asm/program.js';

const MAX_LOADS = 256;

/** The same program, as if it had been assembled `distance` higher. */
export function moved(program: AssembledProgram, distance: number): AssembledProgram {
  if (distance === 0) return program;
  return {
    segments: program.segments.map((segment) => ({ ...segment, address: segment.address + distance })),
    symbols: program.symbols.map((symbol) => ({ ...symbol, address: symbol.address + distance })),
    warnings: program.warnings,
    suggestions: () => program.suggestions?.() ?? [],
    lineAt: (address) => program.lineAt(address - distance),
  };
}

export class SourceMap {
  /** The latest first. */
  private loads: { address: number; offset: number; length: number }[] = [];

  constructor(private readonly program: AssembledProgram | undefined) {}

  /** Some of the disk has been read into memory. */
  noteLoad(address: number, offset: number, length: number): void {
    if (this.program) this.loads = [{ address, offset, length }, ...this.loads.slice(0, MAX_LOADS - 1)];
  }

  /** `addresses` are those by which the processor knows `bytes`: linear, physical, and within its segment. */
  find(addresses: number[], bytes: Uint8Array): { line: SourceLine; address: number } | undefined {
    const { program } = this;
    const origin = program?.segments.at(0)?.address;
    if (!program || origin === undefined) return undefined;
    const onDisk = addresses.flatMap((at) =>
      this.loads
        .filter(({ address, length }) => at >= address && at < address + length)
        .map(({ address, offset }) => origin + offset + at - address),
    );
    for (const address of [...addresses, ...onDisk]) {
      const holds = program.segments.some((segment) =>
        bytes.every((byte, index) => segment.bytes[address - segment.address + index] === byte),
      );
      const line = holds ? program.lineAt(address) : undefined;
      if (line) return { line, address };
    }
    return undefined;
  }
}
