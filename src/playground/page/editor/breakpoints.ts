// Breakpoints on lines. They live in the editor's state, and so move with the text.

import { RangeSet, StateEffect, StateField, type EditorState, type Extension, type Text } from '@codemirror/state';
import { GutterMarker, gutter, type EditorView } from '@codemirror/view';
import { classes, span } from '../dom.js';
import type { LineBreakpoint } from '../programs/program.js';

export interface KeyedBreakpoint extends LineBreakpoint {
  key: number;
}

let lastKey = 0;

export const newBreakpointKey = (): number => ++lastKey;

class Dot extends GutterMarker {
  constructor(
    readonly key: number,
    readonly condition?: string,
  ) {
    super();
  }

  override toDOM(): Node {
    return span(classes({ dot: true, conditional: this.condition }));
  }
}

const replace = StateEffect.define<KeyedBreakpoint[]>();

function dotsOf(doc: Text, breakpoints: KeyedBreakpoint[]): RangeSet<Dot> {
  const inText = breakpoints.filter(({ line }) => line >= 1 && line <= doc.lines);
  const byLine = new Map(inText.map(({ line, key, condition }) => [line, new Dot(key, condition)]));
  return RangeSet.of(
    Array.from(byLine, ([line, dot]) => dot.range(doc.line(line).from)),
    true,
  );
}

const dots = StateField.define<RangeSet<Dot>>({
  create: () => RangeSet.empty,
  update(value, transaction) {
    const { effects, changes, startState, newDoc } = transaction;
    const given = effects.findLast((effect) => effect.is(replace));
    if (given) return dotsOf(newDoc, given.value);
    if (!transaction.docChanged) return value;
    const moved = breakpointsOf(startState).flatMap((breakpoint) => {
      const { from, to, text } = startState.doc.line(breakpoint.line);
      let isDeleted = false;
      changes.iterChangedRanges(
        (start, end) => void (isDeleted ||= start <= from && end >= to && end - start > to - from),
      );
      const firstWord = from + Math.max(0, text.search(/\S/));
      return isDeleted ? [] : { ...breakpoint, line: newDoc.lineAt(changes.mapPos(firstWord, 1)).number };
    });
    return dotsOf(newDoc, moved);
  },
});

export function breakpointsOf(state: EditorState): KeyedBreakpoint[] {
  const breakpoints: KeyedBreakpoint[] = [];
  state.field(dots).between(0, state.doc.length, (from, _, { key, condition }) => {
    breakpoints.push({ key, condition, line: state.doc.lineAt(from).number });
  });
  return breakpoints;
}

export function haveBreakpointsChanged(before: EditorState, after: EditorState): boolean {
  return JSON.stringify(breakpointsOf(before)) !== JSON.stringify(breakpointsOf(after));
}

export function setBreakpoints(view: EditorView, breakpoints: KeyedBreakpoint[]): void {
  view.dispatch({ effects: replace.of(breakpoints) });
}

export function toggleBreakpoint(view: EditorView, line: number): void {
  const all = breakpointsOf(view.state);
  const others = all.filter((breakpoint) => breakpoint.line !== line);
  setBreakpoints(view, others.length < all.length ? others : [...all, { key: newBreakpointKey(), line }]);
}

/** For this gutter and that of the line numbers. */
export const togglingOnClick = {
  mousedown(view: EditorView, { from }: { from: number }, event: Event): boolean {
    if ((event as MouseEvent).button === 0) toggleBreakpoint(view, view.state.doc.lineAt(from).number);
    return true;
  },
};

export function breakpointState(initial: LineBreakpoint[]): Extension {
  const keyed = initial.map((breakpoint) => ({ ...breakpoint, key: newBreakpointKey() }));
  return dots.init((state) => dotsOf(state.doc, keyed));
}

export const breakpointGutter = gutter({
  class: 'breakpoint-gutter',
  markers: (view) => view.state.field(dots),
  renderEmptyElements: true,
  domEventHandlers: togglingOnClick,
});
