import { builtFile } from '../../jit/assets.js';
import type { Guest } from '../../machine/guest.js';
import { lazily } from '../../machine/lazily.js';
import { CERTAIN, scoreSource } from '../../machine/recognition.js';
import { LRVM_OPTIONS, type LrvmOptions } from './options.js';

const TYPICAL_STATEMENTS = [
  // Another language may have any of these as a label or a constant.
  /(?:cpy|zro|bor|jpr|lsm|itr|lsa|wsa|wea|srm|hwd|cycles|halt|reset)\b(?![ \t]*(?:[:=]|equ\b|d[bwdq]\b))/,
  /if(?:n|2|eq|nq|ls|ge|gt|le|x?or|nor|n?and|left|right)\b(?![ \t]*[:=])/,
  // Mnemonics that other machines have too count only with LRVM's registers.
  /(?:ex|add|sub|mul|div|mod|and|xor|sh[lr]|cmp|inc|dec|lea|push|pop)[ \t]+(?:a[0-7]|c[01]|ac[0-2]|rr[0-7]|avr|[su]sp)\b/,
  /#(?:(?:d\d*|res|addr|align)[ \t]+[-"\d]|const[ \t]+\w+[ \t]*=)/,
];

const SOURCE = {
  extensions: [],
  line: new RegExp(
    `^[ \\t]*(?:[\\w.]+:[ \\t]*)?(?:${TYPICAL_STATEMENTS.map(({ source }) => source).join('|')})`,
    'gim',
  ),
};

export const lrvm: Guest = {
  id: 'lrvm',
  core: () => builtFile('wasm/lrvm.wasm'),
  options: LRVM_OPTIONS,
  resemblance: (file) => (/\.lasm$/i.test(file.name) ? CERTAIN : scoreSource(file, SOURCE)),
  build: async (files, options, context) => (await loadProgram()).buildLrvm(files, options as LrvmOptions, context),
};

const loadProgram = lazily(() => import('./program.js'));
