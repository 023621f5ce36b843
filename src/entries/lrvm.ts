import { machineFactory } from '../create-machine.js';
import { lrvm } from '../guests/lrvm/index.js';

export * from './common.js';

export const createMachine = /* @__PURE__ */ machineFactory([lrvm]);
