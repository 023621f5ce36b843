import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { suiteFolder } from '../../support/folders.js';
import { INSTALL_TIMEOUT, fetchTool, installFromTarball } from './install.js';
import { expectCommandToWork, expectLibraryToWork, runIn } from './usage.js';

const { arch } = process;

/** The packages that npm's `node`, `bun` and `deno` take their executables from. Node 20 runs the other tests. */
const RUNTIMES = {
  Node: { name: `node-linux-${arch}`, version: '26.10.0', file: 'bin/node', flags: [] },
  Bun: { name: `@oven/bun-linux-${arch.replace('arm', 'aarch')}`, version: '1.5.0', file: 'bin/bun', flags: [] },
  Deno: { name: `@deno/linux-${arch}-glibc`, version: '2.9.6', file: 'deno', flags: ['run', '--allow-all'] },
};

const folder = suiteFolder();
const commands = {};

beforeAll(async () => {
  await Promise.all([
    installFromTarball(folder),
    ...Object.entries(RUNTIMES).map(async ([runtime, { name, version, file, flags }]) => {
      commands[runtime] = [join(await fetchTool(name, version), file), ...flags];
    }),
  ]);
}, INSTALL_TIMEOUT);

describe.each(Object.keys(RUNTIMES))('in %s', (runtime) => {
  it('the command runs a program on translated code', () =>
    expectCommandToWork(folder, [...commands[runtime], 'node_modules/hotblock/dist/cli/hotblock.cjs']));

  it('the library runs every guest and a batch on translated code, and leaves nothing behind', () =>
    expectLibraryToWork(folder, commands[runtime]));
});

it('Deno needs only the permission to read', async () => {
  const script = "console.log(JSON.stringify(await (await import('./checks.js')).countUntilTranslated()));";
  writeFileSync(join(folder, 'count.js'), script);
  const { stdout } = await runIn(folder, [commands.Deno[0], 'run', '--no-prompt', '--allow-read', 'count.js']);

  expect(JSON.parse(stdout).regionsCompiled).toBeGreaterThan(0);
});
