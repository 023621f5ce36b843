// The binaryen package is a 15 MB script with its Wasm inside a string, and parsing it takes most of a second.
// This writes the Wasm apart from the rest of the script, and that once for Node and once for browsers.
// It depends on the package's exact text, so the version is pinned, and an unexpected change stops the build.

import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { transform } from 'esbuild';

/** The call that decodes the string, up to where the decoded bytes are instantiated. */
const WASM_START = /\?\?=[\w$]+\(`\\0asm/;
const WASM_END = /`\),function\([\w$]+\)\{return [\w$]+\([\w$]+\.instance\)\}/;
/** The package instantiates itself as it is imported. The split script exports the factory instead. */
const SELF_START = /var ([\w$]+)=await ([\w$]+)\(\),([\w$]+)=\1;export\{\3 as default\};\s*$/;
/** Bundlers would look for this, though the script does not reach it in a browser. */
const NODE_IMPORT = /await import\("node:module"\)/;

function find(pattern, text) {
  const match = pattern.exec(text);
  if (!match) throw new Error(`binaryen's script no longer matches ${pattern}`);
  return match;
}

async function captureWasm() {
  const instantiate = WebAssembly.instantiate;
  let captured;
  WebAssembly.instantiate = (bytes, imports) => instantiate((captured = bytes), imports);
  try {
    await import('binaryen');
  } finally {
    WebAssembly.instantiate = instantiate;
  }
  return captured;
}

export async function splitBinaryen(folder) {
  const script = new URL(import.meta.resolve('binaryen'));
  const text = readFileSync(script, 'utf8');
  const before = text.slice(0, find(WASM_START, text).index);
  const after = text.slice(find(WASM_END, text).index + '`)'.length);
  const selfStart = find(SELF_START, after);

  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'binaryen.wasm'), await captureWasm());
  const rest = `${before}??=null${after.slice(0, selfStart.index)}export default ${selfStart[2]};\n`;
  const write = async (name, source, settings) => {
    const banner = '// Changed by Hotblock: the Wasm is in binaryen.wasm, and this exports the factory.';
    const { code } = await transform(source, { banner, minifyWhitespace: true, legalComments: 'inline', ...settings });
    writeFileSync(join(folder, name), code);
  };
  await write('binaryen.cjs', rest, {
    format: 'cjs',
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': '__filename' },
  });
  await write('binaryen.mjs', rest.replace(find(NODE_IMPORT, rest)[0], '{}'), {
    define: { 'globalThis.process': 'undefined', 'import.meta.url': '""' },
  });
  copyFileSync(new URL('LICENSE', script), join(folder, 'LICENSE'));
}
