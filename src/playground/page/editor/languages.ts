// Highlighting. It goes by the shape of a statement, so it needs no list of mnemonics, and macros look right too.

import { StreamLanguage, type StreamParser, type StringStream } from '@codemirror/language';
import type { Text } from '@codemirror/state';

interface Syntax {
  /** What the comment command inserts. */
  commentMark: string;
  comment: RegExp;
  blockComment?: [start: string, end: string];
  label: RegExp;
  /** As a statement's first word. */
  directive: RegExp;
  /** Words after which the mnemonic is still to come. */
  prefix?: RegExp;
  /** What follows a first word that is a name being defined. */
  definer?: RegExp;
  register: RegExp;
  /** Among operands. */
  keyword?: RegExp;
}

const X86_REGISTER =
  /^%?(?:[er]?(?:[a-d]x|[sd]i|[sb]p|ip)|[a-d][lh]|(?:[sd]i|[sb]p)l|r(?:[89]|1[0-5])[bwd]?|[xyz]?mm\d+|st\d?|[c-gs]s|[cd]r\d)\b/i;
const X86_PREFIX = /^(?:rep(?:n?[ez])?|lock)\b/i;

const SYNTAXES = {
  mips: {
    commentMark: '#',
    comment: /^#.*/,
    label: /^[\w.$]+:/,
    directive: /^\.\w+/,
    definer: /^\s*=/,
    register: /^\$\w+/,
  },
  intel: {
    commentMark: ';',
    comment: /^;.*/,
    label: /^[\w.$@?%]+:/,
    directive:
      /^(?:%\w+|\.\w+|\[\w+|(?:d[bwdqt]|res[bwdqt]|section|segment|global|extern|bits|org|times|align|default|format|entry|include|incbin|use\d\d|struc|endstruc|macro|end)\b)/i,
    prefix: X86_PREFIX,
    definer: /^\s*(?:=|(?:equ|d[bwdqt]|res[bwdqt]|r[bwdq]|times|proc|endp)\b)/i,
    register: X86_REGISTER,
    keyword: /^(?:byte|[dqto]?word|ptr|short|near|far|rel|offset|dup|d[bwdqt])\b/i,
  },
  gas: {
    commentMark: '#',
    comment: /^(?:#|\/\/).*/,
    blockComment: ['/*', '*/'],
    label: /^[\w.$]+:/,
    directive: /^\.\w+/,
    prefix: X86_PREFIX,
    definer: /^\s*=/,
    register: X86_REGISTER,
  },
  assembly: {
    commentMark: ';',
    comment: /^;.*/,
    label: /^:\w+/,
    directive: /^!?%\w+/,
    register: /^r(?:g\d|po|s[obf]|rv|fp)\b/i,
    keyword: /^@\w+/,
  },
  lrvm: {
    commentMark: ';',
    comment: /^;.*/,
    blockComment: [';*', '*;'],
    label: /^[\w.]+:/,
    directive: /^#\w+/,
    definer: /^\s*=/,
    register: /^(?:a[0-7]|c[01]|ac[0-2]|rr[0-7]|avr|pc|af|[su]sp|et|era|ev|mtt|pda|smt)\b/i,
  },
  fcsc: { commentMark: ';', comment: /^;.*/, label: /^\w+:/, directive: /^\.\w+/, register: /^R[\dA-F]\b/i },
} satisfies Record<string, Syntax>;

export type SyntaxName = keyof typeof SYNTAXES;

const STRING = /^(?:"(?:[^"\\]|\\.)*"?|'(?:[^'\\]|\\.)*'|`(?:[^`\\]|\\.)*`)/;
const NUMBER = /^[#$]?-?\d[\w.]*/;
const WORD = /^[\w.@?]+/;
const GAS_SOURCE = /^\s*\.(?:globl|global|text|section|intel_syntax|code16)\b|[\s(,]%[er]?[a-d]x\b/m;

interface State {
  hasMnemonic: boolean;
  isInComment: boolean;
}

function readToken(syntax: Syntax, stream: StringStream, state: State): string | null {
  const take = (pattern?: RegExp | string): boolean => pattern !== undefined && Boolean(stream.match(pattern));
  if (stream.sol()) state.hasMnemonic = false;
  if (state.isInComment || take(syntax.blockComment?.[0])) {
    const end = syntax.blockComment![1];
    state.isInComment = !(stream.skipTo(end) && take(end));
    if (state.isInComment) stream.skipToEnd();
    return 'comment';
  }
  if (stream.eatSpace()) return null;
  if (take(syntax.comment)) return 'comment';
  if (take(STRING)) return 'string';
  if (!state.hasMnemonic) {
    if (take(syntax.label)) return 'labelName';
    if (take(syntax.prefix)) return 'keyword';
    state.hasMnemonic = true;
    if (take(syntax.directive)) return 'meta';
    if (take(WORD)) {
      if (!syntax.definer || !stream.match(syntax.definer, false)) return 'keyword';
      state.hasMnemonic = false;
      return 'labelName';
    }
  }
  if (take(syntax.register)) return 'variableName';
  if (take(syntax.keyword)) return 'meta';
  if (take(NUMBER)) return 'number';
  if (!take(WORD)) stream.next();
  return null;
}

/** x86's assemblers differ in what a comment is, so the text decides. */
export function syntaxOf(guest: string, text: Text): SyntaxName {
  if (guest !== 'x86') return guest as SyntaxName;
  return GAS_SOURCE.test(text.sliceString(0, 16_384)) ? 'gas' : 'intel';
}

export function parserOf(name: SyntaxName): StreamParser<State> {
  const syntax: Syntax = SYNTAXES[name];
  return {
    name,
    startState: () => ({ hasMnemonic: false, isInComment: false }),
    token: (stream, state) => readToken(syntax, stream, state),
    languageData: { commentTokens: { line: syntax.commentMark } },
  };
}

export function languageOf(name: SyntaxName): StreamLanguage<State> {
  return StreamLanguage.define(parserOf(name));
}
