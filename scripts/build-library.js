// Builds the library twice from one source: dist/lib for Node, Bun and Deno, and dist/browser for browsers.
// Within each, the entry points share their chunks, and so their classes and their compiler.

import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { build } from 'esbuild';

const guestEntries = (guests) => Object.fromEntries(guests.map((id) => [id, `src/entries/${id}.ts`]));

export async function buildForNode(guests) {
  rmSync('dist/lib', { recursive: true, force: true });
  await build({
    entryPoints: { index: 'src/index.ts', ...guestEntries(guests), 'compile-worker': 'src/jit/node/compile-worker.ts' },
    outdir: 'dist/lib',
    bundle: true,
    platform: 'node',
    target: 'node20',
    format: 'esm',
    splitting: true,
    packages: 'external',
  });
}

/** An import of `node/NAME` gets `browser/NAME`, which has the same exports. */
const browserTwins = {
  name: 'browser-twins',
  setup(plugin) {
    plugin.onResolve({ filter: /^\..*\/node\/[^/]+\.js$/ }, ({ path, resolveDir }) => {
      const twin = join(resolveDir, path.replace(/node\/([^/]+)\.js$/, 'browser/$1.ts'));
      return existsSync(twin) ? { path: twin } : { errors: [{ text: `a browser needs ${twin} in place of this` }] };
    });
  },
};

/** Users' bundlers find a file, or a worker, only where its URL is spelt out in this one form. */
const literalUrls = {
  name: 'literal-urls',
  setup(plugin) {
    plugin.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const contents = readFileSync(path, 'utf8').replaceAll(
        /\bbuiltFile\('([^']+)'\)/g,
        (_, name) => `new URL('../${name}', import.meta.url)`,
      );
      if (contents.includes('builtFile(')) return { errors: [{ text: `${path}: builtFile needs a literal here` }] };
      return { contents, loader: 'ts' };
    });
    plugin.onResolve({ filter: /\/assets\.js$/ }, ({ path }) => ({ path, external: true, sideEffects: false }));
  },
};

/** For a folder directly inside dist/. */
export const browserSettings = () => ({
  bundle: true,
  platform: 'browser',
  target: 'es2022',
  format: 'esm',
  plugins: [browserTwins, literalUrls],
  alias: { 'split-binaryen': resolve('dist/binaryen/binaryen.mjs') },
});

export async function buildForBrowsers(guests) {
  rmSync('dist/browser', { recursive: true, force: true });
  const settings = { ...browserSettings(), outdir: 'dist/browser' };
  const entryPoints = { index: 'src/entries/all-guests.ts', ...guestEntries(guests) };
  await build({ ...settings, entryPoints, splitting: true });
  // One file, since Vite cannot split a worker unless it is told to.
  await build({ ...settings, entryPoints: ['src/jit/browser/compile-worker.ts'] });
}
