import { machineFactory } from '../create-machine.js';
import { mips } from '../guests/mips/index.js';

export * from './common.js';

export const createMachine = /* @__PURE__ */ machineFactory([mips]);
