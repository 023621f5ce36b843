// Builds the runtimes that `hotblock compile` links with a core. One compiler serves them all, as it is slow to start.

import { mkdirSync, writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';
import binaryen from 'assemblyscript/binaryen';

const ENTRIES = {
  'linux-mips': 'linux/mips.ts',
  'linux-x86': 'linux/x86.ts',
  spim: 'spim/index.ts',
  assembly: 'assembly/index.ts',
  lrvm: 'lrvm/index.ts',
};

export async function buildRuntimes() {
  mkdirSync('dist/runtimes', { recursive: true });
  for (const [name, entry] of Object.entries(ENTRIES)) {
    let text;
    const { error } = await asc.main(
      [`assembly/standalone/${entry}`, '--config', 'assembly/standalone/asconfig.json', '--textFile', 'runtime.wat'],
      { stderr: process.stderr, writeFile: (_, contents) => void (text = contents) },
    );
    if (error) throw error;
    // Linking goes by names: functions and globals keep theirs, and the memory takes the one that Binaryen gives a core's.
    const module = binaryen.parseText(text.replace('(memory $0 ', '(memory $$mimport$$0 '));
    module.setFeatures(binaryen.Features.BulkMemory | binaryen.Features.BulkMemoryOpt);
    binaryen.setDebugInfo(true);
    writeFileSync(`dist/runtimes/${name}.wasm`, module.emitBinary());
    module.dispose();
  }
}
