import { buildProgram } from '../../build-program.js';
import type * as View from '../../debug/views.js';
import { GUESTS } from '../../guests/index.js';
import type * as Protocol from '../protocol.js';
import { identify, type IdentifiedFile } from './identify.js';
import { prepareIced } from './load-iced.js';
import type { ConsoleSize } from './page-console.js';
import { problemOfWarning, problemsOfError } from './problems.js';
import { describeOptions, machineOptions } from './program-options.js';
import { Run } from './run.js';

const STACK_SLOTS = 64;
const CALLS = 100;

/** What the page may ask. While no program is loaded, a question about one is answered with undefined. */
export class Service {
  private run?: Run;
  private loading: Promise<unknown> = Promise.resolve();
  private consoleSize: ConsoleSize = { columns: 80, rows: 24 };

  ping(): void {}

  identify(name: string, bytes: Uint8Array): IdentifiedFile {
    return identify(name, bytes);
  }

  options(guest: string): Protocol.OptionView[] {
    return describeOptions(guest);
  }

  /** Leaves the loaded program as it is. */
  check(program: Protocol.ProgramRequest): Promise<Protocol.Problem[]> {
    return buildProgram(machineOptions(program), GUESTS).then(
      (built) => built.program.assembled?.warnings.map(problemOfWarning) ?? [],
      (error) => problemsOfError(error, program),
    );
  }

  /** If a problem is an error, nothing is loaded. */
  load(program: Protocol.ProgramRequest): Promise<Protocol.Problem[]> {
    const load = async (): Promise<Protocol.Problem[]> => {
      const old = this.run;
      this.run = undefined;
      await old?.close();
      if (program.guest === 'x86') await prepareIced();
      this.run = await Run.open(program, () => this.consoleSize);
      return this.run.warnings;
    };
    return (this.loading = this.loading.then(load, load).catch((error) => problemsOfError(error, program)));
  }

  async move(move: Protocol.Move): Promise<Protocol.LocatedStop | undefined> {
    return this.run?.move(move);
  }

  pause(): void {
    this.run?.debug.pause();
  }

  pulse(): Protocol.Pulse | undefined {
    return this.run?.pulse();
  }

  output(): Protocol.ConsoleUpdate | undefined {
    return this.run?.output();
  }

  history(): View.HistoryView | undefined {
    return this.run?.history;
  }

  setBreakpoints(requests: Protocol.BreakpointRequest[]): Protocol.BreakpointOutcome[] | undefined {
    this.run?.breakpoints.replace(requests);
    return this.run?.breakpoints.outcomes;
  }

  type(text: string): void {
    this.run?.console.type(text);
  }

  endInput(): void {
    this.run?.console.endInput();
  }

  resizeConsole(size: ConsoleSize): void {
    this.consoleSize = size;
  }

  registers(): View.RegisterView[] | undefined {
    return this.run?.debug.registers();
  }

  /** Gives the stop, whose place is another if the register was the pc. */
  async setRegister(name: string, expression: string): Promise<Protocol.LocatedStop | undefined> {
    return this.run?.edit((debug) => debug.setRegister(name, debug.evaluate(expression)));
  }

  /** A byte, or a word in the guest's order. */
  async writeMemory(address: number, size: number, expression: string): Promise<Protocol.LocatedStop | undefined> {
    return this.run?.edit((debug) => debug.writeInteger(address, size, debug.evaluate(expression)));
  }

  evaluateAddress(expression: string): number | undefined {
    return this.run?.debug.evaluateAddress(expression);
  }

  disassemble(range: { address?: number; before: number; count: number }): View.InstructionView[] | undefined {
    return this.run?.debug.disassemble(range);
  }

  landmarks(): View.Landmark[] | undefined {
    return this.run?.debug.landmarks();
  }

  memory(address: number, length: number): (View.MemoryView & View.TargetView) | undefined {
    return this.run && { ...this.run.debug.memory(address, length), ...this.run.debug.target };
  }

  stack(): { slots: View.StackSlot[]; calls: View.Place[] } | undefined {
    return this.run && { slots: this.run.debug.stack(STACK_SLOTS), calls: this.run.debug.callTrace(CALLS) };
  }

  regions(): Protocol.RegionView[] | undefined {
    return this.run?.regions.list();
  }

  async regionText(key: number): Promise<string | undefined> {
    return this.run?.regions.text(key);
  }
}
