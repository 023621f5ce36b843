import { counted } from '../asm/wording.js';
import { buildProgram, type BuiltProgram } from '../build-program.js';
import { startMachine, type MachineOptions } from '../create-machine.js';
import { HotblockError } from '../machine/errors.js';
import type { Guest } from '../machine/guest.js';
import { toHex } from '../machine/integer-text.js';
import type { Machine } from '../machine/machine.js';
import { Breakpoints, type WatchSettings } from './breakpoints.js';
import { Expressions, addressOf } from './expression.js';
import { Recorder } from './history/recorder.js';
import { Timeline } from './history/timeline.js';
import { Inspector } from './inspector.js';
import { mistake } from './mistake.js';
import { Motions } from './motions.js';
import { ProgramMap } from './program-map.js';
import { targetOf } from './targets/index.js';
import type { Target } from './targets/target.js';
import type * as View from './views.js';

/** An address; a line of the main file or of a named one; or text: `LINE`, `FILE:LINE`, or an expression such as a label. */
export type Location = number | string | { file?: string; line: number };

export interface DebugOptions extends MachineOptions {
  /** What the snapshots and the recording may take. */
  historyBytes?: number;
}

/**
 * A program under control, on any guest. A request that is at fault throws a HotblockError and changes nothing.
 * Views and breakpoints may be used while it runs; motions and edits then throw `running`.
 */
export class Debugger {
  /** These three are for the front ends in this folder. */
  readonly map: ProgramMap;
  readonly expressions: Expressions;
  readonly inspector: Inspector;
  private readonly timeline: Timeline;
  private readonly points: Breakpoints;
  private readonly motions: Motions;
  private latestStop: View.Stop;
  private isBusy = false;

  /** Stopped before the first instruction. Rejects as `createMachine` does. */
  static async open(options: DebugOptions, guests: readonly Guest[]): Promise<Debugger> {
    return Debugger.start(await buildProgram(options, guests), options);
  }

  static async start(built: BuiltProgram, options: DebugOptions): Promise<Debugger> {
    const recorder = new Recorder();
    const machine = startMachine(built, { ...options, surround: (...parts) => recorder.surround(...parts) });
    return new Debugger(machine, await targetOf(machine), recorder, options.historyBytes);
  }

  private constructor(
    /** Running or changing it directly would spoil the history. */
    readonly machine: Machine,
    readonly architecture: Target,
    private readonly recorder: Recorder,
    historyBytes?: number,
  ) {
    const map = (this.map = new ProgramMap(architecture));
    this.expressions = new Expressions(architecture, map);
    this.timeline = new Timeline(machine, recorder, historyBytes);
    this.points = new Breakpoints(architecture, map, this.expressions);
    this.motions = new Motions(architecture, this.timeline, this.points, map);
    this.inspector = new Inspector(architecture, map, (address) => this.points.isAt(address));
    this.latestStop = this.stopFor({ reason: 'start' });
  }

  get target(): View.TargetView {
    const { wordBytes, isBigEndian, unitBytes } = this.architecture;
    return { guest: this.machine.system.configuration.guest as string, wordBytes, isBigEndian, unitBytes };
  }

  /** The latest. */
  get stop(): View.Stop {
    return this.latestStop;
  }

  get history(): View.HistoryView {
    return this.timeline.view;
  }

  forward(motion: View.Motion, times = 1): Promise<View.Stop> {
    return this.move(async () => this.motions.ending ?? this.motions.forward(motion, checkTimes(times)));
  }

  /** As `forward('continue')`, but a breakpoint at the pc has yet to have its stop. */
  run(): Promise<View.Stop> {
    return this.move(async () => this.motions.ending ?? this.motions.runAfresh());
  }

  backward(motion: View.Motion, times = 1): Promise<View.Stop> {
    return this.move(() => this.motions.backward(motion, checkTimes(times)));
  }

  /** To the moment when that many instructions were complete, past all breakpoints. */
  goTo(instructions: number): Promise<View.Stop> {
    return this.move(() => this.motions.goTo(checkTimes(instructions, 0)));
  }

  /** Stops earlier at a breakpoint. */
  runTo(location: Location): Promise<View.Stop> {
    return this.move(async () => this.motions.ending ?? this.motions.runTo(this.addressesOf(location)[0]));
  }

  /** Runs through the start-up code, if the program has any, and a `main` to which that leads. */
  async runToMain(): Promise<View.Stop> {
    const { map, architecture, stop } = this;
    if (stop.place.source || stop.instructions > 0) return stop;
    const main = map.find('main');
    const isCode = main !== undefined && main !== architecture.pc && (!map.hasSource || architecture.lineAt(main));
    return isCode ? this.runTo(main) : map.hasSource ? this.forward('step') : stop;
  }

  /** The motion in progress resolves with `pause`. */
  pause(): void {
    if (!this.isBusy) return;
    this.motions.isPausing = true;
    this.machine.stop();
  }

  get breakpoints(): View.Breakpoint[] {
    return this.points.views;
  }

  addBreakpoint(location: Location, settings: { condition?: string; isTemporary?: boolean } = {}): View.Breakpoint {
    const what =
      typeof location === 'object'
        ? `${location.file === undefined ? '' : `${location.file}:`}${location.line}`
        : typeof location === 'number'
          ? toHex(location)
          : location;
    return this.points.addInCode(what, this.addressesOf(location), settings.condition, settings.isTemporary);
  }

  /** `what` is a label, `[ADDRESS]`, a register or any expression. */
  addWatchpoint(what: string, settings: WatchSettings = {}): View.Breakpoint {
    return this.points.addWatch(what, settings);
  }

