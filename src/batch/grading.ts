// Makes jobs of programs and a folder of tests: each program on each NAME.in, expecting its NAME.out.

import { isUtf8 } from 'node:buffer';
import { existsSync, statSync } from 'node:fs';
import { join, normalize, sep } from 'node:path';
import { globSync } from 'tinyglobby';
import { printable } from '../asm/excerpt.js';
import { decodeSource } from '../asm/source-text.js';
import { readHostFile } from '../build-program.js';
import { RejectedError } from '../machine/errors.js';
import type { JobText } from './chunk.js';
import type { Job } from './job.js';
import type { Comparison } from './text-difference.js';

/** Between the program and the test in a job's id. */
const SEPARATOR = '::';

/** All the tests together, which are held in memory. */
const MAX_TESTS_BYTES = 256 << 20;

const byName = new Intl.Collator('en', { numeric: true }).compare;
const refusal = (message: string): RejectedError => new RejectedError('bad-option', printable(message));

export interface Grading {
  count: number;
  jobs: Iterable<JobText[]>;
  /** Every file that was named. */
  inputs: string[];
}

export function planGrading(patterns: string[], folder: string, compare: Comparison): Grading {
  const programs = [...new Set(patterns.flatMap(findPrograms))].sort(byName);
  const { tests, files } = readTests(folder, compare);
  function* jobs(): Iterable<JobText[]> {
    for (const file of programs) {
      const named = JSON.stringify(file);
      for (const { name, fields } of tests) {
        yield [{ text: `{"id":${JSON.stringify(file + SEPARATOR + name)},"file":${named},${fields}}` }];
      }
    }
  }
  return { count: programs.length * tests.length, jobs: jobs(), inputs: [...programs, ...files] };
}

export function splitGradingId(id: string): { program: string; name: string } {
  const at = id.lastIndexOf(SEPARATOR);
  return { program: id.slice(0, at), name: id.slice(at + SEPARATOR.length) };
}

/** A name that exists is not a pattern, whatever is in it: the shell may have expanded one already. */
function findPrograms(pattern: string): string[] {
  if (existsSync(pattern)) {
    if (!statSync(pattern).isDirectory()) return [normalize(pattern)];
    throw refusal(`${pattern} is a folder; name the programs in it, as in '${join(pattern, '*.s')}'`);
  }
  const absolute = normalize(pattern).startsWith(sep) || /^[a-z]:/i.test(pattern);
  const found = globSync(pattern.split(sep).join('/'), { absolute, expandDirectories: false });
  if (found.length === 0) throw refusal(`no program matches ${pattern}`);
  return found.map((path) => normalize(path));
}

/** Each test's `fields` are JSON, made once for all the programs. */
function readTests(
  folder: string,
  compare: Comparison,
): { tests: { name: string; fields: string }[]; files: string[] } {
  if (!existsSync(folder) || !statSync(folder).isDirectory()) throw refusal(`there is no folder of tests ${folder}`);
  const pairs = new Map<string, { in?: string; out?: string }>();
  const files: string[] = [];
  for (const file of globSync('**/*.{in,out}', { cwd: folder, caseSensitiveMatch: false })) {
    const dot = file.lastIndexOf('.');
    const [name, path] = [file.slice(0, dot), join(folder, file)];
    pairs.set(name, { ...pairs.get(name), [file.slice(dot + 1).toLowerCase()]: path });
    files.push(path);
  }
  if (pairs.size === 0) throw refusal(`${folder} has no tests: they are files named NAME.in and NAME.out`);

  let bytesRead = 0;
  const read = (path: string): string | Buffer => {
    const bytes = Buffer.from(readHostFile(path));
    if ((bytesRead += bytes.length) > MAX_TESTS_BYTES) throw refusal(`the tests are over ${MAX_TESTS_BYTES} bytes`);
    return contentsOf(bytes, path, compare);
  };
  const tests = [...pairs.keys()].sort(byName).map((name) => {
    const pair = pairs.get(name)!;
    if (!pair.out) throw refusal(`${pair.in} has no ${name}.out beside it`);
    const [stdin, stdout] = [pair.in ? read(pair.in) : '', read(pair.out)];
    const job: Job = {
      ...(typeof stdin === 'string' ? { stdin } : { stdinBase64: stdin.toString('base64') }),
      expect: typeof stdout === 'string' ? { stdout } : { stdoutBase64: stdout.toString('base64') },
      compare,
    };
    return { name, fields: JSON.stringify(job).slice(1, -1) };
  });
  return { tests, files };
}

/** Unless the comparison is exact, what an editor has added to a text is taken off. Other bytes stay as they are. */
function contentsOf(bytes: Buffer, path: string, compare: Comparison): string | Buffer {
  const isMarkedUtf16 = bytes.length >= 2 && [0xfffe, 0xfeff].includes(bytes.readUint16BE());
  if (compare !== 'exact' && (isMarkedUtf16 || isUtf8(bytes))) {
    try {
      return decodeSource(bytes, path);
    } catch (error) {
      if (!(error instanceof RejectedError)) throw error;
    }
  }
  return isUtf8(bytes) ? bytes.toString() : bytes;
}
