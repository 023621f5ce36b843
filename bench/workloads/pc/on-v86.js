// Usage: on-v86.js BIOS DISK. Boots the disk on v86, and prints the first line that it sends on COM1.

import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { V86 } from 'v86';

const [bios, disk] = process.argv.slice(2).map((path) => ({ buffer: new Uint8Array(readFileSync(path)).buffer }));
const emulator = new V86({
  wasm_path: createRequire(import.meta.url).resolve('v86/build/v86.wasm'),
  memory_size: 32 << 20,
  bios,
  hda: disk,
  fastboot: true,
  autostart: true,
});

let line = '';
emulator.add_listener('serial0-output-byte', (byte) => {
  line += String.fromCharCode(byte);
  if (line.endsWith('\n')) process.stdout.write(line, () => process.exit());
});
