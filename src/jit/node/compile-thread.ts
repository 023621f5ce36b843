import { MessageChannel, Worker, receiveMessageOnPort } from 'node:worker_threads';
import { builtFile } from '../assets.js';
import type { CompileThread, ThreadMessage } from '../compiler.js';
import { machineCodeRuntime } from './machine-code.js';
import { optimiseJavaScriptLater } from './v8-flags.js';

/** Neither the worker nor its port keeps the process alive. */
export function startCompileThread(receive: (message: ThreadMessage) => void, onDeath: () => void): CompileThread {
  const { port1, port2 } = new MessageChannel();
  const usesMachineCode = machineCodeRuntime() !== undefined;
  const deliver = (message: ThreadMessage): void => {
    // Only now, since the worker loads cached code as it starts.
    if (message === 'ready' && usesMachineCode) optimiseJavaScriptLater();
    receive(message);
  };
  // The process's own flags, such as --input-type, may not suit a worker.
  const worker = new Worker(builtFile('lib/compile-worker.js'), {
    workerData: { port: port2, usesMachineCode },
    transferList: [port2],
    execArgv: [],
  });
  worker.on('error', onDeath).unref();
  port1.on('message', deliver).unref();
  return {
    post: (regions) => port1.postMessage(regions),
    drain() {
      for (let received; (received = receiveMessageOnPort(port1));) deliver(received.message);
    },
  };
}
