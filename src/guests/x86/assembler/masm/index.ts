import { FatalSourceError, SourceError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import { MAX_ERRORS } from '../../../../asm/limits.js';
import { ObjectFile, type Dialect, type FrontEnd, type Place } from '../core/index.js';
import { Reading } from './reading.js';
import { CODE, DATA, SEGMENT_BYTES } from './segments.js';
import { Source } from './source.js';

const DIALECT: Dialect = { relaxation: 'passes', undefinedIsExternal: false, dataInBss: 'refused' };

/** Two are usual; a third is needed when a constant is defined by a later one. */
const MAX_READINGS = 8;

/** What a mistake in a macro counts for in the budget of expansion, since it takes far longer than a good line. */
const ERROR_COST = 400;

/** What an operand means depends on what its name is, so the source is read until every name's kind is known. */
export const assemble: FrontEnd = (file, context) => {
  let earlier: Reading | undefined;
  for (let count = 1; ; count++) {
    const object = new ObjectFile(file, context, DIALECT);
    const reading = new Reading(object, earlier);
    const errors: [SourceError, Place][] = [];
    const report = (error: unknown): void => {
      if (!(error instanceof SourceError) || error instanceof FatalSourceError) object.report(error);
      else if (errors.length < MAX_ERRORS) errors.push([error, object.place]);
      else if (object.place.origin.caller?.macro !== undefined) object.budget.expand(ERROR_COST);
    };
    if (context.machine !== 'pc') report(new FatalSourceError("MASM source is for DOS, so its machine must be 'pc'"));
    new Source(reading, report).read();
    if (earlier?.names.summary() !== reading.names.summary()) {
      if (count === MAX_READINGS)
        report(new FatalSourceError('the names of this source depend on one another, and never settle'));
      earlier = reading;
      continue;
    }
    const open = reading.blocks.at(-1);
    if (open !== undefined)
      object.report(new FatalSourceError(`this '.${open.kind}' block is never closed`), open.place);
    for (const [error, place] of errors) object.report(error, place);
    object.diagnostics.throwIfFailed();
    return finish(reading);
  }
};

function finish({ object, segments, entry, hasEnded }: Reading): ObjectFile {
  if (!hasEnded) object.warn("the source has no 'end'");
  object.relax();
  for (const { name, offset, declaredAt } of object.sections.values()) {
    if (offset <= SEGMENT_BYTES) continue;
    object.report(
      new SourceError(`the segment ${quote(name)} has ${offset} bytes, more than ${SEGMENT_BYTES}`),
      declaredAt,
    );
  }
  const isModule =
    entry === undefined && object.allSymbols.some(({ binding, value }) => binding === 'global' && value !== undefined);
  if (segments.flatOrigin === undefined && !isModule) {
    const code = segments.section(entry?.home ?? segments.assumed.get('cs') ?? CODE);
    if (entry === undefined) object.warn("'end' names no label, so the program starts at its first instruction");
    object.entry = entry?.value ?? code.start;
    // A program that names its data segment loads DS itself, and may first want DOS's value.
    const needsData = segments.model !== undefined && !segments.named.has(DATA);
    if (needsData && segments.section(DATA).offset > 0) {
      const message = 'nothing loads DS: Hotblock points it at the data, but DOS needs "mov ax,@data" and "mov ds,ax"';
      object.warn(message, segments.section(DATA).declaredAt);
    }
    const stack = segments.stack === undefined ? undefined : segments.section(segments.stack);
    object.dos = {
      code,
      data: needsData ? segments.section(DATA) : undefined,
      stack: stack?.offset ? stack : undefined,
    };
  }
  return object.finish();
}
