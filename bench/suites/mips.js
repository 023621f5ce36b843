import { join } from 'node:path';
import { hotblockContenders, isInstalled, pathOf, processContender, readWorkloads, runProcess } from '../contenders.js';

const KERNELS = ['sieve', 'fib', 'matmul', 'mix', 'sort', 'bytecode', 'hash', 'crc'];

function compile(compiler, folder) {
  const output = join(folder, `kernels-${compiler}`);
  runProcess(compiler, ['-O2', '-static', pathOf('workloads/c/kernels.c'), '-o', output]);
  return output;
}

function kernelTable(target, { folder, scale }, native) {
  const program = compile(`${target}-linux-gnu-gcc`, folder);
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
  return { title: `C kernels for ${target} at scale ${scale}`, baseline: qemu ?? 'cold', workloads };
}

export function* tables(settings) {
  const native = isInstalled('cc') ? compile('cc', settings.folder) : undefined;
  for (const target of ['mipsel', 'mips']) {
    if (isInstalled(`${target}-linux-gnu-gcc`)) yield kernelTable(target, settings, native);
    else console.log(`Leaving out the C kernels for ${target}: ${target}-linux-gnu-gcc is not installed.\n`);
  }

  const workloads = readWorkloads('mips').map(({ file, stdin, expect }) => ({
    name: file,
    expected: expect.stdout,
    contenders: hotblockContenders(settings.folder, [pathOf(`workloads/mips/${file}`)], stdin),
  }));
  yield { title: 'SPIM programs', baseline: 'interpreter', workloads };
}
