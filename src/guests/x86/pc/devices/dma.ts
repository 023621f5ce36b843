// The registers of the two 8237s, and their page registers. No device transfers through them.

import { range, type PortDevice } from './ports.js';

const FIRST_PAGE_PORT = 0x80;
const SECOND_CONTROLLER = 0xc0;

/** Port 80h, where programs write to wait or to show their progress, is a page register that no channel uses. */
export const DMA_PORTS = [...range(0, 0x0f), ...range(FIRST_PAGE_PORT, 0x8f), ...range(SECOND_CONTROLLER, 0xdf)];

/** Those below are the address and the count of each channel. */
enum Register {
  Status = 8,
  SingleMask = 10,
  ClearFlipFlop = 12,
  MasterClear,
  ClearMasks,
  AllMasks,
}

const ALL_CHANNELS = 0x0f;

export class DmaControllers implements PortDevice {
  state = {
    controllers: [0, 1].map(() => ({ bytes: new Uint8Array(16), isHigh: false, masks: ALL_CHANNELS })),
    pages: new Uint8Array(16),
  };

  read(port: number): number {
    if (isPagePort(port)) return this.state.pages[port - FIRST_PAGE_PORT];
    const [controller, register] = this.decode(port);
    if (register >= Register.Status) return register === Register.AllMasks ? controller.masks : 0;
    controller.isHigh = !controller.isHigh;
    return controller.bytes[2 * register + (controller.isHigh ? 0 : 1)];
  }

  write(port: number, value: number): void {
    if (isPagePort(port)) return void (this.state.pages[port - FIRST_PAGE_PORT] = value);
    const [controller, register] = this.decode(port);
    if (register < Register.Status) {
      controller.bytes[2 * register + (controller.isHigh ? 1 : 0)] = value;
      controller.isHigh = !controller.isHigh;
    }
    const channel = 1 << (value & 3);
    if (register === Register.SingleMask) controller.masks = (controller.masks & ~channel) | (value & 4 ? channel : 0);
    if (register === Register.ClearFlipFlop || register === Register.MasterClear) controller.isHigh = false;
    if (register === Register.MasterClear) controller.masks = ALL_CHANNELS;
    if (register === Register.ClearMasks) controller.masks = 0;
    if (register === Register.AllMasks) controller.masks = value & ALL_CHANNELS;
  }

  private decode(port: number): [(typeof this.state.controllers)[0], Register] {
    const [first, second] = this.state.controllers;
    return port < SECOND_CONTROLLER ? [first, port] : [second, (port - SECOND_CONTROLLER) >> 1];
  }
}

function isPagePort(port: number): boolean {
  return port >= FIRST_PAGE_PORT && port < SECOND_CONTROLLER;
}
