import { builtFile } from '../assets.js';
import type { CompileThread, ThreadMessage } from '../compiler.js';

/** Messages come when the event loop turns. To take them sooner would need shared memory, and so special headers. */
export function startCompileThread(receive: (message: ThreadMessage) => void, onDeath: () => void): CompileThread {
  const worker = new Worker(builtFile('browser/compile-worker.js'), { type: 'module' });
  worker.onmessage = ({ data }) => receive(data);
  worker.onerror = worker.onmessageerror = (event: Event) => {
    // The page's own error handlers need not hear of it: this thread does the worker's work.
    event.preventDefault();
    worker.terminate();
    onDeath();
  };
  return { post: (regions) => worker.postMessage(regions), drain() {} };
}
