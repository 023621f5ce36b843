import type { Reply, Request } from '../protocol.js';
import type { Service } from '../worker/service.js';

/** A run lets the worker answer every 20 ms, so only an assembly, or a single instruction, can take this long. */
const PATIENCE_MS = 4000;

const CANNOT_START =
  'The machine could not start. Check the connection, and that this browser has WebAssembly and module workers.';

/** The request was made of a worker that has since been replaced. */
export class Abandoned extends Error {}

export class WorkerClient {
  private worker?: Worker;
  private hasAnswered = false;
  private lastId = 0;
  private readonly pending = new Map<number, { resolve(result: never): void; reject(error: Error): void }>();

  call<Method extends keyof Service>(
    method: Method,
    ...args: Parameters<Service[Method]>
  ): Promise<Awaited<ReturnType<Service[Method]>>> {
    const id = ++this.lastId;
    (this.worker ??= this.start()).postMessage({ id, method, args } satisfies Request);
    return new Promise((resolve, reject) => this.pending.set(id, { resolve, reject }));
  }

  /** Ends a worker that does not answer, with its program. The next call starts another. */
  async replaceIfStuck(): Promise<void> {
    // One that has never answered is still downloading.
    if (!this.hasAnswered) return;
    const timer = setTimeout(() => this.end(new Abandoned()), PATIENCE_MS);
    await this.call('ping').catch(() => {});
    clearTimeout(timer);
  }

  private start(): Worker {
    const worker = new Worker(new URL('worker.js', import.meta.url), { type: 'module' });
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      const request = this.pending.get(data.id);
      this.pending.delete(data.id);
      this.hasAnswered = true;
      if ('failure' in data) request?.reject(new Error(data.failure));
      else request?.resolve(data.result as never);
    };
    worker.onerror = ({ message }) => this.end(new Error(this.hasAnswered ? message : CANNOT_START));
    return worker;
  }

  private end(cause: Error): void {
    this.worker?.terminate();
    this.worker = undefined;
    this.hasAnswered = false;
    for (const { reject } of this.pending.values()) reject(cause);
    this.pending.clear();
  }
}
