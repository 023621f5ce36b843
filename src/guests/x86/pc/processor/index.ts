// What the rest of the PC knows of its processor.

import { MODE_COUNT, MODE_SIZE, MODE_TABLE } from '../../../../../assembly/guests/x86/pc/state.js';

export type { Bus, PortSize } from './bus.js';
export { PcCpu } from './cpu.js';
export { hostCall } from './host-call.js';
export type { PcCpuState } from './snapshot.js';

/** The machine may map any address below MODE_TABLE. */
export const WINDOW_SIZE = MODE_TABLE + MODE_COUNT * MODE_SIZE;
