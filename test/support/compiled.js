import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { buildProgram } from '../../src/build-program.js';
import { compileProgram } from '../../src/compile/index.js';
import { GUESTS } from '../../src/guests/index.js';
import { testFolder } from './folders.js';

const WASI_HOST = fileURLToPath(new URL('../../examples/run-wasi.js', import.meta.url));

export async function compile(options) {
  const built = await buildProgram(options, GUESTS);
  return compileProgram(built, { usage: 2, fault: 125, signalled: 128 }, () => {});
}

/** Runs a WASI command in a process of its own. Its output is read as Latin-1, which keeps every byte. */
export function runCommand(bytes, { stdin = '', args = [], env = {} } = {}) {
  const cwd = testFolder({ program: bytes });
  const settings = { cwd, env, input: Buffer.from(stdin), encoding: 'latin1', timeout: 50_000 };
  const flags = ['--no-warnings', WASI_HOST, 'program'];
  const { status, stdout, stderr } = spawnSync(process.execPath, [...flags, ...args], settings);
  return { status, stdout, stderr };
}

export async function runCompiled(options) {
  return runCommand((await compile(options)).bytes, options);
}
