import type { Engine } from './jit/engines.js';
import { openDiskStore, openThreadCompiler } from './jit/node/services.js';
import { Translator } from './jit/translator.js';
import { buildProgram, throwNamingFile, type BuiltProgram, type ProgramOptions } from './build-program.js';
import { checkCount, checkEngine, checkOptionKinds } from './machine/checks.js';
import type { Guest, Program } from './machine/guest.js';
import { Machine } from './machine/machine.js';
import { Processor } from './machine/processor.js';
import { CapturedOutput, limitOutput, type Console, type Output } from './os/console.js';
import { createClock, createRandom, type Environment } from './os/environment.js';
import type { Tracer } from './os/linux/tracer.js';
import { inputOf } from './os/streamed-input.js';

/** @internal */
export type World = Pick<Environment, 'console' | 'files' | 'clock' | 'random'>;

export interface EngineOptions {
  /** By default `auto`, which translates what is hot. All engines give the same results. */
  engine?: Engine;
  /** False keeps translations off the disk. A string names the folder for them. */
  cache?: boolean | string;
}

export interface MachineOptions extends ProgramOptions, EngineOptions {
  /** The program's arguments, after its name. */
  args?: string[];
  /** A Linux program's environment variables. By default it has none. */
  env?: Record<string, string>;
  /** All of standard input, or its chunks as they arrive. */
  stdin?: string | Uint8Array | AsyncIterable<string | Uint8Array>;
  /** Take output as it is made, instead of the machine keeping it. */
  stdout?: (bytes: Uint8Array) => void;
  stderr?: (bytes: Uint8Array) => void;
  /** Makes clocks and random numbers the same in every run. */
  seed?: number;

  /** @internal Replaces the three streams. */
  console?: Console & { flush?(): void };
  /** @internal */
  onWarning?: (message: string) => void;
  /** @internal */
  tracer?: Tracer;
  /** @internal Puts something between the guest and the world, such as a recorder. */
  surround?: (world: World, instructions: () => number) => World;
  /** @internal See TranslatorSettings. */
  eagerness?: number;
}

/** Assembles or loads a program, ready to run. Rejects with a RejectedError if the program or an option is at fault. */
export type CreateMachine = (options: MachineOptions) => Promise<Machine>;

/** @internal An entry point's `createMachine`, which knows only these guests. */
export function machineFactory(guests: readonly Guest[]): CreateMachine {
  return async (options) => {
    checkOptionKinds(options);
    return startMachine(await buildProgram(options, guests), options);
  };
}

/** @internal */
export function startMachine(built: BuiltProgram, options: MachineOptions): Machine {
  const { core, program, name, files, limits } = built;
  const { engine = 'auto', seed } = options;
  checkEngine(engine);
  if (seed !== undefined) checkCount('seed', seed);

  const warnings: string[] = [];
  const warn = (message: string): void => {
    warnings.push(message);
    options.onWarning?.(message);
  };
  program.assembled?.warnings.forEach(warn);

  const [stdout, stderr] = [new CapturedOutput(), new CapturedOutput()];
  const { stdin = '' } = options;
  const console = options.console ?? {
    stdin: inputOf(stdin),
    stdout: outputTo(options.stdout) ?? stdout,
    stderr: outputTo(options.stderr) ?? stderr,
  };

  const owner = options.reuse === undefined ? undefined : program;
  const processor = new Processor(core, program.windowSize, limits.memoryBytes, owner);
  try {
    const instructions = (): number => processor.instructions;
    const real = { console, files, clock: createClock(seed, instructions), random: createRandom(seed) };
    const world = options.surround?.(real, instructions) ?? real;
    const environment = {
      // Not a spread: followed by more fields, it makes V8 create hidden classes anew for each job of a batch.
      files: world.files,
      clock: world.clock,
      random: world.random,
      console: limits.outputBytes < Infinity ? limitOutput(world.console, limits.outputBytes) : world.console,
      args: [name, ...(options.args ?? [])],
      variables: options.env ?? {},
      seed,
      sysroot: options.sysroot,
      executable: built.executable,
      tracer: options.tracer,
    };
    const system = program.start(processor, environment, warn);
    const { keptTranslator } = processor;
    const machine = new Machine({
      processor,
      system,
      program,
      environment,
      translator: keptTranslator ?? newTranslator(processor, program, options),
      flushOutput: () => options.console?.flush?.(),
      instructionLimit: limits.instructions,
      timeLimitMs: limits.timeMs,
      elapsedMs: built.elapsedMs,
      warnings,
      captured: { stdout: () => stdout.bytes(), stderr: () => stderr.bytes() },
    });
    keptTranslator?.resume();
    return machine;
  } catch (error) {
    processor.dispose();
    return throwNamingFile(error, built.elfName);
  }
}

function newTranslator(
  { core, settings }: Processor,
  program: Program,
  { engine = 'auto', cache = true, eagerness }: MachineOptions,
): Translator {
  const identity = (): Uint8Array[] => [
    new Uint8Array(settings.buffer, settings.byteOffset, settings.byteLength),
    ...program.identity(),
  ];
  const folder = typeof cache === 'string' ? cache : undefined;
  const openStore = cache === false ? undefined : () => openDiskStore(folder, identity());
  return new Translator(core, { engine, eagerness, openCompiler: openThreadCompiler, openStore });
}

function outputTo(callback?: (bytes: Uint8Array) => void): Output | undefined {
  return callback && { isTerminal: false, write: (bytes) => callback(bytes.slice()) };
}
