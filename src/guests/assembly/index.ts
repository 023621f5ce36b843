import { builtFile } from '../../jit/assets.js';
import type { Guest } from '../../machine/guest.js';
import { lazily } from '../../machine/lazily.js';
import { ASSEMBLY_OPTIONS, type AssemblyOptions } from './options.js';
import { resemblance } from './recognition.js';

export const assembly: Guest = {
  id: 'assembly',
  core: () => builtFile('wasm/assembly.wasm'),
  options: ASSEMBLY_OPTIONS,
  resemblance,

  async build(files, options, context) {
    return (await loadProgram()).buildAssemblyProgram(files, options as AssemblyOptions, context);
  },
};

const loadProgram = lazily(() => import('./program.js'));
