import type { Command } from 'commander';
import { printable, quote } from '../asm/excerpt.js';
import { formatSymbols } from '../asm/listing.js';
import { sectionImage } from '../asm/section-image.js';
import { buildProgram, type BuiltProgram } from '../build-program.js';
import { startMachine } from '../create-machine.js';
import { GUESTS } from '../guests/index.js';
import { RejectedError } from '../machine/errors.js';
import { addProgramOptions, programOptions, usualDirectories, type ProgramFlags } from './common-options.js';
import { tell } from './exit.js';
import { printLines } from './print-lines.js';
import { checkNotSource, writeOutput } from './write-output.js';

interface AsmFlags extends ProgramFlags {
  output?: string;
  hex?: boolean;
  section?: string;
  listing?: boolean;
  symbols?: boolean;
}

export function addInspectCommands(hotblock: Command): void {
  const asm = hotblock
    .command('asm')
    .description('assemble a program; with no other option, print its listing')
    .argument('<file...>', 'source files to link')
    .option('-o, --output <file>', "write the machine code as bytes, or in the guest's format that the name ends in")
    .option('--hex', 'print the image in hexadecimal, as a job takes it')
    .option('--section <name>', 'make the image of another section, such as data')
    .option('--listing', 'print addresses, code and data beside the source')
    .option('--symbols', 'print the labels and their addresses');
  addProgramOptions(asm).action(assemble);

  const disasm = hotblock
    .command('disasm')
    .description("print a program's machine code as assembly")
    .argument('<file...>', 'an executable, an image with --raw, or source files')
    .option('--ir', "print the engine's micro-ops instead, for the blocks that direct jumps reach from the entry");
  addProgramOptions(disasm).action(disassemble);
}

async function build(files: string[], flags: ProgramFlags): Promise<BuiltProgram> {
  const directories = usualDirectories(files);
  const built = await buildProgram({ ...programOptions(files, flags), directories }, GUESTS);
  built.program.assembled?.warnings.forEach(tell);
  return built;
}

async function assemble(files: string[], flags: AsmFlags): Promise<void> {
  const { output, hex, section, symbols, listing = output === undefined && !hex && !symbols } = flags;
  if (output !== undefined) checkNotSource(output, files);
  const { program } = await build(files, flags);
  const { assembled } = program;
  if (!assembled)
    throw new RejectedError('not-source', `${printable(files[0])} is an executable, not source: try disasm`);
  const image = (): Uint8Array => {
    const bytes = section === undefined ? program.image() : sectionImage(assembled, section);
    if (bytes) return bytes;
    const names = [...new Set(assembled.segments.map((segment) => segment.section))].join(', ');
    throw new RejectedError('bad-option', `the program has nothing in a section ${quote(section!)}; it has: ${names}`);
  };

  assembled.suggestions?.().forEach(tell);
  if (output !== undefined) {
    const ownFormat = section === undefined ? await program.outputFiles?.(output) : undefined;
    const written = ownFormat ?? [{ path: output, contents: image() }];
    for (const { path, contents } of written) writeOutput(path, contents);
  }
  if (hex) printLines([Buffer.from(image()).toString('hex')]);
  if (listing) printLines(program.listing());
  if (symbols) printLines(formatSymbols(assembled));
}

async function disassemble(files: string[], flags: ProgramFlags & { ir?: boolean }): Promise<void> {
  const built = await build(files, flags);
  printLines(flags.ir ? startMachine(built, { engine: 'interpreter' }).listIr() : built.program.disassembly());
}
