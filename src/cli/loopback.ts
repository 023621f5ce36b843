import { once } from 'node:events';
import type { AddressInfo, Server } from 'node:net';
import { RejectedError } from '../machine/errors.js';

const LOOPBACK = '127.0.0.1';

const LISTEN_FAILURES: Record<string, string> = {
  EADDRINUSE: 'is taken by another program',
  EACCES: 'needs rights that this user does not have',
};

/** Gives `HOST:PORT`, which only this machine can reach. A port of 0 is any that is free. `flag` is where it came from. */
export async function listenOnLoopback(server: Server, port: number, flag: string): Promise<string> {
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    const cause = LISTEN_FAILURES[code] ?? `cannot be opened (${message})`;
    throw new RejectedError(
      'bad-port',
      `port ${port} ${cause}; choose another, or 0 for any that is free, with ${flag}`,
    );
  }
  return `${LOOPBACK}:${(server.address() as AddressInfo).port}`;
}
