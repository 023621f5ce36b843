// One compiler of each kind serves all the machines of a thread.

import {
  createCompile,
  inlineCompiler,
  type CompileJob,
  type CompileThread,
  type CompiledModule,
  type Compiler,
  type ThreadMessage,
} from './compiler.js';
import { startCompileThread } from './node/compile-thread.js';
import { loadBinaryen } from './node/load-binaryen.js';
import type { Region } from './region.js';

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
  inline ??= loadBinaryen().then(createCompile).then(inlineCompiler);
  // A download that failed may succeed for the next machine.
  inline.catch(() => (inline = undefined));
  return inline;
}

interface Request {
  regions: Region[];
  result?: CompiledModule;
  /** Called when there is a result, or when there will be none from the worker. */
  settle(): void;
}

/** It keeps the process alive only while a caller awaits a module. If the worker dies, this thread does its work. */
class WorkerCompiler implements Compiler {
  private readonly thread: CompileThread;
  private readonly unanswered: Request[] = [];
  private hasLoaded = false;
  private fallback?: Compiler;

  constructor() {
    this.thread = startCompileThread(
      (message) => this.receive(message),
      () => void this.takeOver(),
    );
  }

  get isReady(): boolean {
    this.thread.drain();
    return this.hasLoaded || this.fallback !== undefined;
  }

  submit(regions: Region[]): CompileJob {
    if (this.fallback) return this.fallback.submit(regions);
    let request!: Request;
    const settled = new Promise<void>((settle) => (request = { regions, settle }));
    this.unanswered.push(request);
    this.thread.post(regions);
    const poll = (): CompiledModule | undefined => {
      this.thread.drain();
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

  private receive(message: ThreadMessage): void {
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
    this.thread.drain();
    for (const request of this.unanswered.splice(0)) request.settle();
  }
}
