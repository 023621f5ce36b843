// LRVM_REFERENCE may name a program that runs an image, given as its only argument, on the reference emulator.

import { join } from 'node:path';
import { createMachine } from '../../dist/lib/index.js';
import { HOTBLOCK, hotblockContenders, pathOf, processContender, readWorkloads, runProcess } from '../contenders.js';

/** As `warm`, from reading the source to the last output, but without Node's start: the workloads take hardly longer. */
function inProcessContender(file, cache) {
  const run = async () => {
    const machine = await createMachine({ file, cache });
    await machine.run();
    const { stdout } = machine;
    machine.dispose();
    return stdout;
  };
  return Object.assign(run, { prepare: () => run() });
}

export function* tables({ folder }) {
  const reference = process.env.LRVM_REFERENCE;
  if (!reference) console.log('Leaving out the LRVM reference: LRVM_REFERENCE is not set.\n');
  const workloads = readWorkloads('lrvm').map(({ file, expect }) => {
    const source = pathOf(`workloads/lrvm/${file}`);
    const image = join(folder, `${file}.bin`);
    runProcess(process.execPath, [HOTBLOCK, 'asm', source, '-o', image]);
    const contenders = {
      ...(reference && { reference: processContender(reference, [image]) }),
      ...hotblockContenders(folder, [source]),
      'in-process': inProcessContender(source, join(folder, 'lrvm-cache')),
    };
    return { name: file, expected: expect.stdout, contenders };
  });
  yield { title: 'LRVM programs', baseline: reference ? 'reference' : 'interpreter', workloads };
}
