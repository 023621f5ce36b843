import { join } from 'node:path';
import { hotblockContenders, isInstalled, pathOf, processContender, readWorkloads, runProcess } from '../contenders.js';

function compileNative(folder) {
  const output = join(folder, 'assembly-native');
  // Fusing a multiplication with an addition would change the results.
  runProcess('cc', ['-O2', '-ffp-contract=off', pathOf('workloads/assembly/native.c'), '-o', output]);
  return output;
}

function notes({ warm, native }) {
  if (!warm || !native) return {};
  const runMs = warm.notes.instructions / warm.notes.mips / 1000;
  return { 'times native, without start-up': runMs / native.medianMs };
}

export function* tables({ folder }) {
  const native = isInstalled('cc') ? compileNative(folder) : undefined;
  const workloads = readWorkloads('assembly').map(({ file, options = {}, expect }) => {
    const flags = Object.entries(options).flatMap(([name, value]) => ['--option', `${name}=${value}`]);
    const contenders = {
      ...hotblockContenders(folder, [...flags, pathOf(`workloads/assembly/${file}`)]),
      ...(native && { native: processContender(native, [file.replace('.asm', '')]) }),
    };
    return { name: file, expected: expect.stdout, contenders, notes };
  });
  yield { title: 'AssEmbly programs', baseline: 'interpreter', workloads };
}
