import { Setting } from '../../../../assembly/guests/mips/state.js';
import type { SourceFile } from '../../../asm/program.js';
import { sectionImage } from '../../../asm/section-image.js';
import { RejectedError } from '../../../machine/errors.js';
import type { BuildContext, Program, System } from '../../../machine/guest.js';
import type { Processor } from '../../../machine/processor.js';
import type { Environment } from '../../../os/environment.js';
import { assembleMips, type MipsProgram } from '../assembler/index.js';
import { listMips } from '../assembler/listing.js';
import { disassembleRange } from '../code-lines.js';
import { MipsCpu, WORD } from '../cpu.js';
import type { MipsOptions } from '../options.js';
import { AFTER_DEFAULT_HANDLER } from './default-handler.js';
import { DATA, KERNEL_DATA, WINDOW_SIZE, endOf, isText } from './memory-map.js';
import { hasDefaultHandler, textOrigin } from './start-up.js';
import { SimulatorSystem } from './system.js';

/** A program for SPIM or MARS. */
export class SimulatorProgram implements Program {
  readonly windowSize = WINDOW_SIZE;
  private readonly options: MipsOptions;

  private constructor(
    readonly assembled: MipsProgram,
    options: MipsOptions,
  ) {
    this.options = options.bare ? { ...options, delayedBranches: true, delayedLoads: true } : options;
  }

  static fromSource(
    files: SourceFile[],
    options: MipsOptions,
    { readInclude, memoryLimit, deadline }: BuildContext,
  ): Program {
    const { dialect, bare, delayedBranches, delayedLoads, pseudoInstructions } = options;
    const assembled = assembleMips(files, {
      ...{ dialect, bare, delayedBranches, delayedLoads, pseudoInstructions, readInclude, deadline },
      bigEndian: options.endian === 'big',
      origins: { text: textOrigin(options), ktext: hasDefaultHandler(options) ? AFTER_DEFAULT_HANDLER : undefined },
      maxBytes: memoryLimit < Infinity ? memoryLimit : undefined,
    });
    return new SimulatorProgram(assembled, options);
  }

  /** The words go where a program's `.text` would. */
  static fromImage(bytes: Uint8Array, options: MipsOptions): Program {
    const address = textOrigin(options);
    if (bytes.length % WORD !== 0 || address + bytes.length > DATA) {
      throw new RejectedError(
        'bad-image',
        `MIPS code is whole words, and under 252 MiB, but the image has ${bytes.length} bytes`,
      );
    }
    const assembled: MipsProgram = {
      segments: bytes.length > 0 ? [{ section: 'text', address, bytes }] : [],
      symbols: options.trapHandler ? [] : [{ name: '__start', address, global: true, file: '' }],
      warnings: [],
      lineAt: () => undefined,
      bigEndian: options.endian === 'big',
      dataEnd: DATA,
      kernelDataEnd: KERNEL_DATA,
      undefinedLabels: new Map(),
    };
    return new SimulatorProgram(assembled, options);
  }

  /** The user's text, with zeros in its gaps. */
  image(): Uint8Array {
    return sectionImage(this.assembled, 'text', textOrigin(this.options)) ?? new Uint8Array();
  }

  identity(): Uint8Array[] {
    return this.assembled.segments.filter(isText).map(({ bytes }) => bytes);
  }

  listing(): Iterable<string> {
    return listMips(this.assembled);
  }

  *disassembly(): Iterable<string> {
    const { segments, symbols, bigEndian } = this.assembled;
    const code = segments.filter(isText);
    const isInCode = (at: number): boolean => code.some((segment) => at >= segment.address && at < endOf(segment));
    // Files may each have a label of one name, but the output is one file.
    const unique = new Map(symbols.toReversed().map(({ name, address }) => [name, address]));
    const labels = new Map([...unique].map(([name, address]) => [address, name]));
    const labelAt = (address: number): string | undefined =>
      labels.has(address) && isInCode(address) ? labels.get(address) : undefined;
    for (const segment of code) yield* disassembleRange(segment, bigEndian, labelAt);
  }

  start(processor: Processor, environment: Environment, warn: (message: string) => void): System {
    const { dialect, endian, delayedBranches, delayedLoads } = this.options;
    const settings =
      (dialect === 'mars' ? Setting.Mars : Setting.Spim) |
      (endian === 'big' ? Setting.BigEndian : 0) |
      (delayedBranches ? Setting.DelayedBranches : 0) |
      (delayedLoads ? Setting.DelayedLoads : 0);
    return new SimulatorSystem(new MipsCpu(processor, settings), this.assembled, this.options, environment, warn);
  }
}
