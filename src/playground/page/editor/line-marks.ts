import { RangeSet, StateEffect, StateField, type Extension } from '@codemirror/state';
import { Decoration, EditorView, type DecorationSet } from '@codemirror/view';

/** Gives a class to some lines. An edit takes it away, since the numbers were those of the old text. */
export class LineMarks {
  readonly extension: Extension;
  private readonly replace = StateEffect.define<number[]>();

  constructor(className: string) {
    const mark = Decoration.line({ class: className });
    this.extension = StateField.define<DecorationSet>({
      create: () => Decoration.none,
      update: (value, { effects, docChanged, newDoc }) => {
        const lines: number[] | undefined = effects.findLast((effect) => effect.is(this.replace))?.value;
        if (!lines) return docChanged ? Decoration.none : value;
        const marks = lines.filter((line) => line <= newDoc.lines).map((line) => mark.range(newDoc.line(line).from));
        return RangeSet.of(marks, true);
      },
      provide: (field) => EditorView.decorations.from(field),
    });
  }

  set(view: EditorView, lines: number[]): void {
    view.dispatch({ effects: this.replace.of(lines) });
  }
}
