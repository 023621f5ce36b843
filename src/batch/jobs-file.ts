// Finds where each job starts and ends, without parsing it. A job that is malformed costs only itself.

import type { JobText } from './chunk.js';
import { decodeJobs } from './jobs-encoding.js';

/** In characters: one job, with its program and its files. */
const MAX_JOB_LENGTH = 256 << 20;

/** Takes JSON Lines, a JSON array, or objects that are laid out over several lines, as `jq` prints them. */
export async function* readJobs(blocks: AsyncIterable<Buffer>): AsyncIterable<JobText[]> {
  let splitter: Splitter | undefined;
  let opening = '';
  let blankLines = 0;
  for await (const text of decodeJobs(blocks)) {
    if (splitter) {
      yield splitter.add(text);
      continue;
    }
    opening += text;
    const start = opening.length - opening.trimStart().length;
    blankLines += opening.slice(0, start).split('\n').length - 1;
    opening = opening.slice(start);
    if (opening.length < 2) continue;
    splitter = /^(\[|\{ *\n)/.test(opening) ? new ValueSplitter(blankLines + 1) : new LineSplitter(blankLines + 1);
    yield splitter.add(opening);
  }
  if (!splitter) yield (splitter = new LineSplitter(blankLines + 1)).add(opening);
  yield splitter.end();
}

abstract class Splitter {
  private text = '';
  private length = 0;
  private jobs: JobText[] = [];

  constructor(protected line: number) {}

  /** Gives the jobs that this text completes. */
  add(text: string): JobText[] {
    this.scan(text);
    return this.takeJobs();
  }

  end(): JobText[] {
    this.scan('\n');
    return this.takeJobs();
  }

  protected abstract scan(text: string): void;

  protected append(piece: string): void {
    this.length += piece.length;
    this.text = this.length > MAX_JOB_LENGTH ? '' : this.text + piece;
  }

  protected finishJob(line: number, problem?: string): void {
    if (this.length > MAX_JOB_LENGTH) problem = `is longer than ${MAX_JOB_LENGTH} characters`;
    // trim() also removes a byte-order mark, which joined files have on any line.
    const text = this.text.trim();
    if (problem !== undefined) this.jobs.push({ text: '', line, problem });
    else if (text !== '' && text !== DOS_END_OF_FILE) this.jobs.push({ text, line });
    this.text = '';
    this.length = 0;
  }

  private takeJobs(): JobText[] {
    const { jobs } = this;
    this.jobs = [];
    return jobs;
  }
}

const DOS_END_OF_FILE = '\x1a';

class LineSplitter extends Splitter {
  protected scan(text: string): void {
    let start = 0;
    for (let end; (end = text.indexOf('\n', start)) >= 0; start = end + 1) {
      this.append(text.slice(start, end));
      this.finishJob(this.line++);
    }
    this.append(text.slice(start));
  }
}

/** Counts brackets outside strings. */
class ValueSplitter extends Splitter {
  /** The line on which the job in progress started, if there is one. */
  private jobLine?: number;
  private depth = 0;
  private isInArray = false;
  private isInString = false;
  private isEscaped = false;
  /** The last character outside strings that was not white space. */
  private last = '';

  override end(): JobText[] {
    const jobs = super.end();
    if (this.jobLine !== undefined) this.finishJob(this.jobLine);
    else if (this.isInArray) this.finishJob(this.line - 1, 'is the end of the file, but the array has not ended');
    return [...jobs, ...this.add('')];
  }

  protected scan(text: string): void {
    let start = 0;
    const finishAt = (end: number): void => {
      this.append(text.slice(start, end));
      this.finishJob(this.jobLine!);
      [this.jobLine, this.depth] = [undefined, 0];
    };
    for (let at = 0; at < text.length; at++) {
      const character = text[at];
      if (character === '\n') {
        // A string cannot have a line end in it, and a job that has no brackets has only one line.
        const isBroken = this.isInString && this.jobLine === this.line;
        if (this.jobLine !== undefined && (this.depth === 0 || isBroken)) finishAt(at);
        this.isInString = this.isEscaped = false;
        this.line++;
      } else if (this.isInString) {
        if (character === '"' && !this.isEscaped) this.isInString = false;
        this.isEscaped = character === '\\' && !this.isEscaped;
      } else if (character > ' ' && character !== '\ufeff') {
        if (this.jobLine !== undefined && this.endsBefore(character)) finishAt(at);
        if (this.jobLine === undefined) {
          if (this.isBetweenJobs(character)) continue;
          [this.jobLine, start] = [this.line, at];
        }
        if (this.endsWith(character)) finishAt(at + 1);
      }
    }
    if (this.jobLine !== undefined) this.append(text.slice(start));
  }

  /** An object where JSON allows no value is the next job, after one that lacks a closing bracket. */
  private endsBefore(character: string): boolean {
    if (this.depth === 0) return this.isInArray && (character === ',' || character === ']');
    return character === '{' && !':[,'.includes(this.last);
  }

  private isBetweenJobs(character: string): boolean {
    if (character !== (this.isInArray ? ']' : '[')) return character === ',';
    this.isInArray = !this.isInArray;
    return true;
  }

  private endsWith(character: string): boolean {
    this.last = character;
    if (character === '"') this.isInString = true;
    if (character === '{' || character === '[') this.depth++;
    return (character === '}' || character === ']') && this.depth > 0 && --this.depth === 0;
  }
}
