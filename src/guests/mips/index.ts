import { builtFile } from '../../jit/assets.js';
import type { Guest, ProgramFile } from '../../machine/guest.js';
import { RejectedError } from '../../machine/errors.js';
import { lazily } from '../../machine/lazily.js';
import { CERTAIN, sampleOf, scoreSource } from '../../machine/recognition.js';
import { decodeSources } from '../../asm/source-text.js';
import { isElf, parseElf } from '../../os/elf/elf.js';
import { EM_MIPS } from '../../os/elf/machines.js';
import { MIPS_OPTIONS, type MipsOptions } from './options.js';

const SOURCE = {
  extensions: ['.s', '.mips', '.spim'],
  line: /\$(?:[vatskf]\d|zero|[sfg]p|ra)\b.*|\$\d+ *, *\$\d.*|\.(?:asciiz|ktext|kdata|eqv|end_macro)\b|^[ \t]*(?:\.text|\.data|\.globl|\.include|syscall)\b/gim,
};

function elfBytes({ contents }: ProgramFile): Uint8Array | undefined {
  return typeof contents !== 'string' && isElf(contents) ? contents : undefined;
}

export const mips: Guest = {
  id: 'mips',
  core: () => builtFile('wasm/mips.wasm'),
  options: MIPS_OPTIONS,

  resemblance(file) {
    const elf = elfBytes(file);
    if (elf) return parseElf(elf).machine === EM_MIPS ? CERTAIN : 0;
    // The usual case is spared the milliseconds that compiling every guest's patterns takes.
    return file.name.endsWith('.s') && sampleOf(file).includes('$v0') ? CERTAIN : scoreSource(file, SOURCE);
  },

  async build(files, options, context) {
    const elf = files.map(elfBytes).find(Boolean);
    if (elf && files.length > 1) {
      throw new RejectedError('too-many-files', 'an ELF executable runs alone; put -- before its arguments');
    }
    if (elf) return new (await loadLinux()).LinuxProgram(elf);
    const { SimulatorProgram } = await loadSimulator();
    const [{ contents, isImage }] = files;
    if (isImage && files.length > 1) throw new RejectedError('too-many-files', 'an image runs alone');
    if (isImage) return SimulatorProgram.fromImage(contents as Uint8Array, options as MipsOptions);
    return SimulatorProgram.fromSource(decodeSources(files), options as MipsOptions, context);
  },
};

const loadLinux = lazily(() => import('./linux/program.js'));
const loadSimulator = lazily(() => import('./simulator/program.js'));
