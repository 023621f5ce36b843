// Joins the page's parts.

import type { Place, Stop } from '../../debug/views.js';
import type { Problem, Pulse } from '../protocol.js';
import { BreakpointList } from './breakpoint-list.js';
import { Gauge } from './controls/gauge.js';
import { setUpShortcuts, type Shortcut } from './controls/shortcuts.js';
import { showStatus } from './controls/status.js';
import { setUpTheme } from './controls/theme.js';
import { Toolbar } from './controls/toolbar.js';
import { byId } from './dom.js';
import { Editor } from './editor/editor.js';
import { Inspector } from './inspector.js';
import { attempt } from './notice.js';
import { Output } from './output.js';
import { listProblems, problemOfStop } from './panes/problems.js';
import { ProgramBar } from './programs/program-bar.js';
import { setUpSettings } from './programs/settings-dialog.js';
import { Workspace } from './programs/workspace.js';
import { Session } from './session.js';

/** After the last key, before the program is assembled again. */
const REVIEW_MS = 500;

export class Playground {
  private readonly workspace: Workspace = new Workspace({
    onOpen: () => this.open(),
    onListChange: () => this.programBar.show(),
  });
  private readonly session: Session = new Session({
    program: () => this.workspace.request,
    breakpoints: () => this.breakpoints.all,
    onChange: () => this.showState(),
    onPulse: (pulse, isLive) => this.showPulse(pulse, isLive),
    onViews: () => this.showViews(),
  });
  private readonly editor = new Editor(byId('editor'), {
    onEdit: () => this.onEdit(),
    onBreakpoints: () => this.onBreakpoints(),
  });
  private readonly breakpoints = new BreakpointList(this.editor, () => this.onBreakpoints());
  private readonly programBar = new ProgramBar(this.workspace, this.session.worker);
  private readonly toolbar = new Toolbar(this.session);
  private readonly inspector = new Inspector(this.session, this.breakpoints, (place) => this.showInEditor(place));
  private readonly output = new Output(this.session);
  private readonly gauge = new Gauge();
  private reviewTimer?: ReturnType<typeof setTimeout>;
  private revealed?: Stop;

  start(): void {
    setUpTheme(() => this.output.console.output.applyTheme());
    setUpSettings(this.workspace, this.session.worker, () => attempt(this.session.load()));
    setUpShortcuts(this.shortcuts(), () => this.output.hasKeys);
    this.programBar.show();
    this.open();
  }

  private get file(): string {
    return this.workspace.current.name;
  }

  private shortcuts(): Shortcut[] {
    const { editor, programBar, output } = this;
    return [
      ...this.toolbar.commands,
      {
        keys: ['F9'],
        description: "Set or clear a breakpoint on the cursor's line",
        action: () => editor.toggleBreakpoint(),
      },
      {
        keys: ['F6'],
        description: "Move between the editor and the program's input",
        action: () => (editor.hasFocus ? output : editor).focus(),
        isUrgent: true,
      },
      { keys: ['Ctrl+O'], description: 'Open files', action: () => programBar.pickFiles() },
      { keys: ['Ctrl+S'], description: 'Download the program', action: () => programBar.download() },
      { keys: ['Ctrl+F'], description: 'In the editor: find and replace' },
      { keys: ['Ctrl+/'], description: 'In the editor: comment lines out, or in' },
      { keys: ['Escape', 'Tab'], description: 'In the editor, one after the other: leave it' },
    ];
  }

  private open(): void {
    const { current } = this.workspace;
    clearTimeout(this.reviewTimer);
    this.session.problems = [];
    this.breakpoints.clear();
    this.editor.open(current);
    this.inspector.open(typeof current.contents === 'string');
    this.output.console.output.clear();
    attempt(this.session.load());
  }

  private onEdit(): void {
    this.workspace.change({ contents: this.editor.text });
    this.session.noteEdit();
    clearTimeout(this.reviewTimer);
    this.reviewTimer = setTimeout(() => attempt(this.session.review()), REVIEW_MS);
  }

  private onBreakpoints(): void {
    this.workspace.change({ breakpoints: this.editor.breakpoints.map(({ line, condition }) => ({ line, condition })) });
    attempt(this.session.sendBreakpoints().then(() => this.inspector.refresh()));
  }

  private showState(): void {
    const { session, file } = this;
    if (session.phase === 'loading') this.gauge.clear();
    showStatus(session, file, this.output.isWaiting);
    this.toolbar.show();
    this.inspector.showState();
    // The editor cannot be changed while it is telling of a change.
    queueMicrotask(() => this.markSource());
  }

  private markSource(): void {
    const { session, editor, file } = this;
    const { stop, phase, isCurrent } = session;
    const isStopped = isCurrent && phase !== 'running';
    const line = isStopped && stop?.reason !== 'exited' ? this.lineOf(stop?.caller ?? stop?.place) : undefined;
    editor.markCurrent(line);
    if (line !== undefined && stop !== this.revealed && phase !== 'ready') editor.reveal(line);
    if (isStopped) this.revealed = stop;

    const problems = [...problemOfStop(isStopped ? stop : undefined), ...session.problems];
    editor.markProblems(problems.filter((problem) => problem.file === file));
    listProblems(problems, file, (problem) => this.visit(problem));
  }

  private showPulse(pulse: Pulse, isLive: boolean): void {
    this.gauge.show(pulse, isLive);
    this.output.show(pulse, isLive);
    if (isLive) showStatus(this.session, this.file, this.output.isWaiting);
  }

  private async showViews(): Promise<void> {
    const regions = (await this.session.worker.call('regions')) ?? [];
    if (this.session.isCurrent) this.editor.markTranslated([...new Set(regions.flatMap(({ lines }) => lines))]);
    await Promise.all([this.inspector.follow(regions), this.toolbar.showHistory()]);
  }

  private lineOf(place: Place | undefined): number | undefined {
    return place?.source?.file === this.file ? place.source.line : undefined;
  }

  private showInEditor(place: Place): boolean {
    const line = this.lineOf(place);
    if (line !== undefined) this.editor.goTo(line);
    return line !== undefined;
  }

  private visit({ file, line, column, likelyGuest }: Problem): void {
    const { workspace } = this;
    if (likelyGuest) return workspace.moveCurrent(likelyGuest);
    const other = file !== this.file && workspace.shelf.of(workspace.current.guest).find(({ name }) => name === file);
    if (other) workspace.open(other);
    if (line !== undefined && file === this.file) this.editor.goTo(line, column);
  }
}
