import { processConsole } from '../os/node/process-console.js';

let output: ReturnType<typeof processConsole> | undefined;

/** Writes lines to standard output before it returns. Throws OutputClosed if the reader has gone. */
export function printLines(lines: Iterable<string>): void {
  output ??= processConsole();
  for (const line of lines) output.stdout.write(Buffer.from(`${line}\n`));
  output.flush();
}
