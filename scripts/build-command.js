// Builds the command line to start fast: a few scripts, with its argument parser inside, and V8's bytecode for them.

import { execFileSync } from 'node:child_process';
import { chmodSync, copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'esbuild';
import { bundleScripts } from './command-scripts.js';
import { importSource } from './import-source.js';

const { version, bin } = JSON.parse(readFileSync('package.json', 'utf8'));
const FOLDER = 'dist/cli';
const BUNDLE = { bundle: true, platform: 'node', target: 'node20', format: 'cjs' };

/** Only batches need these, so they stay out of the script that every command reads. */
const LOADED_ON_USE = ['bullmq', 'csv-stringify', 'ioredis', 'piscina', 'tinyglobby', 'zod'];

/** Commander requires this to start subcommands that are files, which Hotblock has none of. It takes 10 ms to load. */
const withoutChildProcess = {
  name: 'without-child-process',
  setup(plugin) {
    plugin.onResolve({ filter: /^node:child_process$/ }, ({ path, importer }) =>
      importer.includes('commander') ? { path, namespace: 'unused' } : undefined,
    );
    plugin.onLoad({ filter: /./, namespace: 'unused' }, () => ({ contents: '' }));
  },
};

/** What glibc asks of Linux on MIPS as it starts, prints and exits. With no arguments, most of these fail at once. */
const START_UP_CALLS = [4045, 4283, 4252, 4309, 4367, 4076, 4085, 4353, 4125, 4366, 4004, 4246];

/** An ELF header, one segment, and a system call for each of those. */
function smallExecutable() {
  const [loadCallNumber, systemCall] = [0x24020000, 0x0000000c];
  const code = START_UP_CALLS.flatMap((number) => [loadCallNumber | number, systemCall]);
  const size = 84 + 4 * code.length;
  const header = [0x464c457f, 0x010101, 0, 0, 0x80002, 1, 0x400054, 52, 0, 0x70001000, 0x200034, 1, 0];
  const segment = [1, 0, 0x400000, 0x400000, size, size, 5, 4096];
  return new Uint32Array([...header, ...segment, ...code]);
}

/** The bytecode holds the functions that have run, so it is made by running programs of each kind. */
function saveBytecode() {
  const folder = mkdtempSync(join(tmpdir(), 'hotblock-build-'));
  try {
    writeFileSync(join(folder, 'mips'), smallExecutable());
    execFileSync(process.execPath, [bin.hotblock, 'asm', 'examples/x86/average.s', '-o', join(folder, 'x86')]);
    for (const program of [
      'examples/mips/hello.s',
      'examples/mips/factorial.s',
      'examples/mips/macros.asm',
      'examples/assembly/hello.asm',
      'examples/lrvm/hello.lasm',
      'examples/fcsc/factorial.asm',
      'examples/x86/average.s',
      'examples/x86/hello.asm',
      join(folder, 'mips'),
      join(folder, 'x86'),
    ]) {
      const env = { ...process.env, HOTBLOCK_SAVE_BYTECODE: '1' };
      execFileSync(process.execPath, [bin.hotblock, 'run', '--no-cache', program], {
        env,
        stdio: ['ignore', 'ignore', 'inherit'],
      });
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The launcher reads it as Latin-1, which is several times as fast. esbuild leaves regular expressions unescaped. */
function escapeToAscii(text) {
  const escape = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return text.replace(/[\u0080-\uffff]/g, escape);
}

/** Compiling printf as a program starts would take longer than all else that a short one does. */
async function precompiledX86Library() {
  const { precompiledLibrary } = await importSource("export * from './src/guests/x86/libc/precompile.ts'");
  return precompiledLibrary();
}

export async function buildCommand() {
  rmSync(FOLDER, { recursive: true, force: true });
  await build({
    ...BUNDLE,
    entryPoints: ['src/cli/launcher.ts'],
    outfile: bin.hotblock,
    banner: { js: '#!/usr/bin/env node' },
  });
  const define = {
    'import.meta.url': 'bundleUrl',
    VERSION: JSON.stringify(version),
    PRECOMPILED_X86_LIBRARY: JSON.stringify(await precompiledX86Library()),
  };
  const scripts = await bundleScripts({
    ...BUNDLE,
    external: LOADED_ON_USE,
    plugins: [withoutChildProcess],
    // The launcher's script has no module loader of its own.
    supported: { 'dynamic-import': false },
    minify: true,
    define,
  });
  for (const [name, text] of scripts) writeFileSync(join(FOLDER, `${name}.cjs`), escapeToAscii(text));
  // One file, since a thread takes several times as long to load the library's modules and Zod's.
  await build({
    ...BUNDLE,
    entryPoints: ['src/batch/pool-worker.ts'],
    outfile: join(FOLDER, 'pool-worker.cjs'),
    supported: { 'dynamic-import': false },
    minify: true,
    define,
    banner: { js: "'use strict'; const bundleUrl = require('node:url').pathToFileURL(__filename);" },
  });
  chmodSync(bin.hotblock, 0o755);
  for (const name of ['commander', 'tinybench', 'zod'])
    copyFileSync(`node_modules/${name}/LICENSE`, join(FOLDER, `LICENSE-${name}`));
  saveBytecode();
}
