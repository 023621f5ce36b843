import type { Pulse } from '../../protocol.js';
import { byId } from '../dom.js';
import { counted } from '../format.js';
import { attempt, notify } from '../notice.js';
import type { Session } from '../session.js';
import { sleep } from '../sleep.js';
import { forwardKeys } from './keys.js';
import type { OutputTerminal } from './terminal.js';

/** Between two glimpses of a flood, which no one could read anyway. */
const FLOOD_PAUSE_MS = 150;

/** The program's output, and under it a field for input. */
export class ConsolePane {
  private readonly input = byId<HTMLTextAreaElement>('input');
  private hasRawKeys = false;
  private isWriting = false;
  private isBehind = false;

  constructor(
    private readonly session: Session,
    private readonly output: OutputTerminal,
  ) {
    const { terminal } = this.output;
    terminal.attachCustomKeyEventHandler((event) => this.onTerminalKey(event));
    terminal.onResize(({ cols, rows }) => attempt(session.worker.call('resizeConsole', { columns: cols, rows })));
    forwardKeys(this.input, session, () => this.hasRawKeys);
    this.input.addEventListener('keydown', (event) => this.onInputKey(event));
    byId('end-input').onclick = () => this.endInput();
  }

  show(pulse: Pulse, isWanted: boolean): void {
    this.hasRawKeys = pulse.hasRawKeys;
    const placeholder = describeInput(pulse, isWanted);
    if (placeholder !== this.input.placeholder) this.input.placeholder = placeholder;
    byId('input-form').classList.toggle('wanted', isWanted);
    this.isBehind = true;
    if (!this.isWriting) attempt(this.catchUp());
  }

  focus(): void {
    this.input.focus();
  }

  /** At the terminal's own pace. The worker leaves out what has piled up meanwhile. */
  private async catchUp(): Promise<void> {
    this.isWriting = true;
    try {
      while (this.isBehind) {
        this.isBehind = false;
        const { generation } = this.session;
        const update = await this.session.worker.call('output');
        if (!update || generation !== this.session.generation) continue;
        await this.output.write(update);
        if (!update.isGlimpse) continue;
        await sleep(FLOOD_PAUSE_MS);
        this.isBehind = true;
      }
    } finally {
      this.isWriting = false;
    }
  }

  /** Typing in the output goes on in the field. The terminal keeps only the keys that scroll it. */
  private onTerminalKey({ type, key, shiftKey, ctrlKey, metaKey }: KeyboardEvent): boolean {
    if (type === 'keydown' && key.length === 1 && !ctrlKey && !metaKey) this.focus();
    return shiftKey && key.startsWith('Page');
  }

  private onInputKey(event: KeyboardEvent): void {
    if (event.key === 'Enter' && !event.shiftKey && !event.isComposing) this.sendField('\n');
    else if (event.key === 'd' && event.ctrlKey) this.endInput();
    else return;
    event.preventDefault();
  }

  private endInput(): void {
    if (this.sendField('')) attempt(this.session.worker.call('endInput'));
  }

  private sendField(ending: string): boolean {
    if (!this.session.takesInput) {
      notify('No program is there to take this. Run it first.');
      return false;
    }
    attempt(this.session.type(this.input.value + ending));
    this.input.value = '';
    return true;
  }
}

function describeInput({ hasRawKeys, unreadLines }: Pulse, isWanted: boolean): string {
  if (hasRawKeys) return 'Keys pressed here go straight to the program';
  if (isWanted) return 'The program is waiting: type a line, and press Enter';
  return unreadLines > 0 ? `The program has ${counted(unreadLines, 'line')} of input to read` : 'Input for the program';
}
