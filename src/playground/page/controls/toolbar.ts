import type { Motion } from '../../../debug/views.js';
import type { Move } from '../../protocol.js';
import { byId, element, setText, span } from '../dom.js';
import { attempt } from '../notice.js';
import type { Session } from '../session.js';
import type { Shortcut } from './shortcuts.js';

const SVG = 'http://www.w3.org/2000/svg';

/** Strokes in a box of 16 by 16. */
const ICONS = {
  run: 'M4.5 2.75v10.5L13 8z',
  pause: 'M5 3v10M11 3v10',
  restart: 'M3 2.5v3.25h3.25M3.2 5.6A5.25 5.25 0 1 1 2.9 9.5',
  step: 'M8 2v7.5M4.75 6.5L8 9.75l3.25-3.25M7 13.5h2',
  next: 'M2.5 9.5a5.6 5.6 0 0 1 10.6-2M13.5 4v3.75H9.75M7 12.5h2',
  finish: 'M8 10V2.5M4.75 5.5L8 2.25l3.25 3.25M7 13.5h2',
  back: 'M13.5 9.5a5.6 5.6 0 0 0-10.6-2M2.5 4v3.75h3.75M7 12.5h2',
  reverse: 'M13 3.25v9.5L6 8zM3 3.25v9.5',
};

interface Command extends Shortcut {
  id: keyof typeof ICONS;
  label: string;
  isEnabled(): boolean;
  action(): void;
}

function icon(name: keyof typeof ICONS): SVGElement {
  const svg = document.createElementNS(SVG, 'svg');
  svg.setAttribute('viewBox', '0 0 16 16');
  svg.ariaHidden = 'true';
  svg.appendChild(document.createElementNS(SVG, 'path')).setAttribute('d', ICONS[name]);
  return svg;
}

function commandsOf(session: Session): Command[] {
  const byInstruction = byId<HTMLInputElement>('by-instruction');
  const sized = (motion: 'step' | 'next'): Motion => (byInstruction.checked ? `${motion}-instruction` : motion);
  const moving = (move: () => Move): Pick<Command, 'isEnabled' | 'action'> => ({
    isEnabled: () => session.canMove(move()),
    action: () => attempt(session.move(move())),
  });
  const forward = (motion: () => Motion): ReturnType<typeof moving> => moving(() => ({ forward: motion() }));
  const backward = (motion: () => Motion): ReturnType<typeof moving> => moving(() => ({ backward: motion() }));
  const always = { isEnabled: () => true, isUrgent: true };
  const runOrPause = (): void =>
    attempt(session.phase === 'running' ? session.pause() : session.move({ forward: 'continue' }));
  const restart = (): void => attempt(session.load());

  // prettier-ignore
  return [
    { id: 'run', label: 'Run', keys: ['F8', 'Ctrl+Enter'], description: 'Run, or pause', action: runOrPause, ...always },
    { id: 'restart', label: 'Restart', keys: ['Ctrl+Shift+Enter'], description: 'Go to the start', action: restart, ...always },
    { id: 'step', label: 'Step', keys: ['F7'], description: 'Run one line, into a call', ...forward(() => sized('step')) },
    { id: 'next', label: 'Next', keys: ['F10'], description: 'Run one line, through a call', ...forward(() => sized('next')) },
    { id: 'finish', label: 'Finish', keys: ['F4'], description: 'Run until this function returns', ...forward(() => 'finish') },
    { id: 'back', label: 'Step back', keys: ['Shift+F7'], description: 'Undo one line', ...backward(() => sized('step')) },
    { id: 'reverse', label: 'Run back', keys: ['Shift+F8'], description: 'Run backwards, to a breakpoint or the start', ...backward(() => 'continue') },
  ];
}

/** The buttons that move the program, and the slider over its history. */
export class Toolbar {
  readonly commands: Command[];
  private readonly timeline = byId<HTMLInputElement>('timeline');

  constructor(private readonly session: Session) {
    this.commands = commandsOf(session);
    for (const { id, label, keys, description, action } of this.commands) {
      const title = `${description} (${keys.join(' or ')})`;
      byId('buttons').append(element('button', { id, title, onclick: action }, icon(id), span('', label)));
    }
    byId('run').className = 'primary';
    this.timeline.onchange = () => attempt(session.move({ to: Math.round(this.timeline.valueAsNumber) }));
  }

  show(): void {
    const { phase, isStale } = this.session;
    // A button that is disabled outright loses the focus, and a step would then end the use of the keyboard.
    for (const { id, isEnabled } of this.commands) byId(id).ariaDisabled = String(!isEnabled());
    const run = byId('run');
    run.querySelector('path')!.setAttribute('d', phase === 'running' ? ICONS.pause : ICONS.run);
    setText(run.lastChild!, phase === 'running' ? 'Pause' : phase === 'paused' && !isStale ? 'Continue' : 'Run');
    byId('history').classList.toggle('idle', !this.session.canMove({ to: 0 }));
  }

  async showHistory(): Promise<void> {
    const history = await this.session.worker.call('history');
    if (!history) return;
    const { earliest, latest, now } = history;
    Object.assign(this.timeline, { min: earliest, max: latest, value: now });
  }
}
