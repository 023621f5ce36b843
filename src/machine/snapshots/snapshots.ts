// Puts a machine's state together from its parts. All but the pages is plain data, as the file has it.

import { encodeText } from '../../os/bytes.js';
import { restoreEnvironment, saveEnvironment, type Environment, type EnvironmentState } from '../../os/environment.js';
import { SystemError } from '../../os/system-error.js';
import { HotblockError, RejectedError } from '../errors.js';
import type { Program, System } from '../guest.js';
import type { Hooks } from '../hooks.js';
import type { Processor } from '../processor.js';
import type { RunResult } from '../run.js';
import { badSnapshot, encodeSnapshot } from './file-format.js';
import { MemoryHistory } from './memory-history.js';
import { imageOf, loadImage, type MemoryImage } from './memory-image.js';
import { Snapshot } from './snapshot.js';

export interface Progress {
  /** What counts against the limit on time. */
  runMs: number;
  /** Set once the guest can never run again. */
  final?: RunResult;
}

interface SnapshotParts {
  processor: Processor;
  system: System;
  program: Program;
  environment: Environment;
}

interface State {
  instructions: number;
  outcome?: RunResult;
  environment: EnvironmentState;
  system: object;
}

/** Its names, and those of all that it holds, are a format: add to them, and change none. */
interface SavedState extends State {
  configuration: System['configuration'];
  memory: MemoryImage;
}

const FNV_OFFSET = 0x811c9dc5;
const FNV_PRIME = 0x01000193;

function hashOf(program: Program): number {
  let hash = FNV_OFFSET;
  for (const part of program.sources?.map(({ contents }) => contents) ?? [program.image()])
    for (const byte of typeof part === 'string' ? encodeText(part) : part) hash = Math.imul(hash ^ byte, FNV_PRIME);
  return hash >>> 0;
}

export class Snapshots {
  private readonly history: MemoryHistory;

  constructor(
    private readonly parts: SnapshotParts,
    private readonly hooks: Hooks,
    private readonly progress: Progress,
  ) {
    this.history = new MemoryHistory(parts.processor.core);
  }

  take(): Snapshot {
    const { processor, system, environment } = this.parts;
    const { runMs, final } = this.progress;
    const state: State = {
      instructions: processor.instructions,
      outcome: final,
      system: system.save(),
      environment: saveEnvironment(environment),
    };
    const pages = this.history.take();
    const { devices } = processor.memory;
    const restoreHooks = this.hooks.save();
    const restore = (): void => {
      this.restoreState(state);
      this.history.restore(pages);
      processor.memory.devices = devices;
      this.progress.runMs = runMs;
      restoreHooks();
    };
    const saved = (): SavedState => ({ configuration: this.configuration, ...state, memory: imageOf(pages, system) });
    return new Snapshot(this, restore, () => encodeSnapshot(saved()), { pages, files: state.environment.files ?? [] });
  }

  restore(snapshot: Snapshot): void {
    if (snapshot?.owner === this) return snapshot.restore();
    throw new RejectedError('foreign-snapshot', 'this machine did not take the snapshot: save it, and load the bytes');
  }

  /** Changes nothing if it throws. */
  load(decoded: unknown): void {
    const saved = decoded as SavedState;
    this.checkConfiguration(saved?.configuration ?? {});
    const before = this.take();
    try {
      if (!Number.isSafeInteger(saved.instructions)) throw new RangeError('it has no instruction count');
      this.restoreState(saved);
      loadImage(saved.memory, this.history, this.parts.processor, this.parts.system);
      this.hooks.forgetVisits();
      const [first] = saved.memory.regions;
      const isWhole =
        first?.address === 0 && first.length === this.parts.system.memoryEnd && first.rights.includes('r');
      if (!isWhole) this.hooks.checkEveryLoad();
    } catch (error) {
      before.restore();
      throw badSnapshot(
        error instanceof HotblockError ? error.message : 'its state is not one that a machine can have',
      );
    }
  }

  private restoreState(state: State): void {
    const { processor, system, environment } = this.parts;
    processor.instructions = state.instructions;
    this.progress.final = state.outcome;
    try {
      restoreEnvironment(environment, state.environment);
      system.restore(state.system);
    } catch (error) {
      if (!(error instanceof SystemError)) throw error;
      throw new HotblockError('cannot-restore', `a file or folder that the guest had open is gone: ${error.message}`);
    }
  }

  private get configuration(): System['configuration'] {
    const { system, program, environment } = this.parts;
    return { ...system.configuration, seeded: environment.seed !== undefined, program: hashOf(program) };
  }

  /** A setting that the file lacks is newer than the file. */
  private checkConfiguration(saved: System['configuration']): void {
    const own = this.configuration;
    for (const name of new Set(['guest', ...Object.keys(saved), 'program'])) {
      if (saved[name] === own[name]) continue;
      const [theirs, ours] = [saved[name], own[name]].map((value) => JSON.stringify(value)?.slice(0, 60) ?? 'none');
      const cause =
        name === 'program' ? 'it is of another program' : `its ${name} is ${theirs}, and here it is ${ours}`;
      throw new RejectedError('foreign-snapshot', `cannot load the snapshot: ${cause}`);
    }
  }
}
