import { Debugger } from '../../debug/debugger.js';
import type { Motion, Stop } from '../../debug/views.js';
import { GUESTS } from '../../guests/index.js';
import type { TextScreen } from '../../os/text-screen.js';
import type { Problem, ProgramRequest, Pulse } from '../protocol.js';
import { BreakpointSet } from './breakpoint-set.js';
import { PageConsole, type ConsoleSize } from './page-console.js';
import { problemOfWarning } from './problems.js';
import { machineOptions } from './program-options.js';

export type Move = { forward: Motion } | { backward: Motion } | { to: number | 'main' };

/** One program under the debugger, with its console. */
export class Run {
  readonly breakpoints: BreakpointSet;
  private readonly screen?: TextScreen;
  private moving?: Promise<unknown>;

  private constructor(
    readonly name: string,
    readonly debug: Debugger,
    readonly console: PageConsole,
    /** The assembler's. */
    readonly warnings: Problem[],
  ) {
    this.breakpoints = new BreakpointSet(debug);
    const { screen } = debug.machine.system;
    if (!screen?.isWanted) return;
    (this.screen = screen).show();
    console.terminal.useRawKeys();
  }

  static async open(program: ProgramRequest, consoleSize: () => ConsoleSize): Promise<Run> {
    let debug: Debugger | undefined = undefined;
    const console = new PageConsole(() => debug?.machine.statistics.instructions ?? 0, consoleSize);
    const warnings: Problem[] = [];
    const onWarning = (message: string): void =>
      debug ? console.warn(message) : void warnings.push(problemOfWarning(message));
    debug = await Debugger.open({ ...machineOptions(program), console, onWarning }, GUESTS);
    return new Run(program.name, debug, console, warnings);
  }

  move(move: Move): Promise<Stop> {
    const stop = this.start(move);
    this.moving = stop.catch(() => {});
    return stop;
  }

  /** A change to the machine's state, after which the program's future is another. */
  async edit(change: (debug: Debugger) => Promise<void>): Promise<void> {
    await change(this.debug);
    this.console.transcript.forgetAfter(this.debug.history);
  }

  pulse(): Pulse {
    const { transcript, stdin } = this.console;
    const { screen } = this;
    return {
      output: transcript.update(this.debug.history),
      hasConsole: !this.debug.machine.system.hasNoOutput,
      screen: screen && { columns: screen.columns, rows: screen.rows, cells: screen.cells(), cursor: screen.cursor() },
      statistics: this.debug.machine.statistics,
      timeMs: performance.now(),
      wantsInput: stdin.isWanted,
      hasRawKeys: stdin.hasRawKeys,
    };
  }

  async close(): Promise<void> {
    this.debug.pause();
    await this.moving;
    this.debug.dispose();
  }

  private start(move: Move): Promise<Stop> {
    if ('forward' in move) return this.debug.forward(move.forward);
    if ('backward' in move) return this.debug.backward(move.backward);
    return move.to === 'main' ? this.debug.runToMain() : this.debug.goTo(move.to);
  }
}
