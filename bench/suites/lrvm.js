// LRVM_REFERENCE may name a program that runs an image, given as its only argument, on the reference emulator.

import { join } from 'node:path';
import { HOTBLOCK, hotblockContenders, pathOf, processContender, readWorkloads, runProcess } from '../contenders.js';

export function* tables({ folder }) {
  const reference = process.env.LRVM_REFERENCE;
  const workloads = readWorkloads('lrvm').map(({ file, expect }) => {
    const source = pathOf(`workloads/lrvm/${file}`);
    const image = join(folder, `${file}.bin`);
    runProcess(process.execPath, [HOTBLOCK, 'asm', source, '-o', image]);
    const contenders = {
      ...(reference && { reference: processContender(reference, [image]) }),
      ...hotblockContenders(folder, [source]),
    };
    return { name: file, expected: expect.stdout, contenders };
  });
  yield { title: 'LRVM programs', baseline: reference ? 'reference' : 'interpreter', workloads };
}
