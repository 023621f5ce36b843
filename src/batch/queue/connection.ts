import { Redis } from 'ioredis';
import { printable } from '../../asm/excerpt.js';
import { RejectedError } from '../../machine/errors.js';

const CONNECT_MS = 10_000;
const RECONNECT_MS = 250;

/** A server's address without its password, for messages. */
export function describeServer(address: string): string {
  const { protocol, host, pathname } = parseAddress(address);
  return printable(`${protocol}//${host}${pathname}`);
}

function parseAddress(address: string): URL {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (url?.hostname && ['redis:', 'rediss:'].includes(url.protocol)) return url;
  throw new RejectedError('bad-option', 'a queue is an address such as redis://HOST:PORT, or rediss:// for TLS');
}

/** The first connection must succeed. After that, commands wait while the server is away. */
export async function connect(address: string, onNotice: (message: string) => void): Promise<Redis> {
  const server = describeServer(address);
  let hasConnected = false;
  let lastError: Error | undefined;
  const redis = new Redis(address, {
    password: process.env.HOTBLOCK_QUEUE_PASSWORD,
    lazyConnect: true,
    maxRetriesPerRequest: null,
    retryStrategy: () => (hasConnected ? RECONNECT_MS : null),
    disconnectTimeout: 0,
  });
  redis.on('error', (error) => (lastError ??= error));
  let timer: NodeJS.Timeout | undefined;
  const silence = new Promise((_, reject) => (timer = setTimeout(reject, CONNECT_MS, new Error('it does not answer'))));
  try {
    await Promise.race([redis.connect().then(() => redis.ping()), silence]);
    if (lastError) throw lastError;
  } catch (error) {
    redis.disconnect();
    const { message, code } = (lastError ?? error) as NodeJS.ErrnoException;
    throw new RejectedError('no-queue', `cannot use ${server}: ${printable(message || String(code))}`);
  } finally {
    clearTimeout(timer);
  }
  hasConnected = true;
  let isAway = false;
  redis.on('reconnecting', () => {
    if (!isAway) onNotice(`lost ${server}; waiting for it`);
    isAway = true;
  });
  redis.on('ready', () => {
    if (isAway) onNotice(`${server} is back`);
    isAway = false;
  });
  return redis;
}
