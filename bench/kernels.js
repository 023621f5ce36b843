// The C kernels, built for a target and run beside its QEMU.

import { join } from 'node:path';
import { hotblockContenders, isInstalled, pathOf, processContender, runProcess } from './contenders.js';

const KERNELS = ['sieve', 'fib', 'matmul', 'mix', 'sort', 'bytecode', 'hash', 'crc'];

function compile(compiler, folder) {
  const output = join(folder, `kernels-${compiler}`);
  runProcess(compiler, ['-O2', '-static', pathOf('workloads/c/kernels.c'), '-o', output]);
  return output;
}

/** A table for each target whose compiler is installed. `compilers` has their names, by QEMU's for the target. */
export function* kernelTables(compilers, { folder, scale }) {
  const native = isInstalled('cc') ? compile('cc', folder) : undefined;
  for (const [target, compiler] of Object.entries(compilers)) {
    if (!isInstalled(compiler)) {
      console.log(`Leaving out the C kernels for ${target}: ${compiler} is not installed.\n`);
      continue;
    }
    const program = compile(compiler, folder);
    const qemu = isInstalled(`qemu-${target}`) ? `qemu-${target}` : undefined;
    const workloads = KERNELS.map((name) => {
      const args = [name, String(scale)];
      const contenders = {
        ...(qemu && { [qemu]: processContender(qemu, [program, ...args]) }),
        ...hotblockContenders(folder, [program, '--', ...args]),
        ...(native && { native: processContender(native, args) }),
      };
      return { name, contenders };
    });
    yield { title: `C kernels for ${target} at scale ${scale}`, baseline: qemu ?? 'cold', workloads };
  }
}
