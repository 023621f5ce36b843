import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';

/** What a module with this text exports, where it may import the project's TypeScript. */
export async function importSource(contents) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: '.' },
    bundle: true,
    platform: 'node',
    format: 'esm',
    write: false,
    define: { 'import.meta.url': JSON.stringify(pathToFileURL('src/jit/assets.ts')) },
  });
  return import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
}
