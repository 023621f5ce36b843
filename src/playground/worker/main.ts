// The worker's entry point. All that a guest does happens here, so nothing that it does can hold up the page.

import type { Reply, Request } from '../protocol.js';
import { Service } from './service.js';

const service = new Service() as unknown as Record<string, (...args: unknown[]) => unknown>;
const reply = (message: Reply): void => self.postMessage(message);

self.onmessage = async ({ data: { id, method, args } }: MessageEvent<Request>) => {
  try {
    reply({ id, result: await service[method](...args) });
  } catch (error) {
    reply({ id, failure: error instanceof Error ? error.message : String(error) });
  }
};
