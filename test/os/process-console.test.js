import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { afterAll, describe, expect, it } from 'vitest';

const folder = mkdtempSync(join(tmpdir(), 'hotblock-console-'));
afterAll(() => rmSync(folder, { recursive: true }));

/** Node's arguments for a script that has the process's console as `io`. */
function script(body) {
  const contents = `
    import { processConsole } from './process-console.ts';
    const io = processConsole();
    const say = (text, output = io.stdout) => output.write(Buffer.from(text));
    async function retry(action) {
      for (;;) {
        try { return action(); } catch (error) { if (!error.until) throw error; await error.until; }
      }
    }
    try { ${body}; io.close(); } catch (error) { console.error(error.name + ': ' + error.message); }`;
  const outfile = join(folder, 'script.mjs');
  const resolveDir = fileURLToPath(new URL('../../src/os/node', import.meta.url));
  buildSync({ stdin: { contents, resolveDir }, bundle: true, platform: 'node', format: 'esm', outfile });
  return [outfile];
}

const run = (body, options) => spawnSync(process.execPath, script(body), { encoding: 'utf8', ...options });

const COPY_LINES = 'for (let line; (line = await retry(() => io.stdin.readLine(100))).length; ) io.stdout.write(line)';
const LINES = Array.from({ length: 30_000 }, (_, i) => `line ${i}\n`).join('');

describe("the process's console", () => {
  it('reads a pipe to its end', () => {
    expect(run(COPY_LINES, { input: LINES }).stdout).toBe(LINES);
  });

  it('reads a regular file without ever blocking', () => {
    writeFileSync(join(folder, 'input'), LINES);
    const body = 'for (let bytes; (bytes = io.stdin.read(999)).length; ) io.stdout.write(bytes)';

    expect(run(body, { stdio: [openSync(join(folder, 'input')), 'pipe', 'pipe'] }).stdout).toBe(LINES);
  });

  it('keeps the order between standard output and standard error', () => {
    const fd = openSync(join(folder, 'both'), 'w');
    run("say('a'); say('b', io.stderr); say('c'); say('d'.repeat(70000))", { stdio: ['ignore', fd, fd] });

    expect(readFileSync(join(folder, 'both'), 'utf8')).toBe(`abc${'d'.repeat(70000)}`);
  });

  it('shows a prompt before it waits, and ends although the input stays open', async () => {
    const body = "say('name? '); await retry(() => io.stdin.readLine(99)); try { io.stdin.read(1); } catch {}";
    const child = spawn(process.execPath, script(body));
    expect(String(await once(child.stdout, 'data'))).toBe('name? ');
    child.stdin.write('me\n');

    expect(await once(child, 'exit')).toEqual([0, null]);
  });

  it('loses nothing when a non-blocking pipe fills up', () => {
    // Node puts a pipe in non-blocking mode when it makes a stream of it.
    const { stdout } = run("process.stdout; say('x'.repeat(8 << 20))", { maxBuffer: 16 << 20 });

    expect(stdout.length).toBe(8 << 20);
  });

  it('throws OutputClosed when the reader has gone', async () => {
    const child = spawn(process.execPath, script("for (;;) say('y')"));
    child.stdout.destroy();

    expect(String(await once(child.stderr, 'data'))).toBe('OutputClosed: the output was closed\n');
  });

  it.runIf(existsSync('/dev/full'))('says so when the disk is full', () => {
    const { stderr } = run("say('x')", { stdio: ['ignore', openSync('/dev/full', 'w'), 'pipe'] });

    expect(stderr).toBe('HotblockError: cannot write to standard output: no space left\n');
  });
});
