import { FitAddon } from '@xterm/addon-fit';
import { Terminal } from '@xterm/xterm';
import { SCROLLBACK_LINES, type ConsoleUpdate } from '../../protocol.js';

const FULL_RESET = '\x1bc';
const HYPERLINK = 8;

/** xterm.js cannot be interrupted within a piece. It is given pieces for this long, and then the page has a frame. */
const PIECE_BYTES = 512;
const TURN_MS = 12;

/** The control sequences that xterm.js carries out as many times as they say, be that two billion. */
const REPEATING_SEQUENCES = 'bILMSTZ';
const MAX_REPEATS = 256;

/** Shows a guest's output, with its colours and cursor movements. It never sends the guest anything, or makes a link. */
export class OutputTerminal {
  readonly terminal: Terminal;
  private clearings = 0;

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

  /** It also ends a write that is in progress. */
  clear(): void {
    this.clearings++;
    this.terminal.write(FULL_RESET);
  }

  /** Resolves once the terminal has taken it in. */
  async write({ isFresh, bytes }: ConsoleUpdate): Promise<void> {
    if (isFresh) this.clear();
    const { terminal, clearings } = this;
    for (let at = 0; at < bytes.length && clearings === this.clearings;) {
      const turnEnd = performance.now() + TURN_MS;
      // From its callback, a piece is taken up at once. From anywhere else it would wait for a timer.
      await new Promise<void>((done) => {
        const writeNext = (): void =>
          at < bytes.length && performance.now() < turnEnd
            ? terminal.write(bytes.subarray(at, (at += PIECE_BYTES)), writeNext)
            : done();
        writeNext();
      });
      if (at < bytes.length) await new Promise(requestAnimationFrame);
    }
  }
}
