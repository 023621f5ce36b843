// NASM. The source is read once, unless a condition or a count in it depends on where its own labels end up.
import { SourceError } from '../../../../asm/diagnostics.js';
import type { SourceFile } from '../../../../asm/program.js';
import { ObjectFile, type AssemblyContext, type Dialect, type FrontEnd } from '../core/index.js';
import { MAX_READINGS } from '../core/limits.js';
import { Allowance } from './allowance.js';
import { ExpressionReader } from './expressions.js';
import { Preprocessor } from './preprocessor/index.js';
import { Scope, findUndefined, type Assumption } from './scope.js';
import { sectionNamed } from './sections.js';
import { Statements } from './statements.js';

const NASM: Dialect = { relaxation: 'passes', undefinedIsExternal: false, dataInBss: 'ignored' };

export const assemble: FrontEnd = (file, context) => {
  const spent = { tokens: 0 };
  let outcomes: bigint[] = [];
  for (let reading = 1; ; reading++) {
    const { object, assumptions } = read(file, context, outcomes, spent);
    if (context.format === 'bin') defineSectionStarts(object);
    if (assumptions.length > 0) object.relax();
    outcomes = assumptions.map((assumption) => outcomeOf(assumption, object));
    const wrong = assumptions.find(({ value }, index) => value !== outcomes[index]);
    if (wrong && reading < MAX_READINGS) continue;
    if (wrong) object.report(new SourceError('this value depends on itself, and never settles'), wrong.place);
    return object.finish();
  }
};

function read(file: SourceFile, context: AssemblyContext, outcomes: bigint[], spent: { tokens: number }): Scope {
  const object = new ObjectFile(file, context, NASM);
  object.section = sectionNamed(object, '.text');
  const scope = new Scope(object, new Allowance(object.budget, spent), outcomes);
  const expressions = new ExpressionReader(scope);
  const preprocessor = new Preprocessor(scope, expressions);
  const statements = new Statements(scope, expressions, preprocessor);
  for (;;) {
    try {
      const tokens = preprocessor.nextLine();
      if (tokens === undefined) break;
      statements.run(tokens);
    } catch (error) {
      object.report(error);
    }
  }
  statements.directives.structures.checkClosed();
  return scope;
}

function outcomeOf({ expression, value, place }: Assumption, object: ObjectFile): bigint {
  try {
    const { number, state } = object.estimate(expression);
    if (state === 'constant') return number;
    const missing = findUndefined(expression);
    if (missing?.binding !== 'local') throw new SourceError('expected a number here, but found an address');
  } catch (error) {
    object.report(error, place);
  }
  return value;
}

/** `section.NAME.start` is where the section lies in a flat file, and `section.NAME.vstart` where its labels do. */
function defineSectionStarts(object: ObjectFile): void {
  for (const { name, start, loadStart } of object.sections.values()) {
    for (const [ending, value] of [
      ['start', loadStart],
      ['vstart', start],
    ] as const) {
      const symbol = object.symbols.get(`section.${name}.${ending}`);
      if (symbol === undefined || symbol.value !== undefined) continue;
      object.define(symbol, value);
      symbol.unlisted = true;
    }
  }
}
