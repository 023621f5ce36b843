import { readFile } from 'node:fs/promises';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { extname } from 'node:path';
import { HOME_PAGE, type Site } from './site.js';

const TEXT = 'text/plain; charset=utf-8';
const CONTENT_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
};

export function siteServer(site: Site): Server {
  return createServer((request, response) => void answer(site, request, response));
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
