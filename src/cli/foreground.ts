import { buildProgram } from '../build-program.js';
import { startMachine, type MachineOptions } from '../create-machine.js';
import { GUESTS } from '../guests/index.js';
import { toHex } from '../machine/integer-text.js';
import type { RunResult, Statistics } from '../machine/machine.js';
import { formatReport } from '../machine/report.js';
import type { Output } from '../os/console.js';
import { processConsole } from '../os/node/process-console.js';
import type { TextScreen } from '../os/text-screen.js';
import { tell } from './exit.js';
import type { ScreenView } from './screen-view.js';

const NEWLINE = 0x0a;

export interface ForegroundFlags {
  /** Registers to set first. */
  set?: [string, bigint][];
  /** Prints the registers at the end. By default it does on a terminal, for a machine that has no console. */
  registers?: boolean;
  trace?: boolean;
  strace?: boolean;
  stats?: boolean;
  profile?: boolean;
  /** Leaves out warnings. */
  quiet?: boolean;
}

/** Runs a program on the process's own streams, and says why it stopped unless it exited. Ctrl-C ends the process. */
export async function runInForeground(options: MachineOptions, flags: ForegroundFlags): Promise<RunResult> {
  const { set = [], registers, trace, strace, stats, profile, quiet } = flags;
  const shared = new SharedConsole();
  const { process: console, say } = shared;
  const tracer = strace ? new (await import('../os/linux/strace.js')).CallPrinter(say) : undefined;
  const built = await buildProgram(options, GUESTS);
  const machine = startMachine(built, {
    ...options,
    console: shared.ofGuest,
    tracer,
    onWarning: quiet ? undefined : say,
  });
  for (const [name, value] of set) machine.setRegister(name, value);
  if (machine.system.screen) await shared.show(machine.system.screen);
  const profiler = profile ? new (await import('../measure/profiler.js')).Profiler() : undefined;
  const interruption = new Interruption();
  let isCutShort = true;
  try {
    const { signal } = interruption;
    const result = trace
      ? await (await import('../debug/trace.js')).runTraced(machine, say, signal)
      : await machine.run({ signal, sampler: profiler });
    isCutShort = result.status === 'limit';
    // A report must not be in the guest's colours.
    console.terminal.restore();
    if (result.error) say(formatReport(result.status, result.error));
    if (registers ?? (machine.system.hasNoOutput && console.stderr.isTerminal))
      say(machine.registerNames.map((name) => `${name} = ${toHex(machine.getRegister(name))}`).join('\n'));
    return result;
  } finally {
    if (profiler) say(profiler.report(machine, built.program.assembled?.symbols ?? []));
    if (stats) say(formatStatistics(machine.statistics));
    interruption.finish();
    console.close();
    // The timer of a sleep that a limit cut short would keep the process alive.
    if (isCutShort) machine.dispose();
  }
}

/** The process's streams, shared between the guest and Hotblock's own messages. */
class SharedConsole {
  readonly process = processConsole();
  readonly ofGuest: NonNullable<MachineOptions['console']>;
  private view?: ScreenView;
  private isMidLine = false;

  constructor() {
    const { stdin, stdout, stderr, terminal } = this.process;
    const { write } = stdout;
    stdout.write = (bytes) => {
      if (bytes.length > 0) this.isMidLine = bytes[bytes.length - 1] !== NEWLINE;
      write(bytes);
    };
    const besideScreen = (output: Output): Output => ({
      get isTerminal() {
        return output.isTerminal;
      },
      write: (bytes) => (this.view && output.isTerminal ? this.view.write(bytes) : output.write(bytes)),
    });
    const flush = (): void => {
      this.view?.update();
      this.process.flush();
    };
    this.ofGuest = { stdin, stdout: besideScreen(stdout), stderr: besideScreen(stderr), terminal, flush };
  }

  /** Starts on a line of its own. */
  readonly say = (message: string): void => {
    const { stdout, stderr } = this.process;
    const isAboveScreen = this.view?.clear();
    this.process.flush();
    tell(this.isMidLine && !isAboveScreen && stdout.isTerminal && stderr.isTerminal ? `\n${message}` : message);
    this.isMidLine = false;
  };

  async show(screen: TextScreen): Promise<void> {
    const { stdout, terminal } = this.process;
    if (!screen.isWanted || !stdout.isTerminal || process.env.TERM === 'dumb') return;
    this.view = new (await import('./screen-view.js')).ScreenView(screen, terminal, (text) => {
      stdout.write(Buffer.from(text));
      this.process.flush();
    });
    terminal.beforeSuspending = () => this.view!.clear();
  }
}

/** Holds Ctrl-C back until output is written and translations are saved, and then lets it end the process. */
class Interruption {
  private readonly controller = new AbortController();
  private readonly abort = (): void => this.controller.abort();

  constructor() {
    process.once('SIGINT', this.abort);
  }

  get signal(): AbortSignal {
    return this.controller.signal;
  }

  finish(): void {
    process.off('SIGINT', this.abort);
    // A shell stops a script only if its command died of the signal.
    if (this.signal.aborted) process.kill(process.pid, 'SIGINT');
  }
}

function formatStatistics(statistics: Statistics): string {
  const { instructions, translatedInstructions, runMs, translationMs, regionsCompiled, regionsFromCache } = statistics;
  const share = instructions === 0 ? 0 : translatedInstructions / instructions;
  const rows = [
    ['instructions', instructions],
    ['time', `${(runMs / 1000).toFixed(3)} s`],
    ['speed', `${(instructions / Math.max(runMs, 1) / 1000).toFixed(1)} million instructions a second`],
    ['translated', `${(Math.floor(share * 10_000) / 100).toFixed(2)}% of instructions`],
    ['translating', `${(translationMs / 1000).toFixed(3)} s`],
    ['regions', `${regionsCompiled} compiled, ${regionsFromCache} from the cache`],
  ];
  return rows.map(([name, value]) => `${`${name}:`.padEnd(14)}${value}`).join('\n');
}
