import type { Pulse } from '../protocol.js';
import { Tabs } from './controls/tabs.js';
import { byId } from './dom.js';
import { ConsolePane } from './panes/console.js';
import { ScreenPane } from './panes/screen.js';
import { OutputTerminal } from './panes/terminal.js';
import type { Session } from './session.js';

/** The console, and the screen if the machine has one. */
export class Output {
  readonly terminal = new OutputTerminal(byId('terminal'));
  /** The program can do nothing until the user types. */
  isWaiting = false;
  private readonly console: ConsolePane;
  private readonly screen: ScreenPane;
  private readonly tabs = new Tabs(byId('output'));
  private last?: Pulse;
  private wasWanted = false;

  constructor(private readonly session: Session) {
    this.console = new ConsolePane(session, this.terminal);
    this.screen = new ScreenPane(session);
  }

  get hasKeys(): boolean {
    const isFocused = [byId('screen'), byId('input')].includes(document.activeElement as HTMLElement);
    return isFocused && this.session.phase === 'running' && this.last?.hasRawKeys === true;
  }

  focus(): void {
    (this.tabs.selected === 'screen' ? this.screen : this.console).focus();
  }

  show(pulse: Pulse, isLive: boolean): void {
    const { screen, wantsInput, statistics } = pulse;
    document.body.classList.toggle('with-screen', screen !== undefined);
    document.body.classList.toggle('without-console', !pulse.hasConsole);
    this.tabs.offer('screen', screen !== undefined);
    if (screen) this.screen.show(screen);

    const isWanted = isLive && wantsInput;
    this.isWaiting = isWanted && !screen && statistics.instructions === this.last?.statistics.instructions;
    // Once for each run, and never from under the fingers of someone who has gone on editing.
    if (isWanted && !this.wasWanted && !this.session.isStale && this.session.stop) this.focus();
    this.wasWanted = isLive && (isWanted || this.wasWanted);
    this.last = pulse;
    this.console.show(pulse, isWanted);
  }
}
