import { statSync } from 'node:fs';
import { join } from 'node:path';
import { HOTBLOCK, hotblockContenders, isInstalled, pathOf, processContender, runProcess } from '../contenders.js';

const KERNELS = ['sieve', 'fib', 'matmul', 'mix', 'sort', 'bytecode', 'hash', 'crc'];
const COMPILERS = { mipsel: 'mipsel-linux-gnu-gcc', 'x86-64': 'x86_64-linux-gnu-gcc' };
const WASI_HOST = pathOf('../examples/run-wasi.js');

export function* tables({ folder, scale }) {
  for (const [target, compiler] of Object.entries(COMPILERS)) {
    if (!isInstalled(compiler)) {
      console.log(`Leaving out the compiled kernels for ${target}: ${compiler} is not installed.\n`);
      continue;
    }
    const program = join(folder, `kernels-${target}`);
    const command = `${program}.wasm`;
    runProcess(compiler, ['-O2', '-static', pathOf('workloads/c/kernels.c'), '-o', program]);
    const start = performance.now();
    runProcess(process.execPath, [HOTBLOCK, 'compile', program, '-o', command]);
    const [seconds, megabytes] = [(performance.now() - start) / 1000, statSync(command).size / 1e6];

    const workloads = KERNELS.map((name) => {
      const args = [name, String(scale)];
      const { warm } = hotblockContenders(folder, [program, '--', ...args]);
      return {
        name,
        contenders: { warm, compiled: processContender(process.execPath, [WASI_HOST, command, ...args]) },
      };
    });
    const made = `${megabytes.toFixed(1)} MB, compiled in ${seconds.toFixed(1)} s`;
    yield { title: `C kernels for ${target} at scale ${scale} under node:wasi (${made})`, baseline: 'warm', workloads };
  }
}
