// The C kernels and programs, built for a target and run beside its QEMU.

import { basename, join } from 'node:path';
import { hotblockContenders, isInstalled, pathOf, processContender, runProcess } from './contenders.js';

export const KERNELS = ['sieve', 'fib', 'matmul', 'mix', 'sort', 'bytecode', 'hash', 'crc'];

/** For each target, the scale at which QEMU takes about three seconds. `--scale 400` means these. */
const PROGRAM_SCALES = {
  mipsel: { trees: 480, text: 270, rays: 48, signals: 90, numbers: 230, evaluate: 650, pack: 500, routes: 680 },
  x86_64: { trees: 480, text: 270, rays: 92, signals: 290, numbers: 1020, evaluate: 620, pack: 430, routes: 620 },
};

/** Cases that are hard for this design, and that would say little in a mean. */
const HARD_SCALES = { recursion: 120, wholes: 18 };

function compile(compiler, folder, source = 'kernels') {
  const output = join(folder, `${basename(source)}-${compiler}`);
  runProcess(compiler, ['-O2', '-static', pathOf(`workloads/c/${source}.c`), '-o', output, '-lm']);
  return output;
}

export function* programTables(target, compiler, { folder, scale }) {
  const qemu = `qemu-${target}`;
  if (![compiler, qemu].every(isInstalled))
    return console.log(`Leaving out the C programs for ${target}: they need ${compiler} and ${qemu}.\n`);
  const workloadOf = ([name, size]) => {
    const program = compile(compiler, folder, `programs/${name}`);
    const argument = String(Math.ceil((size * scale) / 400));
    const contenders = hotblockContenders(folder, [program, '--', argument]);
    return { name, contenders: { [qemu]: processContender(qemu, [program, argument]), ...contenders } };
  };
  for (const [title, scales] of Object.entries({ 'C programs': PROGRAM_SCALES[target], 'Hard cases': HARD_SCALES }))
    yield { title: `${title} for ${target}`, baseline: qemu, workloads: Object.entries(scales).map(workloadOf) };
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
