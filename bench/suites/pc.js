// The C kernels as 32-bit boot disks, running in the upper half with paging on, beside v86 and QEMU.

import { existsSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { hotblockContenders, isInstalled, pathOf, processContender, runProcess } from '../contenders.js';
import { KERNELS } from '../kernels.js';

const COMPILER = 'i686-linux-gnu-gcc';
const QEMU = 'qemu-system-x86_64';
const BIOS = '/usr/share/seabios/bios.bin';
const DISK_BYTES = 1 << 20;

const COMPILER_FLAGS = '-O2 -ffreestanding -fno-pic -no-pie -nostdlib -static -Wl,--build-id=none'.split(' ');
const QEMU_FLAGS = '-nodefaults -nic none -display none -accel tcg -m 32 -no-reboot -serial stdio'.split(' ');

function workload(folder, name, kernel, scale) {
  const disk = join(folder, `${kernel}-${scale}.img`);
  const sources = [
    '-T',
    pathOf('workloads/pc/disk.ld'),
    pathOf('workloads/pc/boot.S'),
    pathOf('workloads/c/kernels.c'),
  ];
  runProcess(COMPILER, [...COMPILER_FLAGS, `-DKERNEL=${kernel}`, `-DSCALE=${scale}`, ...sources, '-o', disk]);
  truncateSync(disk, DISK_BYTES);
  const contenders = {
    v86: processContender(process.execPath, [pathOf('workloads/pc/on-v86.js'), BIOS, disk]),
    ...(isInstalled(QEMU) && { [QEMU]: processContender(QEMU, [...QEMU_FLAGS, '-drive', `format=raw,file=${disk}`]) }),
    ...hotblockContenders(folder, ['--option', 'drive=disk', disk]),
  };
  return { name, contenders };
}

export function* tables({ folder, scale }) {
  if (!isInstalled(COMPILER) || !existsSync(BIOS)) {
    console.log(`Leaving out the PC, which needs ${COMPILER} and ${BIOS}.\n`);
    return;
  }
  const workloads = KERNELS.map((kernel) => workload(folder, kernel, kernel, scale));
  yield { title: `C kernels on a PC with paging at scale ${scale}`, baseline: 'v86', workloads };
  // The others run a real BIOS first. This is how much of each time above is not the kernel's.
  yield { title: 'Booting a PC', baseline: 'v86', workloads: [workload(folder, 'no work', 'fib', 0)] };
}
