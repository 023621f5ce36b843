// Stands in for `spim` in a grading script: its flags, the shape of its banner, and its exit codes.

import { printable } from '../asm/excerpt.js';
import type { MipsOptions } from '../guests/mips/options.js';
import { RejectedError } from '../machine/errors.js';
import { usualDirectories } from './common-options.js';
import { reportFailure, tell } from './exit.js';
import { runInForeground } from './foreground.js';
import { printLines } from './print-lines.js';

interface Invocation {
  options: Partial<MipsOptions>;
  quiet: boolean;
  /** Stands in place of the default handler and the start-up code. */
  handlerFile?: string;
  /** The program's file, then its arguments. */
  program: string[];
}

const USAGE = `Usage: hotblock spim [flags] [-file FILE [ARG...]]

Without a file, it gives SPIM's prompt.

  -bare, -asm                       the real machine, or the assembler's (the default)
  -delayed_branches                 run the instruction after a branch before the branch is taken
  -delayed_loads                    let the instruction after a load see the old value
  -exception, -noexception          load the start-up code and default handler (the default), or not
  -exception_file FILE              load FILE in their place
  -mapped_io, -nomapped_io          the memory-mapped console's interrupts, or none (the default)
  -pseudo, -nopseudo                accept pseudo-instructions (the default), or not
  -quiet, -noquiet                  hide warnings, or print them (the default)
  -stext, -sdata, -ldata ... SIZE   accepted and ignored: the segments are larger than SPIM's

SPIM's short forms work too. HOTBLOCK_SPIM_BANNER is 8 (five lines, the default), 9 (one line) or none.`;

const set = (options: Partial<MipsOptions>) => (invocation: Invocation) => Object.assign(invocation.options, options);

/** An action with a second parameter takes the next argument. */
const FLAGS: [names: string, action: (invocation: Invocation, value: string) => unknown][] = [
  ['bare b', set({ bare: true })],
  ['asm a', set({ bare: false, delayedBranches: false, delayedLoads: false })],
  ['delayed_branches db', set({ delayedBranches: true })],
  ['delayed_loads dl', set({ delayedLoads: true })],
  ['exception e trap t', set({ trapHandler: true })],
  ['noexception ne notrap nt', set({ trapHandler: false })],
  ['mapped_io mio', set({ mappedIo: true })],
  ['nomapped_io nmio', set({ mappedIo: false })],
  ['pseudo p', set({ pseudoInstructions: true })],
  ['nopseudo np', set({ pseudoInstructions: false })],
  ['quiet q', (invocation) => (invocation.quiet = true)],
  ['noquiet nq', (invocation) => (invocation.quiet = false)],
  [
    'exception_file ef trap_file tf',
    (invocation, file) =>
      Object.assign(invocation, { handlerFile: file, options: { ...invocation.options, trapHandler: true } }),
  ],
  ['stext st sdata sd sstack ss sktext skt skdata skd ldata ld lstack ls lkdata lkd', (_, size) => size],
];

function parse(argv: string[]): Invocation {
  const invocation: Invocation = {
    options: {},
    quiet: false,
    handlerFile: process.env.SPIM_EXCEPTION_HANDLER || undefined,
    program: [],
  };
  for (let index = 0; index < argv.length; index++) {
    const flag = argv[index];
    if (flag === '-file' || flag === '-f') return { ...invocation, program: argv.slice(index + 1) };
    if (!flag.startsWith('-')) return { ...invocation, program: argv.slice(index) };
    const action = FLAGS.find(([names]) => names.split(' ').includes(flag.slice(1)))?.[1];
    if (!action) tell(`hotblock: warning: ignoring the unknown flag ${printable(flag)}`);
    else if (action.length === 1) action(invocation, '');
    else if (++index < argv.length) action(invocation, argv[index]);
    else throw new RejectedError('bad-option', `${flag} needs a value`);
  }
  return invocation;
}

/** Scripts drop SPIM's banner by counting its lines or by matching their first words, so these have both. */
function banner(version: string, loaded: string | undefined): string[] {
  const style = process.env.HOTBLOCK_SPIM_BANNER || '8';
  if (!['8', '9', 'none'].includes(style))
    throw new RejectedError('bad-option', 'HOTBLOCK_SPIM_BANNER must be 8, 9 or none');
  const notice = [
    `SPIM Version 8.0 stand-in: Hotblock ${version}`,
    'Copyright The Hotblock authors.',
    'All Rights Reserved, except as the MIT License grants.',
    'See the file README for how Hotblock differs from SPIM.',
  ];
  return [...(style === '8' ? notice : []), ...(style !== 'none' && loaded !== undefined ? [`Loaded: ${loaded}`] : [])];
}

export async function runAsSpim(argv: string[], version: string): Promise<void> {
  if (['-h', '-help', '--help'].includes(argv[0])) return printLines([USAGE]);
  const { options, quiet, handlerFile, program } = parse(argv);
  const [file, ...args] = program;
  const loadsHandler = options.trapHandler !== false;
  const handlers = loadsHandler && handlerFile !== undefined ? [handlerFile] : [];
  const settings = { ...options, trapHandler: loadsHandler && handlers.length === 0 };
  const greeting = banner(version, loadsHandler ? (handlerFile ?? 'the built-in exception handler') : undefined);
  printLines(greeting);
  if (file === undefined) return (await import('./prompts.js')).promptAsSpim({ settings, handlers, greeting, quiet });
  const files = [...handlers, file];

  // SPIM exits with 0 after an error in the program, whether in its syntax or at run time.
  try {
    const machine = {
      ...{ guest: 'mips', file: files, name: file, args },
      options: settings,
      directories: usualDirectories(files),
    };
    process.exitCode = (await runInForeground(machine, { quiet })).exitCode ?? 0;
  } catch (error) {
    if (!(error instanceof RejectedError) || error.kind === 'unreadable-file') throw error;
    reportFailure(error);
  }
}
