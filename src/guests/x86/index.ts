import { printable } from '../../asm/excerpt.js';
import { builtFile } from '../../jit/assets.js';
import { RejectedError } from '../../machine/errors.js';
import type { Guest } from '../../machine/guest.js';
import { lazily } from '../../machine/lazily.js';
import { CERTAIN, scoreSource } from '../../machine/recognition.js';
import { isElf, parseElf } from '../../os/elf/elf.js';
import { X86_OPTIONS, type X86Options } from './options.js';

const EM_386 = 3;
const EM_X86_64 = 62;

/** Source is recognised only to be told that it must be built first. */
const SOURCE = { extensions: ['.nasm'], line: /\b(?:[er](?:[a-d]x|[sd]i|sp|bp)|xmm\d|int 0x\w+)\b.*/gim };

export const x86: Guest = {
  id: 'x86',
  core: () => builtFile('wasm/x86.wasm'),
  options: X86_OPTIONS,

  resemblance(file) {
    const { contents } = file;
    if (typeof contents === 'string' || !isElf(contents)) return scoreSource(file, SOURCE);
    return [EM_386, EM_X86_64].includes(parseElf(contents).machine) ? CERTAIN : 0;
  },

  async build([{ name, contents, isImage }, ...others], options) {
    if (typeof contents === 'string' || !(isImage || isElf(contents))) {
      const advice = 'Hotblock does not assemble x86 source: build it first, or pass --raw for machine code';
      throw new RejectedError('not-an-executable', `${printable(name)} is not an ELF executable. ${advice}`);
    }
    if (others.length > 0)
      throw new RejectedError('too-many-files', 'an executable runs alone; put -- before its arguments');
    return new (await loadLinux()).LinuxProgram(contents, options as X86Options);
  },
};

const loadLinux = lazily(() => import('./linux/program.js'));
