import { Debugger } from '../../debug/debugger.js';
import type { HistoryView, Place, Stop } from '../../debug/views.js';
import { GUESTS } from '../../guests/index.js';
import type { TextScreen } from '../../os/text-screen.js';
import type { ConsoleUpdate, LocatedStop, Move, Problem, ProgramRequest, Pulse } from '../protocol.js';
import { BreakpointSet } from './breakpoint-set.js';
import { PageConsole, type ConsoleSize } from './page-console.js';
import { problemOfWarning } from './problems.js';
import { machineOptions } from './program-options.js';
import { Regions } from './regions.js';

/** One program under the debugger, with its console. */
export class Run {
  readonly breakpoints: BreakpointSet;
  readonly regions: Regions;
  private readonly screen?: TextScreen;
  private moving?: Promise<unknown>;
  /** The count at the program's own first instruction. */
  private origin = 0;
  private hasBegun = false;

  private constructor(
    private readonly name: string,
    readonly debug: Debugger,
    readonly console: PageConsole,
    /** The assembler's. */
    readonly warnings: Problem[],
  ) {
    this.breakpoints = new BreakpointSet(debug);
    this.regions = new Regions(debug, name);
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
    console.type(program.settings.input ?? '');
    return new Run(program.name, debug, console, warnings);
  }

  move(move: Move): Promise<LocatedStop> {
    const stop = this.start(move).then((reached) => this.locate(reached));
    this.moving = stop.catch(() => {});
    return stop;
  }

  /** A change to the machine's state, after which the program's future is another. */
  async edit(change: (debug: Debugger) => Promise<void>): Promise<LocatedStop> {
    await change(this.debug);
    this.console.transcript.forgetAfter(this.debug.history);
    return this.locate(this.debug.stop);
  }

  /** The start-up code before `main` is left out. */
  get history(): HistoryView {
    const { history } = this.debug;
    return { ...history, earliest: Math.max(history.earliest, this.origin) };
  }

  output(): ConsoleUpdate {
    return this.console.transcript.update(this.debug.history);
  }

  pulse(): Pulse {
    const { stdin } = this.console;
    const { screen } = this;
    return {
      hasConsole: !this.debug.machine.system.hasNoOutput,
      screen: screen && { columns: screen.columns, rows: screen.rows, cells: screen.cells(), cursor: screen.cursor() },
      statistics: this.debug.machine.statistics,
      timeMs: performance.now(),
      wantsInput: stdin.isWanted,
      unreadLines: stdin.unreadLines,
      hasRawKeys: stdin.hasRawKeys,
    };
  }

  async close(): Promise<void> {
    this.debug.pause();
    await this.moving;
    this.debug.dispose();
  }

  private async start(move: Move): Promise<Stop> {
    const { debug } = this;
    if ('to' in move && move.to === 'main') {
      const stop = await debug.runToMain();
      this.origin = stop.reason === 'step' || stop.reason === 'breakpoint' ? stop.instructions : 0;
      return stop;
    }
    const isFirst = !this.hasBegun;
    this.hasBegun = true;
    if ('to' in move) return debug.goTo(move.to as number);
    if ('forward' in move)
      return (isFirst && move.forward === 'continue' && this.hitHere()) || debug.forward(move.forward);
    const stop = await debug.backward(move.backward);
    if (stop.instructions > this.origin || (stop.instructions === this.origin && stop.reason !== 'step')) return stop;
    const { place, instructions } = stop.instructions < this.origin ? await debug.goTo(this.origin) : stop;
    return { reason: 'start', place, instructions };
  }

  private locate(stop: Stop): LocatedStop {
    const isOwn = ({ source }: Place): boolean => source?.file === this.name;
    if (isOwn(stop.place) || stop.reason === 'exited' || !this.debug.map.hasSource) return stop;
    return { ...stop, caller: this.debug.callTrace().find(isOwn) };
  }

  /** A run leaves the place where it stands, so it would never stop for a breakpoint on the very first line. */
  private hitHere(): Stop | undefined {
    const { place, instructions } = this.debug.stop;
    const hit = this.breakpoints.holdingAt(place.address);
    return hit && { reason: 'breakpoint', id: hit.id, place, instructions };
  }
}
