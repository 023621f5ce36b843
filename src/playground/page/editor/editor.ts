import {
  defaultKeymap,
  history,
  historyKeymap,
  indentLess,
  insertNewlineKeepIndent,
  insertTab,
} from '@codemirror/commands';
import { indentUnit, syntaxHighlighting } from '@codemirror/language';
import { setDiagnostics, type Diagnostic } from '@codemirror/lint';
import { highlightSelectionMatches, searchKeymap } from '@codemirror/search';
import { Compartment, EditorState, Text } from '@codemirror/state';
import { EditorView, highlightSpecialChars, keymap, lineNumbers, type ViewUpdate } from '@codemirror/view';
import { classHighlighter } from '@lezer/highlight';
import type { Problem } from '../../protocol.js';
import type { Program } from '../programs/program.js';
import * as breakpoints from './breakpoints.js';
import { languageOf, syntaxOf, type SyntaxName } from './languages.js';
import { LineMarks } from './line-marks.js';

/** Pixels of text that stay in sight around a line that is scrolled to. */
const REVEAL_MARGIN = 60;

export interface EditorHost {
  onEdit(): void;
  onBreakpoints(): void;
}

export class Editor {
  private readonly view: EditorView;
  private readonly language = new Compartment();
  private readonly current = new LineMarks('current-line');
  private readonly translated = new LineMarks('translated-line');
  private problems: Problem[] = [];
  private guest = '';
  private syntax?: SyntaxName;

  constructor(
    parent: HTMLElement,
    private readonly host: EditorHost,
  ) {
    this.view = new EditorView({ parent });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  get hasFocus(): boolean {
    return this.view.hasFocus;
  }

  get breakpoints(): breakpoints.KeyedBreakpoint[] {
    return breakpoints.breakpointsOf(this.view.state);
  }

  set breakpoints(all: breakpoints.KeyedBreakpoint[]) {
    breakpoints.setBreakpoints(this.view, all);
  }

  open(program: Program): void {
    const doc = Text.of(typeof program.contents === 'string' ? program.contents.split('\n') : ['']);
    this.problems = [];
    this.guest = program.guest;
    this.syntax = syntaxOf(program.guest, doc);
    const extensions = [
      breakpoints.breakpointState(program.breakpoints),
      breakpoints.breakpointGutter,
      lineNumbers({ domEventHandlers: breakpoints.togglingOnClick }),
      history(),
      highlightSpecialChars(),
      highlightSelectionMatches(),
      syntaxHighlighting(classHighlighter),
      this.language.of(languageOf(this.syntax)),
      this.current.extension,
      this.translated.extension,
      EditorState.tabSize.of(8),
      indentUnit.of('\t'),
      keymap.of([
        { key: 'Tab', run: insertTab, shift: indentLess },
        { key: 'Enter', run: insertNewlineKeepIndent },
        ...defaultKeymap,
        ...historyKeymap,
        ...searchKeymap,
      ]),
      EditorView.contentAttributes.of({ 'aria-label': 'Source. Press Escape and then Tab to leave.' }),
      EditorView.updateListener.of((update) => this.onUpdate(update)),
    ];
    this.view.setState(EditorState.create({ doc, extensions }));
    this.view.scrollDOM.scrollTo(0, 0);
  }

  focus(): void {
    this.view.focus();
  }

  /** On the cursor's line. */
  toggleBreakpoint(): void {
    const { doc, selection } = this.view.state;
    breakpoints.toggleBreakpoint(this.view, doc.lineAt(selection.main.head).number);
  }

  markCurrent(line: number | undefined): void {
    this.current.set(this.view, line === undefined ? [] : [line]);
  }

  markTranslated(lines: number[]): void {
    this.translated.set(this.view, lines);
  }

  /** Marks that are already there stay as edits have moved them. */
  markProblems(problems: Problem[]): void {
    const { state } = this.view;
    if (problems.length === this.problems.length && problems.every((each, at) => each === this.problems[at])) return;
    this.problems = problems;
    const diagnostics = problems.flatMap((problem) => diagnosticOf(problem, state.doc) ?? []);
    this.view.dispatch(setDiagnostics(state, diagnostics));
  }

  reveal(line: number): void {
    const { doc } = this.view.state;
    const { from } = doc.line(Math.min(line, doc.lines));
    this.view.dispatch({ effects: EditorView.scrollIntoView(from, { yMargin: REVEAL_MARGIN }) });
  }

  /** Puts the cursor there. */
  goTo(line: number, column = 1): void {
    const { doc } = this.view.state;
    const { from, to } = doc.line(Math.min(line, doc.lines));
    this.view.dispatch({ selection: { anchor: Math.min(from + column - 1, to) } });
    this.view.focus();
    this.reveal(line);
  }

  private onUpdate({ docChanged, startState, state }: ViewUpdate): void {
    if (docChanged) {
      this.host.onEdit();
      const syntax = syntaxOf(this.guest, state.doc);
      if (syntax !== this.syntax) this.view.dispatch({ effects: this.language.reconfigure(languageOf(syntax)) });
      this.syntax = syntax;
    }
    if (breakpoints.haveBreakpointsChanged(startState, state)) this.host.onBreakpoints();
  }
}

/** It covers the word at the column, or without one the whole line. */
function diagnosticOf({ severity, message, line, column }: Problem, doc: Text): Diagnostic | undefined {
  if (line === undefined || line < 1 || line > doc.lines) return undefined;
  const { from, text } = doc.line(line);
  const start = column === undefined ? Math.max(0, text.search(/\S/)) : Math.min(column - 1, text.length);
  const length = column === undefined ? text.length - start : /^[^\s,]*/.exec(text.slice(start))![0].length;
  return { severity, message, from: from + start, to: from + start + length };
}
