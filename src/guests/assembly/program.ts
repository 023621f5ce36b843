import { printable } from '../../asm/excerpt.js';
import { formatListing } from '../../asm/listing.js';
import { decodeSource } from '../../asm/source-text.js';
import { RejectedError } from '../../machine/errors.js';
import type { BuildContext, OutputFile, Program, ProgramFile, System } from '../../machine/guest.js';
import type { Processor } from '../../machine/processor.js';
import { hexBytes } from '../../os/bytes.js';
import type { Environment } from '../../os/environment.js';
import { assemble, type AssembledSource } from './assembler/index.js';
import { statementAt } from './assembler/kept-statement.js';
import { decode, formatInstruction } from './decode.js';
import { disassemble } from './disassembler.js';
import { readAap, writeAap, type Executable } from './formats/aap.js';
import { readAdi, writeAdi, type DebugInformation } from './formats/adi.js';
import { hasAapHeader, hasAapName } from './formats/signature.js';
import { AssemblySystem } from './machine/system.js';
import type { AssemblyOptions } from './options.js';

/** Memories are reused by size, and cost nothing until they are written, so most programs ask for the same. */
const SMALLEST_WINDOW = 64 << 20;

const NO_DEBUG_INFORMATION: DebugInformation = { symbols: [], lineAt: () => undefined };

export async function buildAssemblyProgram(
  files: ProgramFile[],
  options: AssemblyOptions,
  context: BuildContext,
): Promise<AssemblyProgram> {
  if (files.length > 1) {
    throw new RejectedError(
      'too-many-files',
      'an AssEmbly program has one base file, which imports the others with %IMP',
    );
  }
  const [file] = files;
  const { name, contents, isImage } = file;
  const isExecutable = hasAapHeader(file) || hasAapName(name);
  if (typeof contents === 'string' || !(isImage || isExecutable)) {
    const source = assemble({ name, text: decodeSource(contents, name) }, options, context);
    return new AssemblyProgram(source.executable, source, options, context, [], source);
  }

  const warnings: string[] = [];
  const warn = (message: string): void => void warnings.push(message);
  let executable: Executable = { bytes: contents, entry: 0n, features: 0, v1CallStack: options.v1Format };
  if (hasAapHeader(file) && !options.v1Format) {
    executable = await readAap(contents, { ...options, ...context, name, warn });
  } else if (!isImage && !options.v1Format) {
    const message = `${printable(name)} has no AAP header; if it is in the v1 format, set the option v1Format`;
    throw new RejectedError('bad-executable', message, { file: name });
  }
  const debug = options.debugFile && isExecutable ? debugFileOf(name, executable, context, warn) : undefined;
  return new AssemblyProgram(executable, debug ?? NO_DEBUG_INFORMATION, options, context, warnings);
}

function debugFileOf(
  name: string,
  { bytes }: Executable,
  context: BuildContext,
  warn: (message: string) => void,
): DebugInformation | undefined {
  let contents: Uint8Array | undefined;
  try {
    contents = context.readIncludedFile(`${name.split('/').at(-1)}.adi`, name).bytes;
    return readAdi(decodeSource(contents), bytes.length);
  } catch (error) {
    if (contents) warn(printable(`${name}.adi: warning: ignored, as ${(error as Error).message}`));
    return undefined;
  }
}

export class AssemblyProgram implements Program {
  readonly windowSize: number;

  constructor(
    private readonly executable: Executable,
    private readonly debug: DebugInformation,
    private readonly options: AssemblyOptions,
    private readonly context: BuildContext,
    private readonly loadWarnings: string[],
    readonly assembled?: AssembledSource,
  ) {
    this.windowSize = Math.max(SMALLEST_WINDOW, 2 ** Math.ceil(Math.log2(options.memorySize)));
  }

  image(): Uint8Array {
    return this.executable.bytes;
  }

  identity(): Uint8Array[] {
    return [this.executable.bytes];
  }

  listing(): Iterable<string> {
    const { assembled, options } = this;
    if (!assembled) return this.disassembly();
    return formatListing(assembled, ({ bytes }, address, labelAt) => {
      const instruction = statementAt(assembled.statements, address)?.isCode ? decode(bytes, address) : undefined;
      if (!instruction) return undefined;
      const { length } = instruction;
      const code = hexBytes(bytes.subarray(address, address + length), '').padEnd(24);
      return { length, code, text: formatInstruction(instruction, { ...options, labelAt }) };
    });
  }

  disassembly(): Iterable<string> {
    return disassemble(this.executable, this.debug.symbols, this.options);
  }

  async outputFiles(path: string): Promise<OutputFile[] | undefined> {
    const { executable, options, context } = this;
    const source = this.assembled!;
    if (path.toLowerCase().endsWith('.exp.asm')) {
      return [{ path, contents: source.statements.map(({ resolved }) => `${resolved}\n`).join('') }];
    }
    if (!hasAapName(path)) return undefined;
    if (options.v1Format && options.compress)
      throw new RejectedError('bad-option', 'the v1 format cannot be compressed');
    const contents = options.v1Format ? executable.bytes : await writeAap(executable, options.compress);
    if (!options.debugFile) return [{ path, contents }];
    const provenance = { ...context, date: new Date(), commandLine: printable(`hotblock asm -o ${path}`) };
    return [
      { path, contents },
      { path: `${path}.adi`, contents: writeAdi(source, provenance) },
    ];
  }

  start(processor: Processor, environment: Environment, warn: (message: string) => void): System {
    const { executable, options } = this;
    if (executable.bytes.length > options.memorySize) {
      throw new RejectedError(
        'program-too-large',
        `the program has ${executable.bytes.length} bytes, but memory only ${options.memorySize}; raise the option memorySize`,
      );
    }
    this.loadWarnings.forEach(warn);
    return new AssemblySystem(processor, environment, { executable, options, debug: this.debug, warn });
  }
}
