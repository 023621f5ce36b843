// The main entry point in a browser. Elsewhere, src/index.ts adds batches to it.

import { machineFactory } from '../create-machine.js';
import { GUESTS } from '../guests/index.js';

export { faultCampaign, type CampaignOptions, type FaultOutcome } from '../guests/fcsc/campaign.js';
export * from './common.js';

export const createMachine = /* @__PURE__ */ machineFactory(GUESTS);
