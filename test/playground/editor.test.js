import { EditorState, Text } from '@codemirror/state';
import { classHighlighter, highlightTree } from '@lezer/highlight';
import { describe, expect, it } from 'vitest';
import { breakpointState, breakpointsOf } from '../../src/playground/page/editor/breakpoints.js';
import { languageOf, syntaxOf } from '../../src/playground/page/editor/languages.js';

function highlighted(guest, source) {
  const tree = languageOf(syntaxOf(guest, Text.of(source.split('\n')))).parser.parse(source);
  const tokens = [];
  highlightTree(tree, classHighlighter, (from, to, style) =>
    tokens.push(`${style.slice(4)} ${source.slice(from, to)}`),
  );
  return tokens.join(' | ');
}

it.each([
  [
    'mips',
    'a: lw $t0, -4($sp) # ;',
    'labelName a: | keyword lw | variableName $t0 | number -4 | variableName $sp | comment # ;',
  ],
  ['mips', '.asciiz "#\\"" ', 'meta .asciiz | string "#\\""'],
  ['x86', 'rep stosb ; #', 'keyword rep | keyword stosb | comment ; #'],
  ['x86', 'text db "a", 10', 'labelName text | meta db | string "a" | number 10'],
  ['x86', 'mov byte [r8], al', 'keyword mov | meta byte | variableName r8 | variableName al'],
  [
    'x86',
    'movl $1, %eax /* a\nb */ # c',
    'keyword movl | number $1 | variableName %eax | comment /* a | comment b */ | comment # c',
  ],
  ['assembly', ':A\nMVQ rg0, @N', 'labelName :A | keyword MVQ | variableName rg0 | meta @N'],
  ['lrvm', '#d8 1 ;* x *; , 2', 'meta #d8 | number 1 | comment ;* x *; | number 2'],
  ['fcsc', 'MOV RA, #0x10', 'keyword MOV | variableName RA | number #0x10'],
])('highlights %s: %j', (guest, source, tokens) => {
  expect(highlighted(guest, source)).toBe(tokens);
});

describe('a breakpoint on the second of three lines', () => {
  const state = EditorState.create({
    doc: 'one\n  two\nthree',
    extensions: breakpointState([{ line: 2 }, { line: 9 }]),
  });

  it.each([
    ['moves down with a line added above', { from: 0, insert: 'zero\n' }, [3]],
    ['follows its statement when Enter is pressed before that', { from: 6, insert: '\n' }, [3]],
    ['stays when Enter is pressed after it', { from: 9, insert: '\n' }, [2]],
    ['stays when its statement is written anew', { from: 4, to: 9, insert: 'nop' }, [2]],
    ['moves up when the line above is deleted', { from: 0, to: 4 }, [1]],
    ['goes with its line', { from: 4, to: 10 }, []],
  ])('%s', (_, changes, lines) => {
    expect(breakpointsOf(state.update({ changes }).state).map(({ line }) => line)).toEqual(lines);
  });
});
