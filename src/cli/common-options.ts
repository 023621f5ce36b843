import { dirname } from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { decodeSource } from '../asm/source-text.js';
import { readHostFile, type Limits, type ProgramOptions } from '../build-program.js';
import type { MachineOptions } from '../create-machine.js';
import { GUESTS } from '../guests/index.js';
import { ENGINES, type Engine } from '../jit/engines.js';
import { INTEGER_TEXT, integerOf } from '../machine/integer-text.js';
import type { ParsedSpec } from '../machine/options.js';

const MAX_PORT = 65535;

export interface ProgramFlags {
  guest?: string;
  option?: [string, unknown][];
  raw?: boolean;
  includeDir?: string[];
}

export interface EngineFlags {
  engine: Engine;
  cache: boolean;
}

export interface LimitFlags {
  maxInstructions?: number;
  maxTime?: number;
  maxMemory?: number;
  maxOutput?: number;
}

/** What the program finds around it. */
export interface SettingFlags extends LimitFlags {
  sysroot?: string;
  dir?: string[];
  sandbox?: boolean;
  env?: [string, string][];
  seed?: number;
}

export function guestOption(): Option {
  const ids = GUESTS.map(({ id }) => id);
  return new Option('--guest <id>', 'the machine; by default it is recognised from the program').choices(ids);
}

export function includeOption(): Option {
  return new Option('--include-dir <path>', 'let include directives read a folder; may be repeated').argParser(collect);
}

export function cacheOption(): Option {
  return new Option('--no-cache', 'neither read nor write translations on disk');
}

export function registerOption(): Option {
  const description = 'set a register first, in decimal or with 0x; may be repeated';
  return new Option('--set <register=value>', description).argParser(collectRegisters);
}

export function addEngineOptions(command: Command): Command {
  const engine = new Option(
    '--engine <name>',
    'auto translates what is hot, and jit all code; the results are the same',
  );
  return command.addOption(engine.choices(ENGINES).default('auto')).addOption(cacheOption());
}

export function addProgramOptions(command: Command): Command {
  return command
    .addOption(guestOption())
    .option('--option <name=value>', "set one of the guest's options, listed below; may be repeated", collectPairs)
    .addOption(includeOption())
    .option('--raw', 'take the file as machine code, not as source')
    .addHelpText('after', describeGuestOptions);
}

export function addSettingOptions(command: Command): Command {
  return command
    .option(
      '--sysroot <dir>',
      "where a dynamic Linux program finds its loader and libraries, read-only; / for the host's",
    )
    .option('--dir <path>', "let the program use a folder, besides the current one and the program's own", collect)
    .option('--sandbox', 'let the program use no folder but those of --dir')
    .option(
      '--env <name=value>',
      "set a variable of a Linux program's environment, which is otherwise empty",
      collectPairs,
    )
    .option('--seed <number>', 'make clocks and random numbers the same in every run', parseCount)
    .option('--max-instructions <count>', 'stop after exactly this many instructions', parseCount)
    .option('--max-time <ms>', 'stop after this many milliseconds', parseCount)
    .option('--max-memory <bytes>', 'stop when the program has written this much memory', parseCount)
    .option('--max-output <bytes>', 'stop when the program has printed this much', parseCount);
}

export function machineOptions(
  files: string[],
  args: string[],
  flags: ProgramFlags & EngineFlags & SettingFlags,
): MachineOptions {
  const { engine, cache, seed, dir = [], sandbox, sysroot, env = [] } = flags;
  const directories = sandbox ? dir : [...usualDirectories(files), ...dir];
  const world = { seed, args, limits: limitsOf(flags), directories, sysroot, env: Object.fromEntries(env) };
  return { ...programOptions(files, flags), engine, cache, ...world };
}

export function limitsOf({ maxInstructions, maxTime, maxMemory, maxOutput }: LimitFlags): Limits | undefined {
  const limits = { instructions: maxInstructions, timeMs: maxTime, memoryBytes: maxMemory, outputBytes: maxOutput };
  return Object.values(limits).some((value) => value !== undefined) ? limits : undefined;
}

/** What a program may use unless it is sandboxed: the current folder, and its own. */
export function usualDirectories(files: string[]): string[] {
  return ['.', ...files.map((file) => dirname(file))];
}

export function programOptions(files: string[], { guest, option = [], raw, includeDir }: ProgramFlags): ProgramOptions {
  const options = option.map(([name, value]) => [
    name,
    typeof value === 'string' && takesFile(name) ? decodeSource(readHostFile(value), value) : value,
  ]);
  return { guest, file: files, options: Object.fromEntries(options), isImage: raw, includeDirectories: includeDir };
}

function takesFile(option: string): boolean {
  return GUESTS.some(({ options }) => (options[option] as ParsedSpec | undefined)?.takesFile);
}

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function collectPairs(text: string, earlier: [string, string][] = []): [string, string][] {
  const at = text.indexOf('=');
  if (at < 1) throw new InvalidArgumentError('Expected NAME=VALUE.');
  return [...earlier, [text.slice(0, at), text.slice(at + 1)]];
}

export function collectRegisters(text: string, earlier: [string, bigint][] = []): [string, bigint][] {
  const [[name, value]] = collectPairs(text);
  return [...earlier, [name, parseInteger(value)]];
}

export function parseInteger(text: string): bigint {
  if (!INTEGER_TEXT.test(text)) throw new InvalidArgumentError('Expected a number, such as 31 or 0x1f.');
  return integerOf(text);
}

export function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= MAX_PORT) return Number(text);
  throw new InvalidArgumentError(`Expected a port from 0 to ${MAX_PORT}.`);
}

export function parseCount(text: string): number {
  const value = text.trim() === '' ? NaN : Number(text);
  if (!Number.isSafeInteger(value) || value < 0)
    throw new InvalidArgumentError('Expected a whole number, such as 5000 or 1e9.');
  return value;
}

function describeGuestOptions(): string {
  return GUESTS.map(({ id, options }) => {
    const rows = Object.entries(options).map(([name, spec]) => {
      const form = 'values' in spec ? spec.values.join('|') : spec.form;
      return `  ${`${name}=${form} `.padEnd(31)}${spec.description}`;
    });
    return `\nOptions of ${id}, with the default first:\n${rows.join('\n')}`;
  }).join('\n');
}
