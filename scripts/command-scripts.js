// Bundles the command line as a few scripts, since every run pays to read those that it opens.
// Each module is in exactly one, and another reaches it as `require('SCRIPT!path')`, which the launcher serves.

import { relative } from 'node:path';
import { build } from 'esbuild';

const ENTRY = 'src/cli/main.ts';

/** A script has what its lazy imports reach, unless an earlier one has it. */
const LAZY_IMPORTS = {
  main: /^src\/(guests\/mips\/simulator|jit\/(compilers|node)|os\/node)/,
  linux: /^src\/guests\/\w+\/linux\/program/,
  assembly: /^src\/guests\/assembly\/program/,
  lrvm: /^src\/guests\/lrvm\/program/,
  fcsc: /^src\/guests\/fcsc\/program/,
  x86: /^src\/guests\/x86\//,
  tools: /./,
};

/** `inputs` is the graph of esbuild's metafile. */
function assignModules(inputs) {
  const owners = new Map([[ENTRY, 'main']]);
  for (const [script, pattern] of Object.entries(LAZY_IMPORTS)) {
    for (const [importer] of owners) {
      for (const { path, kind, external } of inputs[importer].imports)
        if (!external && !owners.has(path) && (kind !== 'dynamic-import' || pattern.test(path)))
          owners.set(path, script);
    }
  }
  return owners;
}

function entryOf(script, inputs, owners) {
  const wanted = [...owners].flatMap(([importer, owner]) => (owner === script ? [] : inputs[importer].imports));
  const offered = new Set(wanted.map(({ path }) => path).filter((path) => owners.get(path) === script));
  const lines = [...offered].map((path) => `modules['${path}'] = () => require('./${path}');`);
  return [...lines, script === 'main' ? `require('./${ENTRY}');` : ''].join('\n');
}

function leavingOthersOut(script, inputs, owners) {
  return {
    name: 'other-scripts',
    setup(plugin) {
      plugin.onResolve({ filter: /./ }, ({ path, importer }) => {
        const imports = inputs[relative('.', importer).replaceAll('\\', '/')]?.imports;
        const target = imports?.find(({ original }) => original === path)?.path;
        const owner = owners.get(target) ?? script;
        return owner === script ? undefined : { path: `${owner}!${target}`, external: true };
      });
    },
  };
}

/** Gives each script's text, by its name. It is a function of `require`, `filename` and the `modules` that it fills in. */
export async function bundleScripts(settings) {
  const { metafile } = await build({ ...settings, entryPoints: [ENTRY], write: false, metafile: true });
  const owners = assignModules(metafile.inputs);
  const scripts = Object.keys(LAZY_IMPORTS).map(async (script) => {
    const { outputFiles } = await build({
      ...settings,
      stdin: { contents: entryOf(script, metafile.inputs, owners), resolveDir: '.' },
      plugins: [leavingOthersOut(script, metafile.inputs, owners), ...settings.plugins],
      write: false,
    });
    const url = "const bundleUrl = require('node:url').pathToFileURL(filename);";
    return [script, `(function (require, filename, modules) {'use strict'; ${url}${outputFiles[0].text}})`];
  });
  return Promise.all(scripts);
}
