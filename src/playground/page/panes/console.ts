import { FitAddon } from '@xterm/addon-fit';
import { Terminal, type ITheme } from '@xterm/xterm';
import type { ConsoleUpdate, Pulse } from '../../protocol.js';
import { byId } from '../dom.js';
import { attempt } from '../notice.js';
import type { Session } from '../session.js';
import { forwardKeys } from './keys.js';

const SCROLLBACK_LINES = 5000;
const FULL_RESET = '\x1bc';
const HYPERLINK = 8;

/** The program's output in a terminal, and under it a field for input. */
export class ConsolePane {
  private readonly terminal: Terminal;
  private readonly input = byId<HTMLTextAreaElement>('input');
  private hasRawKeys = false;

  constructor(private readonly session: Session) {
    const parent = byId('terminal');
    this.terminal = new Terminal({
      convertEol: true,
      // A guest's queries are not answered either, so it cannot type for the user.
      disableStdin: true,
      cursorInactiveStyle: 'none',
      scrollback: SCROLLBACK_LINES,
      fontFamily: getComputedStyle(parent).fontFamily,
      fontSize: 13,
      lineHeight: 1.15,
      minimumContrastRatio: 4.5,
      logLevel: 'off',
    });
    const { terminal, input } = this;
    const fitter = new FitAddon();
    terminal.loadAddon(fitter);
    terminal.parser.registerOscHandler(HYPERLINK, () => true);
    terminal.attachCustomKeyEventHandler((event) => this.onTerminalKey(event));
    terminal.open(parent);
    terminal.textarea!.ariaLabel = 'Output. Shift+Page Up scrolls.';
    terminal.onResize(({ cols, rows }) => attempt(session.worker.call('resizeConsole', { columns: cols, rows })));
    new ResizeObserver(() => parent.clientHeight > 0 && fitter.fit()).observe(parent);

    forwardKeys(
      input,
      () => this.hasRawKeys,
      (text) => this.send(text),
    );
    input.addEventListener('keydown', (event) => this.onInputKey(event));
    byId('end-input').onclick = () => this.endInput();
  }

  applyTheme(): void {
    // The style sheet's colours depend on the scheme, and only an element's own are resolved.
    const { color, backgroundColor, caretColor } = getComputedStyle(byId('terminal'));
    const theme: ITheme = { foreground: color, background: backgroundColor, cursor: color };
    this.terminal.options.theme = { ...theme, cursorAccent: backgroundColor, selectionBackground: caretColor };
  }

  /** Resolves once the terminal has taken the output in. */
  show({ output, hasRawKeys }: Pulse, isWanted: boolean): Promise<void> {
    this.hasRawKeys = hasRawKeys;
    this.input.placeholder = hasRawKeys
      ? 'Keys pressed here go straight to the program'
      : isWanted
        ? 'The program is waiting: type a line, and press Enter'
        : 'Input for the program';
    byId('input-form').classList.toggle('wanted', isWanted);
    return this.write(output);
  }

  clear(): void {
    void this.write({ isFresh: true, bytes: new Uint8Array() });
  }

  focus(): void {
    this.input.focus();
  }

  private async write({ isFresh, bytes }: ConsoleUpdate): Promise<void> {
    if (isFresh) this.terminal.write(FULL_RESET);
    if (bytes.length > 0) await new Promise<void>((done) => this.terminal.write(bytes, done));
  }

  /** Typing in the output goes on in the field. The terminal keeps only the keys that scroll it. */
  private onTerminalKey({ type, key, shiftKey, ctrlKey, metaKey }: KeyboardEvent): boolean {
    if (type === 'keydown' && key.length === 1 && !ctrlKey && !metaKey) {
      if (this.hasRawKeys) this.send(key);
      else this.focus();
    }
    return shiftKey && key.startsWith('Page');
  }

  private onInputKey(event: KeyboardEvent): void {
    if (event.key === 'Enter' && !event.shiftKey && !event.isComposing) this.sendField('\n');
    else if (event.key === 'd' && event.ctrlKey) this.endInput();
    else return;
    event.preventDefault();
  }

  private endInput(): void {
    this.sendField('');
    attempt(this.session.worker.call('endInput'));
  }

  private sendField(ending: string): void {
    this.send(this.input.value + ending);
    this.input.value = '';
  }

  private send(text: string): void {
    attempt(this.session.worker.call('type', text));
  }
}
