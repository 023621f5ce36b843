import { cpSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, createServer, preview } from 'vite';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { launchChromium } from '../../support/chromium.js';
import { suiteFolder } from '../../support/folders.js';
import { INSTALL_TIMEOUT, ROOT, installFromTarball } from './install.js';
import { PROGRAMS, expectCounted, expectTranslatedRun } from './programs.js';

const LOOPBACK = { host: '127.0.0.1', port: 0 };

const scratch = suiteFolder();
const folder = join(scratch, 'consumer');
const example = join(folder, 'example');
let browser;

beforeAll(async () => {
  await installFromTarball(folder);
  cpSync(join(ROOT, 'examples/browser'), example, { recursive: true });
  browser = await launchChromium();
}, INSTALL_TIMEOUT);

afterAll(() => browser?.close());

/** Neither has any setting that concerns Hotblock. */
const SERVERS = {
  'dev server': async (root) => {
    const cacheDir = join(scratch, 'vite', String(Math.random()));
    return (await createServer({ root, cacheDir, logLevel: 'warn', server: LOOPBACK })).listen();
  },
  build: async (root) => {
    const settings = { root, base: '/below/the/root/', logLevel: 'warn' };
    await build(settings);
    return preview({ ...settings, preview: LOOPBACK });
  },
};

/** The test fails if the page has an uncaught error. `prepare` gets the page before it loads. */
async function open(server, prepare) {
  const page = await browser.newPage();
  const errors = [];
  page.on('pageerror', ({ message }) => errors.push(message));
  onTestFinished(async () => {
    await page.close();
    expect(errors).toEqual([]);
  });
  await prepare?.(page);
  await page.goto(server.resolvedUrls.local[0]);
  return page;
}

const check = (page, name, argument) =>
  page.evaluate(([name, argument]) => globalThis.checks[name](argument), [name, argument]);

describe.each(Object.keys(SERVERS))("through Vite's %s", (kind) => {
  let server;
  beforeAll(async () => void (server = await SERVERS[kind](folder)));
  afterAll(() => server?.close());

  it('every guest runs on translated code, with no special headers', async () => {
    const page = await open(server);

    expect(await page.evaluate('crossOriginIsolated')).toBe(false);
    for (const program of Object.values(PROGRAMS))
      await expectTranslatedRun(await check(page, 'runProgram', program), program);
  });

  it('a worker translates while the page goes on, and no global is added', async () => {
    // Only the worker has a way to the translator.
    const page = await open(server, (page) =>
      page.addInitScript(() => {
        const { fetch } = globalThis;
        globalThis.fetch = (url) => (String(url).includes('binaryen') ? Promise.reject(new Error('no')) : fetch(url));
      }),
    );
    const globals = () => page.evaluate('Object.getOwnPropertyNames(globalThis)');
    const before = await globals();

    expectCounted(await check(page, 'countUntilTranslated'));
    expect(await globals()).toEqual(before);
  });

  it('the page translates for itself if the worker does not load', async () => {
    const page = await open(server, (page) => page.route(/compile-worker/, (route) => route.abort()));

    expectCounted(await check(page, 'countUntilTranslated'));
  });

  it("runs in a worker of the page's own", async () => {
    expectCounted(await (await open(server)).evaluate('countInWorker()'));
  });

  it('an x86 fault is told without the disassembler', async () => {
    const outcome = await check(await open(server), 'runProgram', { guest: 'x86', image: [0x0f, 0x0b] });

    expect(outcome.error).toMatchObject({ kind: 'illegal-instruction', message: expect.stringContaining('0f 0b') });
  });

  it("the host's paths are refused, and a core that did not come is fetched again", async () => {
    const page = await open(server, (page) => page.route(/mips.*\.wasm/, (route) => route.abort(), { times: 1 }));
    const source = 'main: jr $ra';

    for (const options of [{ file: 'a.s' }, { source, directories: ['.'] }, { source, sysroot: '/' }]) {
      const message = expect.stringContaining('a browser has no');
      expect(await check(page, 'rejectionOf', options)).toEqual({ isRejected: true, kind: 'bad-option', message });
    }
    expect(await check(page, 'rejectionOf', { source })).toMatchObject({ kind: 'no-core' });
    expect(await check(page, 'runProgram', { guest: 'mips', source })).toMatchObject({ status: 'exited' });
  });
});

it('the package runs with no bundler, under a strict content security policy', async () => {
  const headers = { 'Content-Security-Policy': "default-src 'self' data:; script-src 'self' 'wasm-unsafe-eval'" };
  const root = join(folder, 'node_modules/hotblock');
  writeFileSync(join(root, 'dist/index.html'), '<!doctype html>');
  const server = await preview({ root, logLevel: 'warn', preview: { ...LOOPBACK, headers } });
  onTestFinished(() => server.close());
  const outcome = await (
    await open(server)
  ).evaluate(`import('/browser/mips.js').then(async (hotblock) => {
      const machine = await hotblock.createMachine({ source: 'main: j main', engine: 'jit' });
      await machine.run({ instructions: 1e6 });
      return machine.statistics;
    })`);

  expect(outcome.translatedInstructions).toBeGreaterThan(9e5);
});

describe('the example', () => {
  function xorshift(steps) {
    let state = 1;
    for (let step = 0; step < steps; step++) {
      state ^= state << 13;
      state ^= state >>> 17;
      state ^= state << 5;
    }
    return state;
  }

  async function openExample(kind, root) {
    const server = await SERVERS[kind](root);
    onTestFinished(() => server.close());
    const page = await open(server);
    const status = () => page.locator('#status', { hasNotText: 'Running' }).textContent();
    return { page, status };
  }

  it('runs its program on translated code when built, and holds no other guest', async () => {
    const { page, status } = await openExample('build', example);
    await page.click('#run');

    expect(await status()).toMatch(/^Exited after 24000000\d\d instructions, [1-9]\d*% of them translated/);
    expect(await page.textContent('#output')).toBe(String(xorshift(300_000_000)));

    const assets = join(example, 'dist/assets');
    const named = (ending) => readdirSync(assets).filter((name) => name.endsWith(ending));
    expect(named('.wasm').map((name) => name.split('-')[0])).toEqual(['binaryen', 'mips']);
    const scripts = named('.js').map((name) => readFileSync(join(assets, name), 'utf8'));
    expect(scripts.join().match(/\b(?:asciiz|lrvm|fcsc|xmm|HEAP_ALC)\b/g)).toSatisfy((words) =>
      words.every((word) => word === 'asciiz'),
    );
  });

  it('is served from a clone, stops an endless program, and shows an error as text', async () => {
    const { page, status } = await openExample('dev server', join(ROOT, 'examples/browser'));
    await page.fill('#source', 'main: j main');
    await page.click('#run');
    await page.waitForEvent('worker');
    await page.click('#stop');
    expect(await status()).toBe('Stopped');

    await page.fill('#source', 'main: <b>');
    await page.click('#run');
    expect(await status()).toContain('main: <b>');
  });
});
