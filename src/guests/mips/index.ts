import { decodeSource } from '../../asm/source-text.js';
import { RejectedError } from '../../machine/errors.js';
import type { Guest, ProgramFile } from '../../machine/guest.js';
import { isElf, parseElf } from '../../os/elf/elf.js';
import { O32 } from './linux/abi-constants.js';
import { LinuxProgram } from './linux/program.js';
import { MIPS_OPTIONS, type MipsOptions } from './options.js';
import { SimulatorProgram } from './simulator/program.js';

function elfBytes({ contents }: ProgramFile): Uint8Array | undefined {
  return typeof contents !== 'string' && isElf(contents) ? contents : undefined;
}

export const mips: Guest = {
  id: 'mips',
  options: MIPS_OPTIONS,

  recognises(file) {
    const elf = elfBytes(file);
    return elf ? parseElf(elf).machine === O32.machine : true;
  },

  build(files, options, context) {
    const elf = files.map(elfBytes).find(Boolean);
    if (elf && files.length > 1) {
      throw new RejectedError('too-many-files', 'an ELF executable runs alone; put -- before its arguments');
    }
    if (elf) return new LinuxProgram(elf);
    const [{ contents, isImage }] = files;
    if (isImage) return SimulatorProgram.fromImage(contents as Uint8Array, options as MipsOptions);
    const sources = files.map(({ name, contents }) => ({ name, text: decodeSource(contents, name) }));
    return SimulatorProgram.fromSource(sources, options as MipsOptions, context);
  },
};
