// Builds everything in dist/. With step names as arguments, runs only those; a guest's name builds its core alone.
// `--if-changed` builds nothing if dist/ is a whole build of the files as they are.

import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { buildCommand } from './build-command.js';
import { buildForBrowsers, buildForNode } from './build-library.js';
import { buildPlayground } from './build-playground.js';
import { hashInputs, isBuiltFrom, removeStamp, writeStamp } from './build-stamp.js';
import { importSource } from './import-source.js';
import { splitBinaryen } from './split-binaryen.js';

const require = createRequire(import.meta.url);
const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

async function runTool(script, ...args) {
  const [status] = await once(
    spawn(process.execPath, [require.resolve(script), ...args], { stdio: 'inherit' }),
    'exit',
  );
  if (status !== 0) throw new Error(`${script} ${args.join(' ')} failed`);
}

const GUESTS = Object.keys(readJson('asconfig.json').targets);

/** V8 cannot tell that machine code is of other Wasm, so it must go when that changes. */
const removeMachineCode = () => rmSync('dist/machine-code', { recursive: true, force: true });

function buildCore(guest) {
  removeMachineCode();
  return runTool('assemblyscript/bin/asc.js', `assembly/guests/${guest}/index.ts`, '--target', guest);
}

/** Most of an install from Git is spent here, so every processor takes part. The largest core is last, and starts first. */
async function buildCores() {
  const waiting = [...GUESTS];
  const work = async () => {
    while (waiting.length > 0) await buildCore(waiting.pop());
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
}

const STEPS = {
  cores: buildCores,

  runtimes: async () => (await import('./build-runtimes.js')).buildRuntimes(),

  async binaryen() {
    removeMachineCode();
    await splitBinaryen('dist/binaryen');
  },

  async 'machine-code'() {
    removeMachineCode();
    // Hotblock runs without it.
    await runTool('./build-machine-code.js', ...GUESTS).catch(({ message }) => console.warn(message));
  },

  library: () => buildForNode(GUESTS),

  browser: () => buildForBrowsers(GUESTS),

  playground: () => buildPlayground(GUESTS),

  command: buildCommand,

  async schemas() {
    const { SCHEMAS } = await importSource("export * from './src/batch/schemas.ts'");
    mkdirSync('dist/schemas', { recursive: true });
    for (const [name, schema] of Object.entries(SCHEMAS)) {
      writeFileSync(`dist/schemas/${name}.schema.json`, `${JSON.stringify(schema, null, 2)}\n`);
    }
  },

  async types() {
    rmSync('dist/types', { recursive: true, force: true });
    await runTool('typescript/bin/tsc', '--noCheck');
  },

  /** A hash of all that a translation depends on, apart from the guest's program. The disk cache is keyed by it. */
  id() {
    const hash = createHash('sha256').update(readJson('package.json').devDependencies.binaryen);
    for (const folder of ['dist/wasm', 'src/jit']) {
      const files = readdirSync(folder, { recursive: true }).filter((name) => /\.(ts|wasm)$/.test(name));
      for (const name of files.sort()) hash.update(readFileSync(join(folder, name)));
    }
    writeFileSync('dist/build-id', hash.digest('hex'));
  },
};

async function buildSteps(names) {
  removeStamp();
  for (const name of names) await (STEPS[name] ?? buildCore)(name);
}

const { values, positionals } = parseArgs({ allowPositionals: true, options: { 'if-changed': { type: 'boolean' } } });
if (positionals.length > 0) {
  await buildSteps(positionals);
} else {
  const inputs = hashInputs();
  if (!(values['if-changed'] && isBuiltFrom(inputs))) {
    await buildSteps(Object.keys(STEPS));
    writeStamp(inputs);
  }
}
