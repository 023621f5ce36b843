import { ObjectFile, type FrontEnd } from '../core/index.js';

export const assemble: FrontEnd = (file, context) =>
  new ObjectFile(file, context, { relaxation: 'passes', undefinedIsExternal: false, dataInBss: 'ignored' }).finish();
