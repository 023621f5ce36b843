// How the text after a macro's name becomes its arguments.
import { SourceError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import { argumentOf } from './equates.js';
import type { Reading } from './reading.js';
import { literalOf, splitArguments, splitWord } from './text.js';

/** As written, each with any `:req`, `:vararg` or `:=default`. Older MASM lets spaces part them. */
export function parametersOf(text: string): string[] {
  return splitArguments(text).flatMap((parameter) => (parameter.includes(':') ? [parameter] : parameter.split(/\s+/)));
}

/** By the parameters' names in lower case. */
export function bindArguments(name: string, parameters: string[], rest: string, reading: Reading): Map<string, string> {
  let given = splitArguments(rest);
  // Older MASM also parts arguments with spaces.
  if (
    given.length === 1 &&
    parameters.length > 1 &&
    rest.split(/\s+/).length === parameters.length &&
    !/['"<[]|\bptr\b|\boffset\b/i.test(rest)
  )
    given = rest.split(/\s+/);
  const values = new Map<string, string>();
  parameters.forEach((parameter, index) => {
    const [key, qualifier] = splitWord(parameter);
    const value = /^:\s*vararg/i.test(qualifier)
      ? given.slice(index).join(',')
      : argumentOf(given[index] ?? '', reading);
    if (value === '' && /^:\s*req/i.test(qualifier))
      throw new SourceError(`${quote(name)} needs a value for ${quote(key)}`);
    values.set(key.toLowerCase(), value || literalOf(/^:\s*=\s*(.*)/.exec(qualifier)?.[1] ?? ''));
  });
  return values;
}
