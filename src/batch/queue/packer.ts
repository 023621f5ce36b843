// Makes a chunk fit to leave this machine. Only the assembler knows which files a program includes, so each is built here once.

import { LOCAL_FILES, buildProgram } from '../../build-program.js';
import { GUESTS } from '../../guests/index.js';
import { readRecurringFile } from '../../os/node/program-files.js';
import { pathsOf, recordingHost, type CarriedFiles } from '../carried-files.js';
import { lowestLimits, type BatchSettings, type Chunk, type JobText } from '../chunk.js';
import { checkJob, type Job } from '../job.js';
import { DEFAULT_LIMITS } from '../run-job.js';

/** In characters. A chunk's first program may be longer. */
const MAX_CARRIED_LENGTH = 4 << 20;
const MAX_REMEMBERED_LENGTH = 32 << 20;

/** A job that has neither of these cannot have a field `file`, however it is spelt. */
const MAY_NAME_FILE = /"file"|\\u/;

export class Packer {
  private readonly remembered = new Map<string, CarriedFiles>();
  private rememberedLength = 0;

  /** The chunk's first jobs, at least one, with the files that they need. */
  async pack({ jobs, settings }: Chunk): Promise<Chunk> {
    const packed: JobText[] = [];
    const places = new Map<CarriedFiles, number>();
    let length = 0;
    for (const job of jobs) {
      if (length > MAX_CARRIED_LENGTH) break;
      const files = await this.filesOf(job.text, settings);
      if (files && !places.has(files)) {
        places.set(files, places.size);
        length += lengthOf(files);
      }
      packed.push(files ? { ...job, carriedAt: places.get(files) } : job);
    }
    // JSON has no Infinity.
    const limits = Object.entries(settings.limits ?? {}).map(([name, value]) => [
      name,
      value && Math.min(value, Number.MAX_SAFE_INTEGER),
    ]);
    return { jobs: packed, settings: { ...settings, limits: Object.fromEntries(limits) }, carried: [...places.keys()] };
  }

  private async filesOf(text: string, settings: BatchSettings): Promise<CarriedFiles | undefined> {
    const { directory, includeDirectories = [] } = settings;
    if (includeDirectories.length === 0 && !MAY_NAME_FILE.test(text)) return undefined;
    const job = checkedOrNothing(text);
    if (!job || (job.file === undefined && (job.source === undefined || includeDirectories.length === 0))) {
      return undefined;
    }
    const program = {
      guest: job.guest ?? settings.guest,
      source: job.source,
      file: job.file === undefined ? undefined : pathsOf(job.file, directory),
      files: job.files,
      options: { ...settings.options, ...job.options },
      limits: { ...DEFAULT_LIMITS, ...lowestLimits(job.limits, settings.limits) },
      includeDirectories,
    };
    const key = JSON.stringify(program);
    const known = this.remembered.get(key);
    if (known) return known;
    const { host, carried } = recordingHost({ ...LOCAL_FILES, readProgram: readRecurringFile });
    // The worker meets the same error, and makes a result of it.
    await buildProgram({ ...program, host }, GUESTS).catch(() => {});
    this.remember(key, carried);
    return carried;
  }

  private remember(key: string, carried: CarriedFiles): void {
    if (this.rememberedLength > MAX_REMEMBERED_LENGTH) {
      this.remembered.clear();
      this.rememberedLength = 0;
    }
    this.remembered.set(key, carried);
    this.rememberedLength += key.length + lengthOf(carried);
  }
}

function checkedOrNothing(text: string): Job | undefined {
  try {
    const job = checkJob(JSON.parse(text));
    // Options may be nested too deeply to be written out again.
    JSON.stringify(job.options);
    return job;
  } catch {
    return undefined;
  }
}

function lengthOf({ programs, included }: CarriedFiles): number {
  const lengths = [...programs, ...included].map(
    ([path, file]) => path.length + (typeof file === 'string' ? file.length : 0),
  );
  return lengths.reduce((sum, length) => sum + length, 0);
}
