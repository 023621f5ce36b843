import type { Guest } from '../../machine/guest.js';
import { lazily } from '../../machine/lazily.js';
import { CERTAIN, scoreSource } from '../../machine/recognition.js';
import { hasAapHeader, hasAapName } from './formats/signature.js';
import { ASSEMBLY_OPTIONS, type AssemblyOptions } from './options.js';

const SOURCE = {
  extensions: [],
  line: /^[ \t]*(?::[A-Za-z_]\w*[ \t]*(?:;|$)|%(?:DAT|NUM|PAD|IMP|IBF|ASM_ONCE|VAROP|ENDREPEAT|ENDWHILE)\b|(?:SIGN|FLPT|EXTD|ASMX|HEAP|FSYS|TERM)_[A-Z]{3}\b|(?:MV[BWDQ]|W[CF][NBXC]|PSH|CAL|OFL|ICR|DCR)[ \t]+[^\s=]|[A-Z]{3}[ \t]+(?:rg\d|rfp|rrv|rso|:\w+)\b)/gim,
};

export const assembly: Guest = {
  id: 'assembly',
  options: ASSEMBLY_OPTIONS,

  resemblance(file) {
    return hasAapHeader(file) || hasAapName(file.name) ? CERTAIN : scoreSource(file, SOURCE);
  },

  async build(files, options, context) {
    return (await loadProgram()).buildAssemblyProgram(files, options as AssemblyOptions, context);
  },
};

const loadProgram = lazily(() => import('./program.js'));
