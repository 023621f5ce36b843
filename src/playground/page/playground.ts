// Joins the page's parts.

import type { Pulse } from '../protocol.js';
import { Annotations } from './annotations.js';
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
  private readonly annotations = new Annotations(this.session, this.editor, this.workspace);
  private readonly inspector = new Inspector(this.session, this.breakpoints, (place) => this.annotations.goTo(place));
  private readonly output = new Output(this.session);
  private readonly gauge = new Gauge();
  private reviewTimer?: ReturnType<typeof setTimeout>;

  start(): void {
    setUpTheme(() => this.output.terminal.applyTheme());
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
    this.output.terminal.clear();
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
    queueMicrotask(() => this.annotations.show());
  }

  private showPulse(pulse: Pulse, isLive: boolean): void {
    this.gauge.show(pulse, isLive);
    this.output.show(pulse, isLive);
    if (isLive) showStatus(this.session, this.file, this.output.isWaiting);
  }

  private async showViews(): Promise<void> {
    const regions = (await this.session.worker.call('regions')) ?? [];
    this.annotations.showRegions(regions);
    await Promise.all([this.inspector.follow(regions), this.toolbar.showHistory()]);
  }
}
