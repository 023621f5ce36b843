// The GNU assembler's syntax, both AT&T and Intel.
import { ObjectFile, type Dialect, type FrontEnd } from '../core/index.js';
import { Assembler } from './assembler.js';
import { preprocess, wantsPreprocessor } from './preprocessor/index.js';
import { statementsOf } from './statements.js';

export const DIALECT: Dialect = { relaxation: 'jumps', undefinedIsExternal: true, dataInBss: 'refused' };

export const assemble: FrontEnd = (file, context) => {
  const object = new ObjectFile(file, context, DIALECT);
  const assembler = new Assembler(object);
  assembler.input.enter(
    wantsPreprocessor(file, object) ? preprocess(file, object) : statementsOf(file, undefined),
    'file',
  );
  assembler.run();
  return object.finish();
};
