import { machineFactory } from '../create-machine.js';
import { assembly } from '../guests/assembly/index.js';

export * from './common.js';

export const createMachine = /* @__PURE__ */ machineFactory([assembly]);
