// Builds the playground into dist/playground, and lists in site.json where in dist/ each file of its site is.

import { copyFileSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { build } from 'esbuild';
import { browserSettings } from './build-library.js';

const SOURCE = 'src/playground';
const FOLDER = 'dist/playground';

/** Where iced-x86's script starts its Wasm, with modules that only Node has. */
const ICED_START = /const path = require\('path'\)[^]*new WebAssembly\.Module\(bytes\);([^]*)$/;

/** The library goes without x86's disassembler in a browser, for its size. A debugger cannot. */
const withIced = {
  name: 'with-iced',
  setup(plugin) {
    plugin.onResolve({ filter: /\/node\/load-iced\.js$/ }, () => ({ path: resolve(SOURCE, 'worker/load-iced.ts') }));
    plugin.onLoad({ filter: /iced_x86\.js$/ }, ({ path }) => {
      const script = readFileSync(path, 'utf8');
      if (!ICED_START.test(script)) throw new Error(`iced-x86's script no longer matches ${ICED_START}`);
      const started = script.replace(ICED_START, 'module.exports.start = (wasmModule) => {$1};');
      return { contents: started.replace('require(`util`)', 'globalThis') };
    });
  },
};

/** `import examples from 'playground-examples'` gives the text of each file of that folder, by its name. */
const examples = {
  name: 'examples',
  setup(plugin) {
    plugin.onResolve({ filter: /^playground-examples$/ }, ({ path }) => ({ path, namespace: 'examples' }));
    plugin.onLoad({ filter: /./, namespace: 'examples' }, () => {
      const folder = join(SOURCE, 'examples');
      const paths = readdirSync(folder).flatMap((guest) =>
        readdirSync(join(folder, guest)).map((name) => `${guest}/${name}`),
      );
      const texts = paths.map((path) => [path, readFileSync(join(folder, path), 'utf8')]);
      return { contents: JSON.stringify(Object.fromEntries(texts)), loader: 'json' };
    });
  },
};

/** Of Hotblock, of Binaryen, and of every package that went into the bundles. */
function licences(metafiles) {
  const inputs = metafiles.flatMap(({ inputs }) => Object.keys(inputs));
  const packages = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const texts = ['.', 'node_modules/binaryen', ...[...packages].sort()].map((folder) => {
    const { name, version } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    if (!file) throw new Error(`${name} has no licence file`);
    return `${name} ${version}\n\n${readFileSync(join(folder, file), 'utf8').trim()}\n`;
  });
  return texts.join(`\n${'-'.repeat(80)}\n\n`);
}

export async function buildPlayground(guests) {
  rmSync(FOLDER, { recursive: true, force: true });
  const library = browserSettings();
  const settings = {
    ...library,
    outdir: FOLDER,
    minify: true,
    metafile: true,
    plugins: [withIced, examples, ...library.plugins],
  };
  const builds = await Promise.all([
    build({ ...settings, entryPoints: { page: `${SOURCE}/page/main.ts`, style: `${SOURCE}/page/styles/index.css` } }),
    build({ ...settings, entryPoints: { worker: `${SOURCE}/worker/main.ts` }, splitting: true }),
  ]);
  writeFileSync(join(FOLDER, 'licences.txt'), licences(builds.map(({ metafile }) => metafile)));
  copyFileSync('node_modules/iced-x86/iced_x86_bg.wasm', join(FOLDER, 'iced-x86.wasm'));
  copyFileSync(join(SOURCE, 'page/icon.svg'), join(FOLDER, 'icon.svg'));

  const inPlace = [
    ...readdirSync(FOLDER).map((name) => `playground/${name}`),
    ...guests.map((guest) => `wasm/${guest}.wasm`),
    'browser/compile-worker.js',
    'binaryen/binaryen.wasm',
  ];
  const site = { 'index.html': 'playground/index.html', ...Object.fromEntries(inPlace.map((path) => [path, path])) };
  copyFileSync(join(SOURCE, 'page/index.html'), join(FOLDER, 'index.html'));
  writeFileSync(join(FOLDER, 'site.json'), JSON.stringify(site));
}
