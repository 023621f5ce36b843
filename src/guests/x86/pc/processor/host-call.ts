// The instruction with which the BIOS's ROM reaches `Bus.callHost`. No real processor has it.

import { HOST_CALL_OPCODE } from '../../../../../assembly/guests/x86/state.js';
import { toHex } from '../../../../machine/integer-text.js';
import type { Disassembled } from '../../disassembler.js';

export function hostCall(code: number): number[] {
  return [HOST_CALL_OPCODE >> 8, HOST_CALL_OPCODE & 0xff, code];
}

/** Undefined unless the bytes start with one. */
export function disassembleHostCall(bytes: Uint8Array, address: number): Disassembled | undefined {
  const call = hostCall(bytes[2]);
  if (bytes.length < call.length || !call.every((byte, index) => byte === bytes[index])) return undefined;
  return { address, bytes: bytes.subarray(0, call.length), text: `(BIOS) serves int ${toHex(bytes[2])}` };
}
