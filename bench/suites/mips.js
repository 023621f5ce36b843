import { hotblockContenders, pathOf, readWorkloads } from '../contenders.js';
import { kernelTables, programTables } from '../kernels.js';

export function* tables(settings) {
  yield* programTables('mipsel', 'mipsel-linux-gnu-gcc', settings);
  yield* kernelTables({ mipsel: 'mipsel-linux-gnu-gcc', mips: 'mips-linux-gnu-gcc' }, settings);

  const workloads = readWorkloads('mips').map(({ file, stdin, expect }) => ({
    name: file,
    expected: expect.stdout,
    contenders: hotblockContenders(settings.folder, [pathOf(`workloads/mips/${file}`)], stdin),
  }));
  yield { title: 'SPIM programs', baseline: 'interpreter', workloads };
}
