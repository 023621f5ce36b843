import { MAX_MEMORY_SIZE } from '../../../assembly/guests/assembly/state.js';
import { INTEGER_TEXT, integerOf } from '../../machine/integer-text.js';
import { badOption, integerOption, type OptionSpecs, type OptionsOf, type ParsedSpec } from '../../machine/options.js';

/**
 * What ASMX_CAL calls. It may change `memory` and `registers`, which are by number: rg0 is 6. `value` is the
 * instruction's operand, or null. `write` adds to the program's own output.
 */
export type PluginFunction = (
  memory: Uint8Array,
  registers: BigUint64Array,
  value: bigint | null,
  write: (text: string) => void,
) => void;

/** Its own properties that are functions can be loaded. */
export type Plugin = Readonly<Record<string, unknown>>;

type Switch = { values: readonly boolean[]; description: string };

const off = (description: string): Switch => ({ values: [false, true], description });
const on = (description: string): Switch => ({ values: [true, false], description });
const count = (description: string, initial: number): ParsedSpec<number> =>
  integerOption(description, { min: 0, max: Number.MAX_SAFE_INTEGER, default: initial });

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

const defines: ParsedSpec<Record<string, bigint>> = {
  form: 'NAME:N,...',
  default: {},
  description: 'assembler variables set beforehand; a name alone is 0',
  parse(given, name) {
    const pairs = typeof given === 'string' ? given.split(',').map((pair) => pair.split(':')) : undefined;
    if (!pairs && !isRecord(given)) throw badOption(name, 'names with integers', given);
    const parsePair = ([variable, value = 0, extra]: unknown[]): [string, bigint] => {
      // A larger number has lost digits on its way through JSON; it can be given as text.
      const isInteger = typeof value === 'number' ? Number.isSafeInteger(value) : INTEGER_TEXT.test(String(value));
      const number = isInteger ? integerOf(String(value)) : undefined;
      if (/^\w+$/.test(String(variable)) && extra === undefined && number !== undefined) {
        if (number >= -(1n << 63n) && number < 1n << 64n) return [String(variable), BigInt.asUintN(64, number)];
      }
      throw badOption(name, 'names with 64-bit integers, as text from 2^53 up', `${variable}:${value}`);
    };
    return Object.fromEntries((pairs ?? Object.entries(given as object)).map(parsePair));
  },
};

function disabled(severity: string): ParsedSpec<readonly number[] | 'all'> {
  return {
    form: 'CODE,...|all',
    default: [],
    description: `the analyzer's ${severity} to leave out`,
    parse(given, name) {
      if (given === 'all') return given;
      const codes = Array.isArray(given) ? given : String(given).split(',');
      if (codes.every((code) => /^\d{1,4}$/.test(String(code)))) return codes.map(Number);
      throw badOption(name, 'all, or codes such as 0005,0008', given);
    },
  };
}

export function isPlugin(value: unknown): value is Plugin {
  return isRecord(value) && Object.values(value).some((member) => typeof member === 'function');
}

/** Neither a job nor --option can carry a function, so only the embedder's own code can grant one. */
const plugins: ParsedSpec<Readonly<Record<string, Plugin>>> = {
  form: '(library)',
  default: {},
  description: 'JavaScript for ASMX_ to call, by name; on the command line, use --plugin',
  parse(given, name) {
    if (isRecord(given) && Object.values(given).every(isPlugin)) return given as Record<string, Plugin>;
    throw badOption(name, 'objects of functions, from the library or from --plugin', given);
  },
};

export const ASSEMBLY_OPTIONS = {
  memorySize: integerOption('bytes of memory', { min: 1, max: MAX_MEMORY_SIZE, default: 8192 }),
  seed: integerOption('makes RNG give the same numbers in every run', {
    min: Number.MIN_SAFE_INTEGER,
    max: Number.MAX_SAFE_INTEGER,
    default: undefined,
  }),
  v1CallStack: off('CAL pushes 24 bytes, as in AssEmbly 1'),
  unmappedStack: off('no stack checks, and the heap may reach the end of memory'),
  autoEcho: off('start with the auto echo flag set'),
  plugins,

  defines,
  macroLimit: count('single-line macro expansions on one line', 1024),
  whileLimit: count('%WHILE passes in the whole program', 16384),
  fullBaseOpcodes: off('give base instructions the prefix FF 00; disasm: leave that prefix out'),
  allowOldDirectives: off('accept DAT, PAD, MAC and the like, without %'),
  disableVariables: off('@ is ordinary text'),
  disableEscapes: off('in strings, a backslash escapes only a quote'),
  disableFileMacros: off('no #FILE_PATH, #FILE_NAME or #FOLDER_PATH'),
  disabledErrors: disabled('errors'),
  disabledWarnings: disabled('warnings'),
  disabledSuggestions: disabled('suggestions'),

  v1Format: off('an .aap file is the bare program, as in AssEmbly 1'),
  compress: off('asm: compress the .aap file'),
  debugFile: on('write, and read, an .aap.adi file beside the .aap file'),
  ignoreNewerVersion: off('load an .aap file from a newer major version'),
  guessStrings: on('disasm: show text as strings'),
  guessPads: on('disasm: show zeros as %PAD'),
  guessFloats: on('disasm: show literals that look like floats as floats'),
  guessNegatives: on('disasm: show literals that look negative with a minus sign'),
} as const satisfies OptionSpecs;

export type AssemblyOptions = OptionsOf<typeof ASSEMBLY_OPTIONS>;
