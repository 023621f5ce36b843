import { RejectedError } from '../machine/errors.js';

/** One job, with its program and its files. */
export const MAX_JOB_BYTES = 256 << 20;

const NEWLINE = 0x0a;

/** A job as it was parsed, or why its line is not one. */
export type JobLine = { value: unknown } | { error: RejectedError };

/** Reads JSON Lines as they arrive. Blank lines are skipped, and a bad one costs only itself. */
export async function* readJobLines(name: string, chunks: AsyncIterable<Buffer>): AsyncIterable<JobLine> {
  let line = 0;
  let pieces: Buffer[] = [];
  let length = 0;
  function* finishLine(): Iterable<JobLine> {
    const place = { file: name, line: ++line };
    // trim() also removes a byte-order mark and a carriage return.
    const text = Buffer.concat(pieces).toString().trim();
    const refusal = (cause: string): JobLine => ({
      error: new RejectedError('bad-job', `line ${line} ${cause}`, place),
    });
    if (length > MAX_JOB_BYTES) yield refusal(`is longer than ${MAX_JOB_BYTES} bytes`);
    else if (text !== '') yield parse(text, refusal);
    [pieces, length] = [[], 0];
  }

  for await (const chunk of chunks) {
    for (let start = 0; start < chunk.length;) {
      const newline = chunk.indexOf(NEWLINE, start);
      const end = newline < 0 ? chunk.length : newline + 1;
      length += end - start;
      if (length > MAX_JOB_BYTES) pieces = [];
      else pieces.push(chunk.subarray(start, end));
      if (newline >= 0) yield* finishLine();
      start = end;
    }
  }
  yield* finishLine();
}

function parse(text: string, refusal: (cause: string) => JobLine): JobLine {
  try {
    return { value: JSON.parse(text) };
  } catch (error) {
    return refusal(`is not JSON: ${(error as Error).message}`);
  }
}
