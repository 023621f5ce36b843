import { sourceLine, type Origin } from '../../../../asm/origin.js';
import { ObjectFile, statementLimit, type Dialect, type FrontEnd, type Place } from '../core/index.js';
import { Handover } from './handover.js';
import { MAX_PASSES } from './limits.js';
import { Parser } from './parser.js';
import { Pass } from './pass.js';
import { Preprocessor } from './preprocessor.js';
import { Symbols } from './symbols.js';

const DIALECT: Dialect = { relaxation: 'passes', undefinedIsExternal: false, dataInBss: 'refused' };

/** FASM makes its own passes, since its conditions, loops and `load` may read any label and any byte made so far. */
export const assemble: FrontEnd = (file, context) => {
  const object = new ObjectFile(file, context, DIALECT);
  const symbols = new Symbols();
  const parser = new Parser(object, symbols);
  new Preprocessor(object, (line) => parser.parse(line)).run();
  const statements = parser.finish();
  let pass: Pass | undefined;
  do {
    pass = new Pass(object, symbols, pass);
    pass.run(statements);
  } while (pass.unsettled !== undefined && pass.number < MAX_PASSES);

  if (pass.displayedAt !== undefined) {
    const text = new TextDecoder(pass.displayedAt.file.singleByte ? 'windows-1252' : 'utf-8').decode(
      Uint8Array.from(pass.displayed),
    );
    object.warn(text.trim().replace(/\s*[\r\n]\s*/g, ' / '), { origin: pass.displayedAt, index: 0 });
  }
  if (pass.unsettled !== undefined) {
    const message = `this depends on itself, and has not settled after ${MAX_PASSES} passes`;
    object.report(statementLimit(message), placeOf(pass.unsettled));
  } else for (const { error, origin } of pass.failures) object.report(error(), placeOf(origin));
  object.diagnostics.throwIfFailed();
  try {
    new Handover(pass).run();
  } catch (error) {
    object.report(error);
  }
  return object.finish();
};

function placeOf(origin: Origin): Place {
  return { origin, index: Math.max(sourceLine(origin).text.search(/\S/), 0) };
}
