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
  /** Called when there is a result, or when there will be none from the worker. */
  settle(): void;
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
    const settled = new Promise<void>((settle) => (request = { regions, settle }));
    this.unanswered.push(request);
    this.port.postMessage(regions);
    const poll = (): CompiledModule | undefined => {
      this.drain();
      return (request.result ??= this.fallback?.submit(regions).poll());
    };
    return {
      poll,
      async finished() {
        const keepAlive = setInterval(() => {}, 2 ** 30);
        await settled;
        clearInterval(keepAlive);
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
    request.result = message;
    request.settle();
  }

  private async takeOver(): Promise<void> {
    // If Binaryen cannot be loaded at all, this compiler is never ready, and guests stay in the interpreter.
    this.fallback = await openCompiler(false).catch(() => undefined);
    this.drain();
    for (const request of this.unanswered.splice(0)) request.settle();
  }
}
