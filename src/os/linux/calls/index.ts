import { DESCRIPTOR_CALLS } from './descriptors.js';
import { DIRECTORY_CALLS } from './directories.js';
import { LIMIT_CALLS } from './limits.js';
import { MEMORY_CALLS } from './memory.js';
import { OPEN_CALLS } from './open.js';
import { SIGNAL_CALLS } from './signals.js';
import { STATUS_CALLS } from './status.js';
import { SYSTEM_CALLS } from './system.js';
import { TIME_CALLS } from './time.js';
import { TRANSFER_CALLS } from './transfer.js';
import { WAIT_CALLS } from './wait.js';

export const CALLS = {
  ...DESCRIPTOR_CALLS,
  ...DIRECTORY_CALLS,
  ...LIMIT_CALLS,
  ...MEMORY_CALLS,
  ...OPEN_CALLS,
  ...SIGNAL_CALLS,
  ...STATUS_CALLS,
  ...SYSTEM_CALLS,
  ...TIME_CALLS,
  ...TRANSFER_CALLS,
  ...WAIT_CALLS,
};

export type CallName = keyof typeof CALLS;
