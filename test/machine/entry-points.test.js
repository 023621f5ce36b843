import { readFileSync } from 'node:fs';
import { build } from 'esbuild';
import { describe, expect, it } from 'vitest';
import { GUESTS } from '../../src/guests/index.js';
import * as everything from '../../src/index.js';

const IDS = GUESTS.map(({ id }) => id);
const entryOf = (id) => import(`../../src/entries/${id}.ts`);

describe.each(IDS)('the entry point of %s', (id) => {
  it("exports what the main one does, but for batches and other guests' tools", async () => {
    const { createMachine, ...shared } = await entryOf(id);
    const lacking = ['createMachine', 'runBatch', ...(id === 'fcsc' ? [] : ['faultCampaign'])];

    expect(createMachine).toBeTypeOf('function');
    expect(Object.keys(shared).sort()).toEqual(
      Object.keys(everything)
        .filter((name) => !lacking.includes(name))
        .sort(),
    );
  });

  it('refuses any other guest', async () => {
    const guest = IDS.find((other) => other !== id);

    await expect((await entryOf(id)).createMachine({ guest, source: '' })).rejects.toMatchObject({
      kind: 'unknown-guest',
      message: expect.stringMatching(`the guests are: ${id}$`),
    });
  });

  it("bundles for a browser with no other guest's code or core, and nothing of Node", async () => {
    const { metafile } = await build({
      stdin: { contents: `export * from 'hotblock/${id}';`, resolveDir: '.' },
      bundle: true,
      format: 'esm',
      write: false,
      metafile: true,
      logLevel: 'error',
    });
    const chunks = Object.keys(metafile.inputs).filter((path) => path !== '<stdin>');
    const text = chunks.map((path) => readFileSync(path, 'utf8')).join('\n');
    const named = (pattern) => new Set(Array.from(text.matchAll(pattern), ([, name]) => name));

    expect(named(/^\/\/ src\/guests\/(\w+)\//gm)).toEqual(new Set([id]));
    expect(named(/wasm\/(\w+)\.wasm/g)).toEqual(new Set([id]));
  });
});

it("takes any source for its own guest's, where the main one cannot tell", async () => {
  const source = 'main: nop';

  await expect(everything.createMachine({ source })).rejects.toMatchObject({ kind: 'unknown-guest' });
  await expect((await entryOf('mips')).createMachine({ source })).resolves.toHaveProperty('run');
});
