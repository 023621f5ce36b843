// One compiler of each kind serves all the machines of a thread.

import { MessageChannel, Worker, receiveMessageOnPort, type MessagePort } from 'node:worker_threads';
import { builtFile } from '../assets.js';
import { createCompile, inlineCompiler, type CompileJob, type CompiledModule, type Compiler } from '../compiler.js';
import type { Region } from '../region.js';
import { loadBinaryen } from './load-binaryen.js';

let inline: Promise<Compiler> | undefined;
let background: Compiler | undefined;

export async function openCompiler(inBackground: boolean): Promise<Compiler> {
  if (inBackground) {
    try {
      return (background ??= new WorkerCompiler());
    } catch {
      // Workers are forbidden here, or the system has no thread to give.
    }
  }
  return (inline ??= loadBinaryen().then(createCompile).then(inlineCompiler));
}

interface Request {
  regions: Region[];
  result?: CompiledModule;
  finish(result: CompiledModule): void;
}

/** It keeps the process alive only while a caller awaits a module. If the worker dies, this thread does its work. */
class WorkerCompiler implements Compiler {
  private readonly port: MessagePort;
  private readonly unanswered: Request[] = [];
  private hasLoaded = false;
  private fallback?: Compiler;

  constructor() {
    const { port1, port2 } = new MessageChannel();
    // The process's own flags, such as --input-type, may not suit a worker.
    const worker = new Worker(builtFile('lib/compile-worker.js'), {
      workerData: port2,
      transferList: [port2],
      execArgv: [],
    });
    worker.on('error', () => void this.takeOver()).unref();
    this.port = port1.on('message', (message) => this.receive(message));
    this.port.unref();
  }

  get isReady(): boolean {
    this.drain();
    return this.hasLoaded || this.fallback !== undefined;
  }

  submit(regions: Region[]): CompileJob {
    if (this.fallback) return this.fallback.submit(regions);
    let request!: Request;
    const promise = new Promise<CompiledModule>((finish) => (request = { regions, finish }));
    this.unanswered.push(request);
    this.port.postMessage(regions);
    return {
      poll: () => {
        this.drain();
        return request.result;
      },
      finished: () => {
        const keepAlive = setInterval(() => {}, 2 ** 30);
        return promise.finally(() => clearInterval(keepAlive));
      },
    };
  }

  private drain(): void {
    for (let received; (received = receiveMessageOnPort(this.port));) this.receive(received.message);
  }

  private receive(message: CompiledModule | 'ready'): void {
    if (message === 'ready') {
      this.hasLoaded = true;
      return;
    }
    const request = this.unanswered.shift()!;
    request.finish((request.result = message));
  }

  private async takeOver(): Promise<void> {
    this.fallback = await openCompiler(false);
    this.drain();
    while (this.unanswered.length > 0) this.receive(this.fallback.submit(this.unanswered[0].regions).poll()!);
  }
}
