// What `%if`, `%ifdef` and their kin ask.
import { SourceError } from '../../../../../asm/diagnostics.js';
import { textOfString } from '../literals.js';
import { Cursor, type Token } from '../tokens.js';
import type { Preprocessor } from './index.js';
import { mostOf, readArity } from './macros.js';
import { PACKAGES } from './standard.js';

type Test = (tokens: readonly Token[], preprocessor: Preprocessor) => boolean;

const expanded =
  (test: Test): Test =>
  (tokens, preprocessor) =>
    test(preprocessor.defines.expand(tokens), preprocessor);

function anyName(holds: (cursor: Cursor, preprocessor: Preprocessor) => boolean): Test {
  return (tokens, preprocessor) => {
    const cursor = new Cursor(tokens);
    let found = false;
    do found = holds(cursor, preprocessor) || found;
    while (!cursor.atEnd);
    return found;
  };
}

function identical(ignoresCase: boolean): Test {
  return expanded((tokens, { scope }) => {
    const comma = tokens.findIndex((token) => token.is(','));
    if (comma < 0) throw new SourceError('expected two texts with a comma between them');
    const [left, right] = [tokens.slice(0, comma), tokens.slice(comma + 1)];
    const spelling = (token: Token): string => {
      const text = token.kind === 'string' ? `"${scope.stringOf(token)}` : token.text;
      return ignoresCase ? text.toLowerCase() : text;
    };
    return left.length === right.length && left.every((token, i) => spelling(token) === spelling(right[i]));
  });
}

function isMacro(tokens: readonly Token[], preprocessor: Preprocessor): boolean {
  const cursor = new Cursor(tokens);
  const candidates = preprocessor.macros.table.find(preprocessor.readName(cursor));
  if (cursor.atEnd) return candidates.length > 0;
  const wanted = readArity(new Cursor(preprocessor.defines.expand(cursor.rest())));
  return candidates.some((macro) => macro.least <= mostOf(wanted) && wanted.least <= mostOf(macro));
}

export const packageName = ([token]: readonly Token[]): string =>
  (token?.kind === 'string' ? textOfString(token) : (token?.text ?? '')).toLowerCase();

const TESTS = new Map<string, Test>(
  Object.entries({
    '': (tokens, preprocessor) => preprocessor.evaluate(tokens, 'the condition') !== 0n,
    def: anyName((cursor, preprocessor) => {
      const { defines } = preprocessor;
      return defines.table.find(defines.resolveAlias(preprocessor.readName(cursor))).length > 0;
    }),
    defalias: anyName(
      (cursor, preprocessor) =>
        preprocessor.defines.table.find(preprocessor.readName(cursor))[0]?.aliasOf !== undefined,
    ),
    ctx: anyName((cursor, { contexts }) => contexts.is(cursor.expect('name', "a context's name").text)),
    macro: isMacro,
    idn: identical(false),
    idni: identical(true),
    id: expanded((tokens) => tokens[0]?.kind === 'name'),
    num: expanded((tokens) => tokens.find((token) => !token.is('-') && !token.is('+'))?.kind === 'number'),
    str: expanded((tokens) => tokens[0]?.kind === 'string'),
    token: expanded((tokens) => tokens.length === 1),
    empty: expanded((tokens) => tokens.length === 0),
    // A source sees nothing of the host's environment.
    env: () => false,
    usable: expanded((tokens) => PACKAGES.has(packageName(tokens))),
    using: expanded((tokens, { packages }) => packages.has(packageName(tokens))),
  } satisfies Record<string, Test>),
);

/** By what follows the `if`, such as `ndef`. */
export function findTest(name: string): Test | undefined {
  const opposite = TESTS.has(name) || name[0] !== 'n' ? undefined : TESTS.get(name.slice(1));
  return opposite ? (tokens, preprocessor) => !opposite(tokens, preprocessor) : TESTS.get(name);
}
