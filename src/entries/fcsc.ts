import { machineFactory } from '../create-machine.js';
import { fcsc } from '../guests/fcsc/index.js';

export * from './common.js';
export { faultCampaign, type CampaignOptions, type FaultOutcome } from '../guests/fcsc/campaign.js';

export const createMachine = /* @__PURE__ */ machineFactory([fcsc]);
