// Runs a disk or a kernel on QEMU's PC.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { testFolder } from '../support/folders.js';

const DISK_BYTES = 1_474_560;
const TIMEOUT_MS = 30_000;

/** QEMU's names for the keys that the tests type. */
const KEYS = {
  ...{ '\n': 'ret', '\t': 'tab', '\b': 'backspace', ' ': 'spc', '!': 'shift-1', '?': 'shift-slash', '\x03': 'ctrl-c' },
  ...{ '\x1b[A': 'up', '\x1b[B': 'down', '\x1b[C': 'right', '\x1b[D': 'left', '\x1bOP': 'f1' },
};

function keysOf(text) {
  // eslint-disable-next-line no-control-regex
  return text.match(/\x1b..|[^]/g).map((key) => KEYS[key] ?? (/[A-Z]/.test(key) ? `shift-${key.toLowerCase()}` : key));
}

/** Gives what came from COM1 until QEMU ended, and its exit code. `stdin` is typed once something has come. */
export async function runOnQemu(image, { drive = 'floppy', isKernel, stdin } = {}) {
  const padding = new Uint8Array(isKernel ? 0 : Math.max(0, DISK_BYTES - image.length));
  const folder = testFolder({ program: Buffer.concat([image, padding]) });
  const serial = join(folder, 'serial');
  const medium = isKernel
    ? '-kernel program'
    : `-drive file=program,format=raw,if=${drive === 'disk' ? 'ide' : 'floppy'} -boot ${drive === 'disk' ? 'c' : 'a'}`;
  const machine = '-nic none -display none -m 32 -no-reboot -device isa-debug-exit,iobase=0xf4';
  const qemu = spawn('qemu-system-x86_64', `${machine} ${medium} -serial file:serial -monitor stdio`.split(' '), {
    cwd: folder,
    stdio: ['pipe', 'ignore', 'inherit'],
    timeout: TIMEOUT_MS,
  });
  const closed = once(qemu, 'close');
  if (stdin) {
    while (qemu.exitCode === null && !qemu.killed && !(existsSync(serial) && readFileSync(serial).length > 0))
      await sleep(20);
    for (const key of keysOf(stdin)) qemu.stdin.write(`sendkey ${key} 10\n`);
  }
  const [exitCode] = await closed;
  return { exitCode, stdout: readFileSync(serial, 'latin1').replace(/ $/, '') };
}
