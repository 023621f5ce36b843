import { INTEGER_TEXT, integerOf } from '../../machine/integer-text.js';
import { badOption, integerOption, type OptionSpecs, type OptionsOf } from '../../machine/options.js';

/** The instructions at which to inject, by how many have completed, each with its value or undefined for a draw. */
export type Injections = ReadonlyMap<number, bigint | undefined>;

const ENTRY_FORMS = 'instruction counts such as 12, or entries such as { "at": 12, "value": "0x1f" }';

function parseInjection(entry: unknown, name: string): [number, bigint | undefined] {
  const { at, value, ...others } = (typeof entry === 'object' && entry ? entry : { at: entry }) as Record<
    string,
    unknown
  >;
  if (Object.keys(others).length > 0) throw badOption(name, 'entries with only at and value', Object.keys(others)[0]);
  const count = typeof at === 'string' && /^\d+$/.test(at) ? Number(at) : at;
  if (!Number.isSafeInteger(count) || Number(count) < 0) throw badOption(name, ENTRY_FORMS, at);
  if (value === undefined || typeof value === 'bigint') return [Number(count), value];
  if (Number.isSafeInteger(value) || (typeof value === 'string' && INTEGER_TEXT.test(value))) {
    return [Number(count), integerOf(value as string | number)];
  }
  throw badOption(name, 'values such as "0x1f"', value);
}

/** On a command line the list is JSON, or `12,40:0x1f`. */
function entriesOf(text: string, name: string): unknown {
  if (!text.trimStart().startsWith('[')) {
    const entries = text.split(',').filter((entry) => entry.trim() !== '');
    return entries.map((entry) => entry.trim().split(/:(.*)/s)).map(([at, value]) => ({ at, value }));
  }
  try {
    return JSON.parse(text);
  } catch {
    throw badOption(name, 'a list in JSON, or one such as 12,40:0x1f', text);
  }
}

function parseInjections(list: unknown, name: string): Injections {
  const entries = typeof list === 'string' ? entriesOf(list, name) : list;
  if (!Array.isArray(entries)) throw badOption(name, `a list of ${ENTRY_FORMS}`, entries);
  const injections = new Map<number, bigint | undefined>();
  for (const entry of entries) {
    const [at, value] = parseInjection(entry, name);
    const earlier = injections.get(at);
    // Order must not matter, so a value wins over a draw, and two values cannot both be meant.
    if (value !== undefined && earlier !== undefined && value !== earlier) {
      throw badOption(name, 'one value for an instruction', `two at ${at}`);
    }
    injections.set(at, value ?? earlier);
  }
  return injections;
}

export const FCSC_OPTIONS = {
  follow: { values: ['spec', 'reference'], description: "the specification, or the challenges' machine bit for bit" },
  profile: { values: ['full', 'restricted', 'super-restricted'], description: 'which instructions may run' },
  maxBits: integerOption('the size of a register', { min: 16, max: 65536, default: 8192 as number }),
  seed: {
    ...integerOption('starts the stream of RND and of injected values', {
      min: 0,
      max: 2 ** 53 - 1,
      default: undefined,
    }),
    form: '0|N',
  },
  faults: {
    form: 'K,K:VALUE,...',
    default: new Map() as Injections,
    parse: parseInjections,
    description: 'replace the result of the instruction that starts when K have completed',
  },
} as const satisfies OptionSpecs;

export type FcscOptions = OptionsOf<typeof FCSC_OPTIONS>;