  changeBreakpoint(id: number, change: { condition?: string; isEnabled?: boolean }): View.Breakpoint {
    return this.points.change(id, change);
  }

  removeBreakpoint(id: number): void {
    this.points.remove(id);
  }

  /** Sets again those of another run, perhaps of a changed program. Returns a line for each that no longer fits. */
  adoptBreakpoints(breakpoints: View.Breakpoint[]): string[] {
    return breakpoints.flatMap(({ id, kind, what, isEnabled, ...settings }) => {
      try {
        this.points.numberFrom(id);
        if (kind === 'code') this.addBreakpoint(what, settings);
        else this.addWatchpoint(what, { kind, ...settings });
        this.changeBreakpoint(id, { isEnabled });
        return [];
      } catch (error) {
        if (!(error instanceof HotblockError)) throw error;
        return `Breakpoint ${id} is gone: ${error.message}`;
      }
    });
  }

  addressesOf(location: Location): number[] {
    if (typeof location === 'object') return this.map.addressesOf(location.line, location.file);
    const line = typeof location === 'string' ? /^\s*(?:(.+):)?(\d+)\s*$/.exec(location) : null;
    if (line) return this.map.addressesOf(Number(line[2]), line[1]);
    return [typeof location === 'number' ? location : this.evaluateAddress(location.replace(/^\s*\*/, ''))];
  }

  /** C's operators over numbers, labels, registers and `[ADDRESS]`. */
  evaluate(expression: string): bigint {
    return this.expressions.parse(expression).value();
  }

  /** As `evaluate`, but a register or a word whose top bit is set gives a high address, not a negative number. */
  evaluateAddress(expression: string): number {
    return addressOf(this.expressions.parse(expression));
  }

  /** An edit in the past discards the future. After a fault, it lets the instruction be tried again. */
  setRegister(name: string, value: bigint): Promise<void> {
    return this.edit(() => this.machine.setRegister(this.expressions.registerNamed(name) ?? name, value));
  }

  writeMemory(address: number, bytes: Uint8Array): Promise<void> {
    return this.edit(() => this.architecture.write(address, bytes));
  }

  /** In the guest's byte order. The value may be signed or not. */
  async writeInteger(address: number, size: number, value: bigint): Promise<void> {
    if (value !== BigInt.asIntN(8 * size, value) && value !== BigInt.asUintN(8 * size, value)) {
      throw mistake(`${value} does not fit ${counted(size, 'byte')}`);
    }
    await this.writeMemory(address, this.architecture.bytesOf(value, size));
  }

  /** `change` must throw before it changes anything, or not at all. */
  async edit(change: () => void): Promise<void> {
    const { timeline, motions } = this;
    this.checkIdle();
    const { ending, now } = timeline;
    this.isBusy = true;
    try {
      motions.begin();
      if (ending?.status === 'fault') await timeline.seek(now, () => false);
      if (timeline.ending) throw new HotblockError('ended', 'the program has ended: step back before changing it');
      timeline.edit(change);
      this.latestStop = this.stopFor({ reason: 'step' });
    } catch (error) {
      if (ending && !timeline.ending) await timeline.seek(now + 1, () => false);
      throw error;
    } finally {
      this.isBusy = false;
    }
  }

  registers(): View.RegisterView[] {
    return this.inspector.registers();
  }

  /** `count` instructions, of which up to `before` precede the address. By default that is the pc. */
  disassemble(range: { address?: number; before?: number; count?: number } = {}): View.InstructionView[] {
    const { address = this.architecture.pc, before = 0, count = 16 } = range;
    return this.inspector.disassemble(address, before, count);
  }

  memory(address: number, length: number): View.MemoryView {
    return this.inspector.memory(address, length);
  }

  /** Words from the stack pointer up. */
  stack(count = 16): View.StackSlot[] {
    return this.inspector.stack(count);
  }

  /** The pc, and then each call that led there. */
  callTrace(most = 100): View.Place[] {
    return this.inspector.callTrace(most);
  }

  symbols(): View.SymbolView[] {
    return this.map.symbols;
  }

  landmarks(): View.Landmark[] {
    const { architecture } = this;
    const stack = architecture.stackName === undefined ? [] : [{ name: 'stack', address: architecture.stackPointer }];
    return [...architecture.landmarks(), ...stack];
  }

  placeOf(address: number): View.Place {
    return this.map.placeOf(address);
  }

  dispose(): void {
    this.checkIdle();
    // In the past, what the guest's buffers hold has been written already.
    if (this.timeline.now < this.timeline.latest) this.recorder.enter('replay');
    this.machine.dispose();
    this.recorder.dispose();
  }

  private async move(motion: () => Promise<View.StopCause | undefined>): Promise<View.Stop> {
    this.checkIdle();
    this.isBusy = true;
    try {
      this.motions.begin();
      this.inspector.remember();
      const cause = (await motion()) ?? { reason: 'step' };
      if ('id' in cause) this.points.count(cause.id);
      return (this.latestStop = this.stopFor(cause));
    } finally {
      this.isBusy = false;
    }
  }

  private stopFor(cause: View.StopCause): View.Stop {
    return { ...cause, place: this.map.placeOf(this.architecture.pc), instructions: this.timeline.now };
  }

  private checkIdle(): void {
    if (this.isBusy) throw new HotblockError('running', 'the program is running: pause it first');
  }
}

function checkTimes(count: number, least = 1): number {
  if (Number.isSafeInteger(count) && count >= least) return count;
  throw mistake(`expected a whole number from ${least} up, not ${count}`);
}
