import { machineFactory } from '../create-machine.js';
import { x86 } from '../guests/x86/index.js';

export * from './common.js';

export const createMachine = /* @__PURE__ */ machineFactory([x86]);
