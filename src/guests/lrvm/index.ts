import type { Guest } from '../../machine/guest.js';
import { lazily } from '../../machine/lazily.js';
import { CERTAIN, scoreSource } from '../../machine/recognition.js';
import { LRVM_OPTIONS, type LrvmOptions } from './options.js';

const SOURCE = {
  extensions: [],
  line: /^[ \t]*(?:[\w.]+:[ \t]*)?(?:(?:cpy|zro|lsa|wsa|wea|srm|hwd|jpr|lsm|itr|bor|ifeq|ifnq|ifls|ifge|ifgt|ifle|if2|ifn)\b|#d\d*[ \t]+["\d])/gim,
};

export const lrvm: Guest = {
  id: 'lrvm',
  options: LRVM_OPTIONS,
  resemblance: (file) => (/\.lasm$/i.test(file.name) ? CERTAIN : scoreSource(file, SOURCE)),
  build: async (files, options, context) => (await loadProgram()).buildLrvm(files, options as LrvmOptions, context),
};

const loadProgram = lazily(() => import('./program.js'));
