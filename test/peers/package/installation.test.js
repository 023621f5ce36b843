import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import {
  INSTALL_TIMEOUT,
  ROOT,
  execute,
  fetchTool,
  installConsumer,
  pack,
  publishToGit,
  scratchFolder,
} from './install.js';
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

const scratch = scratchFolder();
let tarball, publint;
const folders = {};

beforeAll(async () => {
  [folders.git, folders.tarball, publint] = await Promise.all([
    publishToGit(scratch).then((url) => installConsumer(join(scratch, 'from-git'), url)),
    pack(scratch).then((file) => installConsumer(join(scratch, 'from-tarball'), (tarball = file))),
    fetchTool('publint', '0.3.25'),
  ]);
}, INSTALL_TIMEOUT);

describe.concurrent.each(['tarball', 'git'])('installed from %s', (source) => {
  it('the command runs a program on translated code', () =>
    expectCommandToWork(folders[source], ['node_modules/.bin/hotblock']));

  it('the library runs every guest and a batch on translated code, and leaves nothing behind', () =>
    expectLibraryToWork(folders[source], [process.execPath]));

  it.each(Object.keys(PROJECTS))('a strict TypeScript project %s compiles', async (name) => {
    const project = join(folders[source], `${name}.json`);
    writeFileSync(project, JSON.stringify({ compilerOptions: { ...STRICT, ...PROJECTS[name] }, files: ['typed.ts'] }));
    const { stdout } = await execute(folders[source], [join(ROOT, 'node_modules/.bin/tsc'), '--project', project]);

    expect(stdout).toBe('');
  });
});

it('publint has nothing to say of the tarball', async () => {
  const { publint: lint } = await import(join(publint, 'src/index-node.js'));
  const { messages } = await lint({ strict: true, pack: { tarball: new Uint8Array(readFileSync(tarball)).buffer } });

  expect(messages).toEqual([]);
});
