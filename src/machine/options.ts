import { didYouMean } from '../asm/nearest-name.js';
import { quote } from '../asm/excerpt.js';
import { RejectedError } from './errors.js';

/** A guest's setting: a switch, or one of some words. The first value is the default. */
export interface OptionSpec {
  values: readonly boolean[] | readonly string[];
  description: string;
}

export type OptionSpecs = Readonly<Record<string, OptionSpec>>;
export type OptionValues = Readonly<Record<string, unknown>>;

/** The values of every option of some specs. */
export type OptionsOf<Specs extends OptionSpecs> = { [Name in keyof Specs]: Specs[Name]['values'][number] };

/** Fills in the defaults. A value may also be given as its text, as it is on a command line. */
export function resolveOptions(guest: string, specs: OptionSpecs, given: OptionValues): OptionValues {
  const names = Object.keys(specs);
  const resolved: Record<string, unknown> = Object.fromEntries(names.map((name) => [name, specs[name].values[0]]));
  for (const [name, value] of Object.entries(given)) {
    if (value === undefined) continue;
    if (!Object.hasOwn(specs, name)) {
      const hint = didYouMean(name, names) || `; it has ${names.join(', ')}`;
      throw new RejectedError('bad-option', `${guest} has no option ${quote(name)}${hint}`);
    }
    const { values } = specs[name];
    resolved[name] = [...values].find((allowed) => allowed === value || String(allowed) === value);
    if (resolved[name] === undefined) {
      const found = quote(typeof value === 'string' ? value : String(JSON.stringify(value)));
      throw new RejectedError('bad-option', `the option ${name} takes ${values.join(' or ')}, not ${found}`);
    }
  }
  return resolved;
}
