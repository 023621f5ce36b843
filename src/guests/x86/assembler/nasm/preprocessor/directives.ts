// The preprocessor's directives, but for the conditionals.
import { FatalSourceError, SourceError, limitError } from '../../../../../asm/diagnostics.js';
import { quote, shorten } from '../../../../../asm/excerpt.js';
import { LINE_COST, MAX_REP_COUNT } from '../limits.js';
import { numberTokens, textOfString } from '../literals.js';
import { Cursor, textOf, type Token } from '../tokens.js';
import type { Parameter } from './defines.js';
import { FUNCTIONS, type PreprocessorFunction } from './functions.js';
import type { Preprocessor } from './index.js';
import { MacroFrame, RepeatFrame, type Line } from './input.js';
import { isSameArity, readArity, splitArguments } from './macros.js';
import { PACKAGES, defineStandard } from './standard.js';
import { packageName } from './tests.js';

/** The cursor is past the directive's name. `ignoresCase` is set for the form that starts with `%i`. */
type Directive = (cursor: Cursor, preprocessor: Preprocessor, ignoresCase: boolean) => void;

const MAX_MESSAGE_LENGTH = 400;

function readParameters(cursor: Cursor, preprocessor: Preprocessor): Parameter[] | undefined {
  if (cursor.peek().spaced || !cursor.take('(')) return undefined;
  const parameters: Parameter[] = [];
  do {
    const name = cursor.peek();
    const flags = new Set<string>();
    const takeFlags = (): void => {
      while (['=', '&', '&&', '+', '!'].some((flag) => cursor.sees(flag))) flags.add(cursor.next().text[0]);
    };
    takeFlags();
    const word = cursor.peek().word && cursor.next().word;
    takeFlags();
    const steps = [flags.has('=') && FUNCTIONS.eval, flags.has('&') && FUNCTIONS.str].filter((step) => step !== false);
    const convert = (value: readonly Token[]): readonly Token[] =>
      steps.reduce((tokens, step) => step([tokens], name, preprocessor), value);
    parameters.push({ name: word, convert: steps.length > 0 ? convert : undefined, isGreedy: flags.has('+') });
  } while (cursor.take(','));
  cursor.expectPunctuation(')');
  return parameters;
}

function define(expandsNow: boolean): Directive {
  return (cursor, preprocessor, ignoresCase) => {
    const { defines } = preprocessor;
    const name = preprocessor.readName(cursor);
    const parameters = readParameters(cursor, preprocessor);
    const body = cursor.rest();
    const names = parameters?.flatMap(({ name }) => name ?? []) ?? [];
    defines.define(name, expandsNow ? defines.expandExcept(body, names) : body, ignoresCase, parameters);
  };
}

/** A directive that defines a name as a function's result. */
function defineAs(
  apply: PreprocessorFunction,
  split = (tokens: readonly Token[]): (readonly Token[])[] => [tokens],
): Directive {
  return (cursor, preprocessor, ignoresCase) => {
    const name = preprocessor.readName(cursor);
    const values = split(preprocessor.defines.expand(cursor.rest()));
    preprocessor.defines.define(name, apply(values, cursor.tokens[0], preprocessor), ignoresCase);
  };
}

/** No comma is needed after the string. */
function splitSubstring([string, ...rest]: readonly Token[]): Token[][] {
  return [string ? [string] : [], ...splitArguments(rest[0]?.is(',') ? rest.slice(1) : rest)];
}

const defineMacro: Directive = (cursor, preprocessor, ignoresCase) => {
  const { table } = preprocessor.macros;
  // The body is passed over even if the header is wrong.
  const body = preprocessor.readBlock('macro');
  const name = preprocessor.readName(cursor);
  const header = new Cursor(preprocessor.defines.expand(cursor.rest()));
  const arity = readArity(header);
  const defaults = splitArguments(header.rest(), arity.isGreedy ? Math.max(arity.most - arity.least, 1) : Infinity);
  const takesLabel = body.some(({ tokens }) => tokens.some(({ text }) => text === '%00' || text === '%{00}'));
  table.add({ name, ignoresCase, ...arity, defaults, body, takesLabel, isActive: false }, (other) =>
    isSameArity(other, arity),
  );
};

const isDirective = ({ tokens: [first] }: Line, pattern: RegExp): boolean =>
  first.kind === 'percent' && pattern.test(first.text);

const repeat: Directive = (cursor, preprocessor) => {
  const body = preprocessor.readBlock('rep');
  cursor.takeKeyword('.nolist');
  const count = Number(preprocessor.evaluate(cursor.rest(), 'the count'));
  if (count > MAX_REP_COUNT) throw limitError(`%rep may repeat at most ${MAX_REP_COUNT} times, not ${count}`);
  if (count < 0) preprocessor.scope.object.warn(`the count is ${count}, so nothing is repeated`);
  if (count <= 0 || body.length === 0) return;
  const mayEndEarly = body.some((line) => isDirective(line, /^%exit/i));
  const cost = count * body.reduce((sum, { tokens }) => sum + tokens.length + LINE_COST, 0);
  if (!mayEndEarly) preprocessor.allowance.checkRoomFor(cost);
  preprocessor.input.push(new RepeatFrame(preprocessor.input.call, body, count));
};

const rotate: Directive = (cursor, preprocessor) => {
  const { call } = preprocessor.input;
  if (!call?.values.length)
    throw new SourceError(call ? 'the macro has no arguments to rotate' : '%rotate is outside any macro');
  const count = BigInt(call.values.length);
  call.rotation = Number(
    (((BigInt(call.rotation) + preprocessor.evaluate(cursor.rest(), 'the count')) % count) + count) % count,
  );
};

