import { quote } from '../asm/excerpt.js';
import { didYouMean } from '../asm/nearest-name.js';
import { RejectedError } from './errors.js';

/** A guest's setting that is a switch, or one of some words. The first value is the default. */
export interface ChoiceSpec {
  values: readonly boolean[] | readonly string[];
  description: string;
}

/** Any other setting. On a command line its value is text, so `parse` takes that too. */
export interface ParsedSpec<Value = unknown> {
  /** How a value is written, such as `BYTES`. */
  form: string;
  default: Value;
  /** On a command line the value names a file, and `parse` gets its text. */
  takesFile?: boolean;
  /** Throws RejectedError, as `badOption` makes. */
  parse(value: unknown, name: string): Value;
  description: string;
}

export type OptionSpecs = Readonly<Record<string, ChoiceSpec | ParsedSpec>>;
export type OptionValues = Readonly<Record<string, unknown>>;

/** The values of every option of some specs. */
export type OptionsOf<Specs extends OptionSpecs> = {
  [Name in keyof Specs]: Specs[Name] extends ChoiceSpec
    ? Specs[Name]['values'][number]
    : Specs[Name] extends ParsedSpec<infer Value>
      ? Value
      : never;
};

export function badOption(name: string, expected: string, value: unknown): RejectedError {
  const found =
    typeof value === 'object' ? (Array.isArray(value) ? 'a list' : value && 'an object') : quote(String(value));
  return new RejectedError('bad-option', `the option ${name} takes ${expected}, not ${found}`);
}

export function integerOption<Default extends number | undefined>(
  description: string,
  range: { min: number; max: number; default: Default },
): ParsedSpec<number | Default> {
  const parse = (value: unknown, name: string): number => {
    const number = typeof value === 'string' && value.trim() !== '' ? Number(value) : value;
    if (Number.isSafeInteger(number) && Number(number) >= range.min && Number(number) <= range.max)
      return Number(number);
    throw badOption(name, `a whole number from ${range.min} to ${range.max}`, value);
  };
  return { form: range.default === undefined ? 'N' : `${range.default}|N`, default: range.default, parse, description };
}

/** Fills in the defaults. A value may also be given as its text, as it is on a command line. */
export function resolveOptions(guest: string, specs: OptionSpecs, given: OptionValues): OptionValues {
  const resolved: Record<string, unknown> = {};
  for (const [name, spec] of Object.entries(specs)) resolved[name] = 'values' in spec ? spec.values[0] : spec.default;
  for (const [name, value] of Object.entries(given)) {
    if (value === undefined) continue;
    if (!Object.hasOwn(specs, name)) {
      const names = Object.keys(specs);
      const hint = didYouMean(name, names) || `; it has ${names.join(', ')}`;
      throw new RejectedError('bad-option', `${guest} has no option ${quote(name)}${hint}`);
    }
    const spec = specs[name];
    resolved[name] = 'values' in spec ? choose(name, spec, value) : spec.parse(value, name);
  }
  return resolved;
}

function choose(name: string, { values }: ChoiceSpec, value: unknown): boolean | string {
  const chosen = [...values].find((allowed) => allowed === value || String(allowed) === value);
  if (chosen === undefined) throw badOption(name, values.join(' or '), value);
  return chosen;
}
