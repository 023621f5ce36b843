import { closeSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { WASI } from 'node:wasi';
import { buildProgram } from '../../src/build-program.js';
import { compileProgram } from '../../src/compile/index.js';
import { GUESTS } from '../../src/guests/index.js';

export async function compile(options) {
  const built = await buildProgram(options, GUESTS);
  return compileProgram(built, { usage: 2, fault: 125, signalled: 128 }, () => {});
}

/** Runs a WASI command in this process. Its output is read as Latin-1, which keeps every byte. */
export function runCommand(bytes, { stdin = '', args = [], env = {} } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'hotblock-wasi-'));
  const paths = ['in', 'out', 'err'].map((name) => join(folder, name));
  writeFileSync(paths[0], stdin);
  const fds = paths.map((path, fd) => openSync(path, fd === 0 ? 'r' : 'w'));
  try {
    const streams = { stdin: fds[0], stdout: fds[1], stderr: fds[2] };
    const wasi = new WASI({ version: 'preview1', args: ['program', ...args], env, returnOnExit: true, ...streams });
    const status = wasi.start(new WebAssembly.Instance(new WebAssembly.Module(bytes), wasi.getImportObject()));
    return { status, stdout: readFileSync(paths[1], 'latin1'), stderr: readFileSync(paths[2], 'latin1') };
  } finally {
    fds.forEach((fd) => closeSync(fd));
    rmSync(folder, { recursive: true });
  }
}

export async function runCompiled(options) {
  return runCommand((await compile(options)).bytes, options);
}
