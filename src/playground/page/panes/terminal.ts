import { FitAddon } from '@xterm/addon-fit';
import { Terminal } from '@xterm/xterm';
import type { ConsoleUpdate } from '../../protocol.js';

const SCROLLBACK_LINES = 5000;
const FULL_RESET = '\x1bc';
const HYPERLINK = 8;

/** The terminal lets the page have its turn only between the pieces that it is given. */
const PIECE_BYTES = 1024;

/** The control sequences that xterm.js carries out as many times as they say, be that two billion. */
const REPEATING_SEQUENCES = 'bILMSTZ';
const MAX_REPEATS = 256;

/** Shows a guest's output, with its colours and cursor movements. It never sends the guest anything, or makes a link. */
export class OutputTerminal {
  readonly terminal: Terminal;

  constructor(private readonly parent: HTMLElement) {
    const terminal = (this.terminal = new Terminal({
      convertEol: true,
      disableStdin: true,
      cursorInactiveStyle: 'none',
      scrollback: SCROLLBACK_LINES,
      fontFamily: getComputedStyle(parent).fontFamily,
      fontSize: 13,
      lineHeight: 1.15,
      minimumContrastRatio: 4.5,
      logLevel: 'off',
    }));
    terminal.parser.registerOscHandler(HYPERLINK, () => true);
    for (const final of REPEATING_SEQUENCES) {
      terminal.parser.registerCsiHandler({ final }, ([count]) => Number(count) > MAX_REPEATS);
    }
    const fitter = new FitAddon();
    terminal.loadAddon(fitter);
    terminal.open(parent);
    terminal.textarea!.ariaLabel = 'Output. Shift+Page Up scrolls.';
    new ResizeObserver(() => parent.clientHeight > 0 && fitter.fit()).observe(parent);
  }

  applyTheme(): void {
    // The style sheet's colours depend on the scheme, and only an element's own are resolved.
    const { color, backgroundColor, caretColor } = getComputedStyle(this.parent);
    this.terminal.options.theme = {
      foreground: color,
      background: backgroundColor,
      cursor: color,
      cursorAccent: backgroundColor,
      selectionBackground: caretColor,
    };
  }

  /** Resolves once the terminal has taken it in. */
  async write({ isFresh, bytes }: ConsoleUpdate): Promise<void> {
    if (isFresh) this.terminal.write(FULL_RESET);
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) this.terminal.write(bytes.subarray(at, at + PIECE_BYTES));
    if (bytes.length > 0) await new Promise<void>((done) => this.terminal.write('', done));
  }
}
