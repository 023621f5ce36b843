import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { extname } from 'node:path';
import { RejectedError } from '../../machine/errors.js';
import { HOME_PAGE, type Site } from './site.js';

export const LOOPBACK = '127.0.0.1';

const TEXT = 'text/plain; charset=utf-8';
const CONTENT_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
};

const LISTEN_FAILURES: Record<string, string> = {
  EADDRINUSE: 'is taken by another program, perhaps another playground',
  EACCES: 'needs rights that this user does not have',
};

/** Resolves once it listens. A port of 0 is any that is free. */
export async function serveSite(site: Site, port: number): Promise<Server> {
  const server = createServer((request, response) => void answer(site, request, response));
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    const cause = LISTEN_FAILURES[code] ?? `cannot be opened (${message})`;
    throw new RejectedError('bad-port', `port ${port} ${cause}; choose another with --port`);
  }
  return server;
}

async function answer(site: Site, { method, url = '' }: IncomingMessage, response: ServerResponse): Promise<void> {
  const send = (status: number, type: string, body: string | Uint8Array, headers = {}): void =>
    void response
      .writeHead(status, {
        'Content-Type': type,
        'Content-Length': Buffer.byteLength(body),
        'Cache-Control': 'no-cache',
        'X-Content-Type-Options': 'nosniff',
        ...headers,
      })
      .end(body);

  if (method !== 'GET' && method !== 'HEAD') return send(405, TEXT, 'Method not allowed\n', { Allow: 'GET, HEAD' });
  // A request only ever picks from the list. No part of it becomes a path on the disk.
  const path = url.split('?')[0].slice(1) || HOME_PAGE;
  const file = site.get(path);
  const contents = file && (await readFile(file).catch(() => undefined));
  if (contents) send(200, CONTENT_TYPES[extname(path)] ?? TEXT, contents);
  else send(404, TEXT, 'Not found\n');
}
