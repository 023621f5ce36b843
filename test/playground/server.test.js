import { once } from 'node:events';
import { readFileSync, readdirSync, statSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { listenOnLoopback } from '../../src/cli/loopback.js';
import { siteServer } from '../../src/playground/node/server.js';
import { readSite } from '../../src/playground/node/site.js';
import { workspace } from '../support/command.js';

const site = readSite();
const server = siteServer(site);
beforeAll(() => listenOnLoopback(server, 0, '--port'));
afterAll(() => server.close());

/** Unlike `fetch`, this sends the path as it is written. */
async function ask(path, { method = 'GET', port = server.address().port } = {}) {
  const [response] = await once(request({ host: '127.0.0.1', port, path, method, agent: false }).end(), 'response');
  return { status: response.statusCode, headers: response.headers, body: Buffer.concat(await response.toArray()) };
}

describe('the server', () => {
  it('listens on loopback alone', () => {
    expect(server.address().address).toBe('127.0.0.1');
  });

  it('gives every file of the site as it was built', async () => {
    for (const [path, file] of site) expect((await ask(`/${path}`)).body.equals(readFileSync(file)), path).toBe(true);
  });

  it.each([
    ['/', 'text/html'],
    ['/?from=a-link', 'text/html'],
    ['/playground/page.js', 'text/javascript'],
    ['/playground/style.css', 'text/css'],
    ['/wasm/mips.wasm', 'application/wasm'],
    ['/playground/licences.txt', 'text/plain'],
  ])('says that %s is %s', async (path, type) => {
    const { status, headers, body } = await ask(path, { method: 'HEAD' });

    expect([status, headers['content-type'].split(';')[0], body.length]).toEqual([200, type, 0]);
  });

  it.each([
    '/build-id',
    '/cli/hotblock.cjs',
    '/playground/',
    '/playground/site.json',
    '/../package.json',
    '/playground/../../package.json',
    '/%2e%2e/package.json',
    '/playground/..%5c..%5cpackage.json',
    '/constructor',
    '/%',
    '//index.html',
  ])('has nothing at %s', async (path) => {
    const { status, body } = await ask(path);

    expect([status, String(body)]).toEqual([404, 'Not found\n']);
  });

  it('takes nothing in', async () => {
    expect(await ask('/index.html', { method: 'PUT' })).toMatchObject({ status: 405, headers: { allow: 'GET, HEAD' } });
  });
});

describe('hotblock playground', () => {
  it('says where it serves the page, until Ctrl-C', async () => {
    const { child, ended } = workspace().start(['playground', '--port', '0']);
    const [line] = await once(child.stdout, 'data');
    const { body } = await ask('/', { port: /http:\/\/127\.0\.0\.1:(\d+)\//.exec(line)[1] });
    child.kill('SIGINT');

    expect(String(body)).toContain('<title>Hotblock playground</title>');
    expect((await ended).stderr).toBe('');
  });

  it('says that a port is taken, or is no port', () => {
    const { hotblock } = workspace();
    const { port } = server.address();

    expect(hotblock(['playground', '--port', String(port)])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(new RegExp(`^hotblock: error: port ${port} is taken .* --port\n$`)),
    });
    expect(hotblock(['playground', '--port', '65536'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('Expected a port from 0 to 65535'),
    });
  });

  it('writes the site to a folder, with its licences, and again over that', () => {
    const { folder, hotblock } = workspace({ 'www/CNAME': 'mine' });
    const www = join(folder, 'www');

    expect([1, 2].map(() => hotblock(['playground', '-o', 'www']).status)).toEqual([0, 0]);
    const files = readdirSync(www, { recursive: true }).filter((path) => statSync(join(www, path)).isFile());
    expect(files.sort()).toEqual(['CNAME', ...site.keys()].sort());
    const licences = readFileSync(join(www, 'playground/licences.txt'), 'utf8');
    for (const name of ['hotblock', 'binaryen', '@codemirror/view', '@xterm/xterm', 'iced-x86', 'style-mod']) {
      expect(licences).toMatch(new RegExp(`^${name} \\d`, 'm'));
    }
  });

  it("leaves another site's home page alone, and explains a folder that cannot be made", () => {
    const { folder, hotblock } = workspace({ 'www/index.html': 'mine' });

    expect(hotblock(['playground', '-o', 'www'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('it has an index.html of its own'),
    });
    expect(readdirSync(join(folder, 'www'))).toEqual(['index.html']);
    expect(hotblock(['playground', '-o', 'www/index.html/below']).stderr).toMatch(/below: not a directory\n$/);
  });
});
