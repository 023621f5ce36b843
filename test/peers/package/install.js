// Installs the package as a user would, and the tools that are too large to be the project's own dependencies.

import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { inject, vi } from 'vitest';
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
async function packAndInstall(folder) {
  await execute(ROOT, ['npm', 'pack', '--ignore-scripts', '--pack-destination', folder]);
  await install(folder, [tarballIn(folder)]);
}

export function tarballIn(folder) {
  const name = readdirSync(folder).find((each) => each.endsWith('.tgz'));
  return join(folder, name);
}

/** The first test file that asks installs the tarball, and each gets a copy of the result. */
export async function installFromTarball(folder) {
  const [installed, outcome] = ['installed', 'outcome'].map((name) => join(inject('runFolder'), name));
  const isFirst = mkdirSync(installed, { recursive: true }) !== undefined;
  if (isFirst)
    await packAndInstall(installed).then(
      () => writeFileSync(outcome, ''),
      ({ stack }) => writeFileSync(outcome, stack),
    );
  await vi.waitUntil(() => existsSync(outcome), INSTALL_TIMEOUT);
  const failure = readFileSync(outcome, 'utf8');
  if (failure) throw new Error(failure);
  cpSync(installed, folder, { recursive: true, verbatimSymlinks: true });
  addUsersFiles(folder);
}

export async function installFromGit(folder) {
  await install(folder, [await publishToGit(`${folder}.git`)]);
  addUsersFiles(folder);
}

/** The URL of a new repository with the project's files as they are now, committed or not. */
async function publishToGit(repository) {
  const settings = ['user.name=test', 'user.email=test@localhost', 'commit.gpgSign=false'].flatMap((s) => ['-c', s]);
  const git = (...args) => execute(ROOT, ['git', ...settings, `--git-dir=${repository}`, '--work-tree=.', ...args]);
  await execute(dirname(repository), ['git', 'init', '--bare', repository]);
  await git('add', '--all');
  await git('commit', '--quiet', '--message', 'All files');
  return `git+${pathToFileURL(repository)}`;
}

function addUsersFiles(folder) {
  cpSync(new URL('consumer', import.meta.url), folder, { recursive: true });
  writeFileSync(join(folder, 'programs.json'), JSON.stringify(Object.values(PROGRAMS)));
  for (const name of ['factorial.s', 'primes.s']) cpSync(join(ROOT, 'examples/mips', name), join(folder, name));
}
