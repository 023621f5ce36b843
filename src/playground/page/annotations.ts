import type { Place, Stop } from '../../debug/views.js';
import type { Problem, RegionView } from '../protocol.js';
import type { Editor } from './editor/editor.js';
import { listProblems, problemOfStop } from './panes/problems.js';
import type { Workspace } from './programs/workspace.js';
import type { Session } from './session.js';

/** What the session has to say about the source: where the program stands, its problems, and what is translated. */
export class Annotations {
  private revealed?: Stop;

  constructor(
    private readonly session: Session,
    private readonly editor: Editor,
    private readonly workspace: Workspace,
  ) {}

  private get file(): string {
    return this.workspace.current.name;
  }

  show(): void {
    const { session, editor, file } = this;
    const { phase, isCurrent } = session;
    const stop = phase === 'running' ? undefined : session.stop;
    const line = isCurrent && stop?.reason !== 'exited' ? this.lineOf(stop?.caller ?? stop?.place) : undefined;
    editor.markCurrent(line);
    if (line !== undefined && stop !== this.revealed && phase !== 'ready') editor.reveal(line);
    this.revealed = stop ?? this.revealed;

    // A fault's message stays while the user mends it, but its line may have moved.
    const ofStop = problemOfStop(stop);
    const marked = isCurrent ? [...ofStop, ...this.breakpointProblems(), ...session.problems] : session.problems;
    editor.markProblems(marked.filter((problem) => problem.file === file));
    listProblems(isCurrent ? marked : [...marked, ...ofStop], file, (problem) => this.visit(problem));
  }

  showRegions(regions: RegionView[]): void {
    const lines = new Set(regions.flatMap((region) => (region.isDropped ? [] : region.lines)));
    if (this.session.isCurrent) this.editor.markTranslated([...lines]);
  }

  /** Returns false if the editor does not have the place. */
  goTo(place: Place): boolean {
    const line = this.lineOf(place);
    if (line !== undefined) this.editor.goTo(line);
    return line !== undefined;
  }

  private lineOf(place: Place | undefined): number | undefined {
    return place?.source?.file === this.file ? place.source.line : undefined;
  }

  /** A dot in the margin should not promise a stop that cannot come. */
  private breakpointProblems(): Problem[] {
    const { session, editor, file } = this;
    return editor.breakpoints.flatMap(({ key, line }) => {
      const problem = session.breakpoints.find((outcome) => outcome.key === key)?.problem;
      return problem ? { severity: 'warning', message: `this breakpoint is not set: ${problem}`, file, line } : [];
    });
  }

  private visit({ file, line, column, likelyGuest }: Problem): void {
    const { workspace } = this;
    if (likelyGuest) return workspace.moveCurrent(likelyGuest);
    const other = file !== this.file && workspace.shelf.of(workspace.current.guest).find(({ name }) => name === file);
    if (other) workspace.open(other);
    if (line !== undefined && file === this.file) this.editor.goTo(line, column);
  }
}
