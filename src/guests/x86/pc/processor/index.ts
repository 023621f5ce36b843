// What the rest of the PC knows of its processor.

import { MODE_COUNT, MODE_SIZE, MODE_TABLE } from '../../../../../assembly/guests/x86/pc/state.js';
import { HOST_CALL_OPCODE } from '../../../../../assembly/guests/x86/state.js';

export type { Bus, PortSize } from './bus.js';
export { PcCpu } from './cpu.js';
export type { PcCpuState } from './snapshot.js';

/** The machine may map any address below MODE_TABLE. */
export const WINDOW_SIZE = MODE_TABLE + MODE_COUNT * MODE_SIZE;

/** The bytes with which the BIOS's ROM reaches `Bus.callHost`. */
export function hostCall(code: number): number[] {
  return [HOST_CALL_OPCODE >> 8, HOST_CALL_OPCODE & 0xff, code];
}
