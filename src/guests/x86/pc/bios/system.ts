// int 15h: memory, A20, waiting and power.

import { MIB } from '../board.js';
import { CLOCKS_PER_SECOND } from '../time.js';
import { pack, type Call, type Services } from './call.js';
import { ROM, ROM_BYTES } from './rom.js';

/** Below the extended data area, which takes the last KiB. */
export const BASE_MEMORY_KIB = 639;

const UNSUPPORTED = 0x86;
const SMAP = 0x534d_4150;
const REGION_BYTES = 20;
const [USABLE, RESERVED] = [1, 2];

export function memoryMap(ramBytes: number): number[][] {
  const regions = [
    [0, BASE_MEMORY_KIB * 1024, USABLE],
    [BASE_MEMORY_KIB * 1024, 1024, RESERVED],
    [ROM, ROM_BYTES, RESERVED],
    [MIB, ramBytes - MIB, USABLE],
  ];
  return regions.map(([start, length, type]) => pack([start, 8], [length, 8], [type, 4]));
}

export class SystemServices {
  /** When the wait in progress ends. */
  state: { deadline?: number } = {};

  readonly services: Services = {
    0x24(call) {
      if (call.al > 3) return unsupported(call);
      if (call.al <= 1) call.board.a20 = call.al === 1;
      else if (call.al === 2) call.al = Number(call.board.a20);
      // Both the 8042 and port 92h can switch it.
      else call.bx = 3;
      succeed(call);
    },
    // A program may take this over, to see scan codes first.
    0x4f: (call) => (call.carry = true),
    0x53: powerManagement,
    0x86: (call) => this.wait(call),
    0x87: copyBlock,
    0x88(call) {
      call.ax = Math.min(call.board.ramBytes - MIB, 63 * MIB) / 1024;
      call.carry = false;
    },
    0xe8(call) {
      if (call.al === 0x20) return describeRegion(call);
      if (call.al !== 1) return unsupported(call);
      const { ramBytes } = call.board;
      call.ax = call.cx = (Math.min(ramBytes, 16 * MIB) - MIB) / 1024;
      call.bx = call.dx = Math.max(0, ramBytes - 16 * MIB) >> 16;
      call.carry = false;
    },
  };

  private wait(call: Call): void {
    const { now } = call.board.time;
    const microseconds = call.cx * 0x1_0000 + call.dx;
    const deadline = (this.state.deadline ??= now + Math.ceil((microseconds * CLOCKS_PER_SECOND) / 1e6));
    if (now < deadline) return call.repeatLater(deadline);
    this.state.deadline = undefined;
    succeed(call);
  }
}

function succeed(call: Call): void {
  [call.ah, call.carry] = [0, false];
}

function fail(call: Call): void {
  [call.ah, call.carry] = [UNSUPPORTED, true];
}

function unsupported(call: Call): void {
  call.reportUnmodelled('al');
  fail(call);
}

function describeRegion(call: Call): void {
  const regions = memoryMap(call.board.ramBytes);
  const index = call.bx;
  if (call.edx !== SMAP || index >= regions.length || call.ecx < REGION_BYTES) return fail(call);
  call.write(call.es, call.di, regions[index]);
  [call.eax, call.ebx, call.ecx, call.carry] = [SMAP, (index + 1) % regions.length, REGION_BYTES, false];
}

/** Between any two addresses, which are the bases of the third and fourth descriptors at ES:SI. */
function copyBlock(call: Call): void {
  const [source, target] = [0x10, 0x18].map((offset) => {
    const descriptor = call.view(call.es, call.si + offset, 8);
    return (descriptor.getUint32(2, true) & 0xff_ffff) + descriptor.getUint8(7) * 2 ** 24;
  });
  const { board } = call;
  const { a20 } = board;
  board.a20 = true;
  call.writeLinear(target, board.cpu.peekLinear(BigInt(source), 2 * call.cx).slice());
  board.a20 = a20;
  succeed(call);
}

/** As much of APM 1.2 as it takes to switch the machine off. */
function powerManagement(call: Call): void {
  const [CHECK, SET_STATE, SET_VERSION, OFF, VERSION] = [0x00, 0x07, 0x0e, 3, 0x0102];
  const CONNECTING_AND_ENABLING = [0x01, 0x04, 0x05, 0x06, 0x08, 0x0d, 0x0f];
  if (call.al === CHECK) [call.ax, call.bx, call.cx] = [VERSION, 0x504d, 0];
  else if (call.al === SET_VERSION) call.ax = VERSION;
  else if (call.al === SET_STATE && call.cx === OFF) call.board.powerOff(0);
  else if (!CONNECTING_AND_ENABLING.includes(call.al)) return unsupported(call);
  call.carry = false;
}
