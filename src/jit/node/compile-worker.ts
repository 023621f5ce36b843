// The compile worker's entry point. It answers each list of regions with a module, in order.

import { workerData, type MessagePort } from 'node:worker_threads';
import { createCompile } from '../compiler.js';
import type { Region } from '../region.js';
import { loadBinaryen } from './load-binaryen.js';
import { allowMachineCode } from './machine-code.js';

const { port, usesMachineCode } = workerData as { port: MessagePort; usesMachineCode: boolean };
if (usesMachineCode) allowMachineCode();
const compile = await createCompile(await loadBinaryen());
port.on('message', (regions: Region[]) => port.postMessage(compile(regions)));
port.postMessage('ready');
