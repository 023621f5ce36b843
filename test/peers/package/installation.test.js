import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { suiteFolder } from '../../support/folders.js';
import { INSTALL_TIMEOUT, ROOT, execute, fetchTool, installFromGit, installFromTarball, tarballIn } from './install.js';
import { expectCommandToWork, expectLibraryToWork } from './usage.js';

const STRICT = {
  strict: true,
  exactOptionalPropertyTypes: true,
  noUncheckedIndexedAccess: true,
  skipLibCheck: false,
  skipDefaultLibCheck: true,
  noEmit: true,
  target: 'es2022',
};
const PROJECTS = {
  'for Node': { module: 'nodenext', lib: ['es2022'], types: ['node'], typeRoots: [join(ROOT, 'node_modules/@types')] },
  'for a bundler': { module: 'esnext', moduleResolution: 'bundler', lib: ['es2022', 'dom'], types: [] },
};

const scratch = suiteFolder();
const folders = { tarball: join(scratch, 'from-tarball'), git: join(scratch, 'from-git') };
let publint;

beforeAll(async () => {
  [publint] = await Promise.all([
    fetchTool('publint', '0.3.25'),
    installFromGit(folders.git),
    installFromTarball(folders.tarball),
  ]);
}, INSTALL_TIMEOUT);

describe.concurrent.each(['tarball', 'git'])('installed from %s', (source) => {
  it('the command runs a program on translated code', () =>
    expectCommandToWork(folders[source], ['node_modules/.bin/hotblock']));

  it('the library runs every guest and a batch on translated code, and leaves nothing behind', () =>
    expectLibraryToWork(folders[source], [process.execPath]));
});

it.concurrent.each(Object.keys(PROJECTS))('a strict TypeScript project %s compiles', async (name) => {
  const project = join(folders.git, `${name}.json`);
  writeFileSync(project, JSON.stringify({ compilerOptions: { ...STRICT, ...PROJECTS[name] }, files: ['typed.ts'] }));
  const { stdout } = await execute(folders.git, [join(ROOT, 'node_modules/.bin/tsc'), '--project', project]);

  expect(stdout).toBe('');
});

it('the tarball has the same types as an install from Git', () => {
  const typesIn = (folder) => {
    const root = join(folder, 'node_modules/hotblock');
    const names = readdirSync(root, { recursive: true }).filter((name) => name.endsWith('.d.ts'));
    return Object.fromEntries(names.map((name) => [name, readFileSync(join(root, name), 'utf8')]));
  };

  expect(typesIn(folders.tarball)).toEqual(typesIn(folders.git));
});

it('publint has nothing to say of the tarball', async () => {
  const { publint: lint } = await import(join(publint, 'src/index-node.js'));
  const tarball = new Uint8Array(readFileSync(tarballIn(folders.tarball))).buffer;
  const { messages } = await lint({ strict: true, pack: { tarball } });

  expect(messages).toEqual([]);
});
