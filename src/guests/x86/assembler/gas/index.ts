// The GNU assembler's syntax, both AT&T and Intel.
import { ObjectFile, type Dialect, type FrontEnd } from '../core/index.js';
import { Assembler } from './assembler.js';
import { statementsOf } from './statements.js';

const DIALECT: Dialect = { relaxation: 'jumps', undefinedIsExternal: true, dataInBss: 'refused' };

export const assemble: FrontEnd = (file, context) => {
  const object = new ObjectFile(file, context, DIALECT);
  const assembler = new Assembler(object);
  assembler.input.enter(statementsOf(file, undefined), 'file');
  assembler.run();
  return object.finish();
};
