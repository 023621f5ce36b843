// The ports that belong to no chip of their own.

import type { VirtualTime } from '../time.js';
import type { Timer } from './pit.js';
import { range, type PortDevice, type Ports } from './ports.js';
import type { Wiring } from './wiring.js';

const PORT_B = { port: 0x61, gate: 1, speaker: 2, refresh: 0x10, output: 0x20 };
const PORT_A = { port: 0x92, reset: 1, a20: 2 };
const RESET_CONTROL = { port: 0xcf9, reset: 4 };
const DEBUG_CONSOLE = 0xe9;
const DEBUG_EXIT = 0xf4;
/** Teaching kernels copy their console to it. Its status says that it is ready. */
const PRINTER = { data: 0x378, status: 0x379, control: 0x37a, ready: 0xd8 };
const PCI = { address: 0xcf8, data: 0xcfc };

/** ACPI's control register in QEMU, in Bochs and in VirtualBox. */
const POWER_PORTS = [0x604, 0xb004, 0x4004];
const SLEEP_ENABLE = 0x2000;

/** Programs write to these only to wait, to clear the x87's error, or to stop the floppy's motor. */
const IGNORED_PORTS = [0xeb, 0xed, 0xf0, 0xf1, 0x3f2];

const REFRESH_CLOCKS = 18;
const NOTHING = 0xffff_ffff;

export class Chipset {
  state = { hasSpeakerData: false, pciAddress: 0, printer: [0xff, PRINTER.ready, 0xcc] };

  constructor(ports: Ports, time: VirtualTime, timer: Timer, wiring: Wiring, print: (byte: number) => void) {
    const writeOnly = (write: (value: number) => void): PortDevice => ({
      read: () => NOTHING,
      write: (_, value) => write(value),
    });
    ports.attach([PORT_B.port], {
      read: () =>
        (timer.speakerGate ? PORT_B.gate : 0) |
        (this.state.hasSpeakerData ? PORT_B.speaker : 0) |
        (Math.floor(time.now / REFRESH_CLOCKS) % 2 ? PORT_B.refresh : 0) |
        (timer.speakerOutput ? PORT_B.output : 0),
      write: (_, value) => {
        timer.speakerGate = (value & PORT_B.gate) !== 0;
        this.state.hasSpeakerData = (value & PORT_B.speaker) !== 0;
      },
    });
    ports.attach([PORT_A.port], {
      read: () => (wiring.a20 ? PORT_A.a20 : 0),
      write(_, value) {
        wiring.a20 = (value & PORT_A.a20) !== 0;
        if (value & PORT_A.reset) wiring.reset();
      },
    });
    ports.attach(
      [RESET_CONTROL.port],
      writeOnly((value) => value & RESET_CONTROL.reset && wiring.reset()),
    );
    ports.attach([DEBUG_CONSOLE], { read: () => DEBUG_CONSOLE, write: (_, value) => print(value) });
    ports.attachWide(
      [DEBUG_EXIT],
      writeOnly((value) => wiring.powerOff(((value << 1) | 1) & 0xff)),
    );
    ports.attachWide(POWER_PORTS, {
      read: () => 0,
      write: (_, value) => value & SLEEP_ENABLE && wiring.powerOff(0),
    });
    ports.attach(range(PRINTER.data, PRINTER.control), {
      read: (port) => this.state.printer[port - PRINTER.data],
      write: (port, value) => port !== PRINTER.status && (this.state.printer[port - PRINTER.data] = value),
    });
    ports.attachWide([PCI.address], {
      read: () => this.state.pciAddress,
      write: (_, value, size) => size === 4 && (this.state.pciAddress = value),
    });
    ports.attach(
      [...range(PCI.data, PCI.data + 3), ...IGNORED_PORTS],
      writeOnly(() => undefined),
    );
  }
}