function fileName(cursor: Cursor, { defines }: Preprocessor): Token {
  return new Cursor(defines.expand(cursor.rest())).expect('string', "a file's name in quotes");
}

function message(cursor: Cursor, { defines }: Preprocessor): string {
  const tokens = defines.expand(cursor.rest());
  const text = tokens.length === 1 && tokens[0].kind === 'string' ? textOfString(tokens[0]) : textOf(tokens);
  return shorten(text || cursor.tokens[0].text, MAX_MESSAGE_LENGTH);
}

const use: Directive = (cursor, preprocessor) => {
  const { defines, lexer, packages } = preprocessor;
  const name = packageName(defines.expand(cursor.rest()));
  const macros = PACKAGES.get(name);
  if (!macros)
    throw new SourceError(`the package ${quote(name)} is not available; these are: ${[...PACKAGES.keys()].join(', ')}`);
  packages.add(name);
  defineStandard(preprocessor, `USE_${name.toUpperCase()}`, []);
  for (const [macro, text] of macros()) defines.define(lexer.words.get(macro), lexer.tokenise(text), name !== 'fp');
};

function contextName(cursor: Cursor, { defines }: Preprocessor): string | undefined {
  const names = new Cursor(defines.expand(cursor.rest()));
  return names.atEnd ? undefined : names.expect('name', "a context's name").text;
}

const stray =
  (opening: string): Directive =>
  ({ tokens }) => {
    throw new SourceError(`this ${tokens[0].text} has no ${opening}`);
  };

const ignore: Directive = () => {};

/** These have a form that starts with `%i` too. */
const DEFINING: Record<string, Directive> = {
  define: define(false),
  xdefine: define(true),
  assign(cursor, preprocessor, ignoresCase) {
    const name = preprocessor.readName(cursor);
    preprocessor.defines.define(name, numberTokens(preprocessor.evaluate(cursor.rest(), 'the value'), 0), ignoresCase);
  },
  defalias(cursor, preprocessor, ignoresCase) {
    const [name, target] = [preprocessor.readName(cursor), preprocessor.readName(cursor)];
    preprocessor.defines.define(name, preprocessor.lexer.tokenise(target.text), ignoresCase, undefined, target);
  },
  defstr: defineAs(FUNCTIONS.str),
  deftok: defineAs(FUNCTIONS.tok),
  strlen: defineAs(FUNCTIONS.strlen),
  strcat: defineAs(FUNCTIONS.strcat),
  substr: defineAs(FUNCTIONS.substr, splitSubstring),
  pathsearch: defineAs(([name]) => name),
  macro: defineMacro,
  rmacro: defineMacro,
};

const OTHERS: Record<string, Directive> = {
  undef: (cursor, preprocessor) =>
    preprocessor.defines.table.remove(preprocessor.defines.resolveAlias(preprocessor.readName(cursor))),
  undefalias: (cursor, preprocessor) => preprocessor.defines.table.remove(preprocessor.readName(cursor)),
  unmacro(cursor, preprocessor) {
    const name = preprocessor.readName(cursor);
    const arity = readArity(cursor);
    preprocessor.macros.table.remove(name, (macro) => isSameArity(macro, arity));
  },
  unimacro: (...given) => OTHERS.unmacro(...given),
  clear(_, { defines, macros }) {
    defines.table.clear();
    macros.table.clear();
  },
  ...{ endmacro: stray('%macro'), endm: stray('%macro'), endrep: stray('%rep') },
  exitmacro: (_, { input }) => input.exit(MacroFrame),
  rep: repeat,
  exitrep: (_, { input }) => input.exit(RepeatFrame),
  rotate,
  include: (cursor, preprocessor) => preprocessor.include(textOfString(fileName(cursor, preprocessor)), false),
  require: (cursor, preprocessor) => preprocessor.include(textOfString(fileName(cursor, preprocessor)), true),
  use,
  push: (cursor, preprocessor) => preprocessor.contexts.push(contextName(cursor, preprocessor) ?? ''),
  pop: (cursor, preprocessor) => preprocessor.contexts.pop(contextName(cursor, preprocessor)),
  repl: (cursor, preprocessor) => preprocessor.contexts.rename(contextName(cursor, preprocessor) ?? ''),
  stacksize: (cursor, { stackFrames }) => stackFrames.chooseModel(cursor),
  arg: (cursor, { stackFrames }) => stackFrames.declareArguments(cursor),
  local: (cursor, { stackFrames }) => stackFrames.declareLocals(cursor),
  warning: (cursor, preprocessor) => preprocessor.scope.object.warn(message(cursor, preprocessor)),
  error(cursor, preprocessor) {
    throw new SourceError(message(cursor, preprocessor));
  },
  fatal(cursor, preprocessor) {
    // A condition that rests on a guess may turn out false in the next reading.
    const isSure = preprocessor.scope.assumptions.length === 0;
    throw new (isSure ? FatalSourceError : SourceError)(message(cursor, preprocessor));
  },
  ...{ line: ignore, pragma: ignore, depend: ignore, note: ignore, aliases: ignore },
};

/** By their names in lower case. */
export const DIRECTIVES = new Map<string, (cursor: Cursor, preprocessor: Preprocessor) => void>();
for (const [name, run] of Object.entries({ ...DEFINING, ...OTHERS })) {
  DIRECTIVES.set(`%${name}`, (cursor, preprocessor) => run(cursor, preprocessor, false));
  if (name in DEFINING) DIRECTIVES.set(`%i${name}`, (cursor, preprocessor) => run(cursor, preprocessor, true));
}
