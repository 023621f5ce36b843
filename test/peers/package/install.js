// Installs the package as a user would, and the tools that are too large to be the project's own dependencies.

import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { afterAll } from 'vitest';
import { PROGRAMS } from './programs.js';

export const ROOT = fileURLToPath(new URL('../../..', import.meta.url));
export const INSTALL_TIMEOUT = 400_000;

const NPM_INSTALL = ['install', '--prefer-offline', '--no-audit', '--no-fund'];

/** Resolves to the output. Rejects, with the output, if the command fails or does not end by itself. */
export function execute(cwd, [command, ...args], { env, timeout = 50_000 } = {}) {
  const settings = { cwd, timeout, killSignal: 'SIGKILL', env: { ...process.env, ...env } };
  return promisify(execFile)(command, args, settings).catch(({ message, stdout, killed }) => {
    throw new Error(`${killed ? 'Did not end. ' : ''}${message}\n${stdout}`);
  });
}

/** It is outside the project, so that none of the project's dependencies can be found from it. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'hotblock-package-'));
  afterAll(() => rmSync(folder, { recursive: true }), 60_000);
  return folder;
}

async function install(folder, args) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }\n');
  await execute(folder, ['npm', ...NPM_INSTALL, ...args], { timeout: INSTALL_TIMEOUT });
}

/** Fetches a package into build/, where it stays for the next run. Returns its folder. */
export async function fetchTool(name, version) {
  const folder = join(ROOT, 'build', 'tools', name.replace('/', '-'));
  await install(folder, ['--ignore-scripts', `${name}@${version}`]);
  return join(folder, 'node_modules', name);
}

/** Packs what is built: building again would take dist/ from under other tests. */
export async function pack(folder) {
  await execute(ROOT, ['npm', 'pack', '--ignore-scripts', '--pack-destination', folder]);
  const tarball = readdirSync(folder).find((name) => name.endsWith('.tgz'));
  return join(folder, tarball);
}

/** The URL of a new repository with the project's files as they are now, committed or not. */
export async function publishToGit(folder) {
  const repository = join(folder, 'hotblock.git');
  const settings = ['user.name=test', 'user.email=test@localhost', 'commit.gpgSign=false'].flatMap((s) => ['-c', s]);
  const git = (...args) => execute(ROOT, ['git', ...settings, `--git-dir=${repository}`, '--work-tree=.', ...args]);
  await execute(folder, ['git', 'init', '--bare', repository]);
  await git('add', '--all');
  await git('commit', '--quiet', '--message', 'All files');
  return `git+${pathToFileURL(repository)}`;
}

/** Installs the package in an empty folder, and then puts a user's files there. */
export async function installConsumer(folder, source) {
  await install(folder, [source]);
  cpSync(new URL('consumer', import.meta.url), folder, { recursive: true });
  writeFileSync(join(folder, 'programs.json'), JSON.stringify(Object.values(PROGRAMS)));
  for (const name of ['factorial.s', 'primes.s'])
    writeFileSync(join(folder, name), readFileSync(join(ROOT, 'examples/mips', name)));
  return folder;
}
