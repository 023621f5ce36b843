// Calls the embedder's hooks for what a core reports. assembly/engine/hooks.ts is the other half.

import { ENDS_BLOCK, HOOKED_SIZE, HOOKED_VALUE, Hooked } from '../../assembly/layout.js';
import type { Translator } from '../jit/translator.js';
import type { Fault, MemoryAccess, SystemCall } from './events.js';
import type { FaultCause, System } from './guest.js';
import { setHookedRanges, type Span } from './hooked-ranges.js';
import type { Processor } from './processor.js';

/** A run's goal stays hooked for the next run, which spares its translations, until it is met this often in vain. */
const IDLE_GOAL_VISITS = 256;
const MAX_IDLE_GOALS = 64;

/** The same fault, resumed so often with nothing between, takes its course: no limit on instructions would end that. */
const MAX_RESUMPTIONS = 1000;

interface Callbacks {
  block: (address: number) => void;
  instruction: (address: number, size: number) => void;
  read: (access: MemoryAccess) => void;
  write: (access: MemoryAccess) => void;
  systemCall: (call: SystemCall) => void;
  fault: (fault: Fault) => void;
}

export type HookKind = keyof Callbacks;

interface Hook<Kind extends HookKind = HookKind> extends Span {
  readonly kind: Kind;
  readonly callback: Callbacks[Kind];
  isRemoved: boolean;
  /** The last for which it was called. */
  visit?: Visit;
}

/** One execution of an instruction. The core may start it again, after a stop, a wait or a turn of its loop. */
interface Visit {
  readonly count: number;
  readonly pc: number;
  /** The address that follows, unless the instruction ends its block. */
  readonly next?: number;
  /** The address of the instruction before it in its block. */
  readonly previous?: number;
}

export interface Goal {
  address: number;
  /** It counts only once more instructions than this are complete. */
  after: number;
}

export class Hooks {
  hasReachedGoal = false;
  private readonly all = new Set<Hook>();
  // These are replaced and never changed, so a hook may add and remove hooks.
  private byKind: { [Kind in HookKind]?: Hook<Kind>[] } = {};
  private readonly byAddress = new Map<number, Hook<'block' | 'instruction'>[]>();
  private hasChanged = false;
  private checksEveryLoad = false;

  private goal?: Goal;
  private readonly visitsLeftOfGoals = new Map<number, number>();
  private visit?: Visit;
  private callVisit?: Visit;
  private resumed = { place: '', times: 0 };

  constructor(
    private readonly processor: Processor,
    private readonly system: System,
    private readonly translator: Translator,
  ) {}

  /** Returns a function that removes it. */
  add<Kind extends HookKind>(kind: Kind, callback: Callbacks[Kind], { from, to }: Span): () => void {
    const hook: Hook<Kind> = { kind, callback, from, to, isRemoved: false, visit: undefined };
    this.all.add(hook);
    this.noteChange();
    return () => {
      hook.isRemoved = true;
      if (this.all.delete(hook)) this.noteChange();
    };
  }

  /** Leaves the core alone, as it will be another machine's. */
  removeAll(): void {
    this.all.clear();
  }

  /** For a change to the memory map, after which a front end may no longer know a load to be in readable memory. */
  checkEveryLoad(): void {
    if (this.checksEveryLoad || this.system.memoryEnd === undefined) return;
    this.checksEveryLoad = true;
    this.noteChange();
  }

  setGoal(goal: Goal | undefined): void {
    const goals = this.visitsLeftOfGoals;
    this.goal = goal;
    this.hasReachedGoal = false;
    if (!goal) return;
    if (!goals.delete(goal.address)) this.hasChanged = true;
    goals.set(goal.address, IDLE_GOAL_VISITS);
    if (goals.size > MAX_IDLE_GOALS) goals.delete(goals.keys().next().value!);
  }

  get isAtGoal(): boolean {
    return this.goal?.address === this.processor.pc && this.processor.instructions > this.goal.after;
  }

  /** Call before each slice. */
  apply(): void {
    if (!this.hasChanged) return;
    this.hasChanged = false;
    const { core } = this.processor;
    const { layout } = this.system;
    const goals = [...this.visitsLeftOfGoals.keys()].map((from) => ({ from, to: from + 1 }));
    const data = (hooks: Span[]): Span[] => hooks.flatMap((span) => layout?.spansOf(span) ?? span);
    // Any hook on reads has that effect, even one beyond all memory.
    const unreadable = this.checksEveryLoad ? [{ from: 2 ** 32 - 1, to: 2 ** 32 }] : [];
    const changes = [
      setHookedRanges(core, Hooked.Code, [...goals, ...this.of('block'), ...this.of('instruction')]),
      setHookedRanges(core, Hooked.Read, [...data(this.of('read')), ...unreadable]),
      setHookedRanges(core, Hooked.Write, data(this.of('write'))),
    ];
    if (!changes.includes(true)) return;
    this.translator.stopSharing();
    core.exports.applyHooks();
  }

  /** Returns a function that brings back which hooks have been called for the instruction at the pc. */
  save(): () => void {
    const { visit, callVisit } = this;
    const called = [...this.all].filter((hook) => hook.visit && (hook.visit === visit || hook.visit === callVisit));
    const visits = called.map((hook) => hook.visit === visit);
    return () => {
      // Copies, for which no hook that came later has been called.
      this.visit = visit && { ...visit };
      this.callVisit = callVisit && { ...callVisit };
      this.resumed.times = 0;
      called.forEach((hook, index) => (hook.visit = visits[index] ? this.visit : this.callVisit));
    };
  }

  forgetVisits(): void {
    this.visit = this.callVisit = undefined;
  }

  serve(kind: Hooked, detail: number): void {
    if (kind === Hooked.Code) this.beforeInstruction(detail & ~ENDS_BLOCK, (detail & ENDS_BLOCK) !== 0);
    else this.beforeAccess(this.of(kind === Hooked.Read ? 'read' : 'write'), detail);
  }

  /** For the service at hand: whether a hook has served it. */
  answersCall(kind: number, address: number): boolean {
    const hooks = this.of('systemCall');
    const found = hooks.length > 0 ? this.system.systemCall(kind) : undefined;
    if (!found) return false;
    const count = this.processor.instructions;
    if (this.callVisit?.count !== count || this.callVisit.pc !== address) this.callVisit = { count, pc: address };
    const { number, name, args } = found;
    let isAnswered = false;
    const answer = (result?: bigint | number): void => {
      found.finish(result === undefined ? undefined : BigInt(result));
      isAnswered = true;
    };
    for (const hook of hooks) {
      if (hook.isRemoved || hook.visit === this.callVisit || isAnswered) continue;
      hook.callback({ address, number, name, args, answer });
      hook.visit = this.callVisit;
    }
    return isAnswered;
  }

  get hasFaultHooks(): boolean {
    return this.of('fault').length > 0;
  }

  /** For a fault of the instruction at the pc: whether a hook has asked to go on. */
  resumesFrom({ kind, message, address }: FaultCause): boolean {
    const { pc, instructions } = this.processor;
    const place = `${instructions} ${pc} ${address}`;
    this.resumed = { place, times: place === this.resumed.place ? this.resumed.times + 1 : 0 };
    if (this.resumed.times >= MAX_RESUMPTIONS) return false;
    let resumes = false;
    for (const hook of this.of('fault')) {
      if (!hook.isRemoved && !resumes) hook.callback({ kind, message, pc, address, resume: () => (resumes = true) });
    }
    return resumes;
  }

  private noteChange(): void {
    this.byKind = {};
    this.byAddress.clear();
    this.hasChanged = true;
    this.processor.stop();
  }

  private of<Kind extends HookKind>(kind: Kind): Hook<Kind>[] {
    const known = this.byKind as Record<Kind, Hook<Kind>[] | undefined>;
    return (known[kind] ??= [...this.all].filter((hook) => hook.kind === kind) as Hook<Kind>[]);
  }

  private at(pc: number): Hook<'block' | 'instruction'>[] {
    let hooks = this.byAddress.get(pc);
    if (!hooks) {
      hooks = [...this.of('block'), ...this.of('instruction')].filter(({ from, to }) => pc >= from && pc < to);
      this.byAddress.set(pc, hooks);
    }
    return hooks;
  }

  private beforeInstruction(size: number, endsBlock: boolean): void {
    const { processor } = this;
    const { pc } = processor;
    if (this.isAtGoal) {
      this.hasReachedGoal = true;
      return processor.stop();
    }
    const hooks = this.at(pc);
    if (hooks.length === 0) return this.passIdleGoal(pc);
    // Nothing could be fetched.
    if (size === 0) return;

    const visit = this.visitOf(pc, endsBlock ? undefined : pc + size);
    for (const hook of hooks) {
      if (hook.isRemoved || hook.visit === visit) continue;
      hook.visit = visit;
      const isInBlock = visit.previous !== undefined && visit.previous >= hook.from;
      if (hook.kind === 'instruction') hook.callback(pc, size);
      else if (!isInBlock) (hook.callback as Callbacks['block'])(pc);
      if (processor.pc !== pc) break;
    }
  }

  private visitOf(pc: number, next: number | undefined): Visit {
    const last = this.visit;
    const count = this.processor.instructions;
    if (last?.count === count && last.pc === pc) return last;
    const follows = last?.count === count - 1 && (last.next === pc || this.system.inDelaySlot === true);
    return (this.visit = { count, pc, next, previous: follows ? last.pc : undefined });
  }

  private passIdleGoal(pc: number): void {
    const left = this.visitsLeftOfGoals.get(pc);
    if (left === undefined || pc === this.goal?.address) return;
    if (left > 0) return void this.visitsLeftOfGoals.set(pc, left - 1);
    this.visitsLeftOfGoals.delete(pc);
    this.noteChange();
  }

  private beforeAccess(hooks: Hook<'read' | 'write'>[], engineAddress: number): void {
    const { processor, system } = this;
    const { core, pc } = processor;
    const address = system.layout ? system.layout.addressOf(engineAddress) : engineAddress;
    if (address === undefined) return;
    const size = core.word(HOOKED_SIZE);
    let value = core.view.getBigUint64(HOOKED_VALUE, true);
    if (size > 8) value |= core.view.getBigUint64(HOOKED_VALUE + 8, true) << 64n;
    for (const hook of hooks) {
      if (hook.isRemoved || address >= hook.to || address + size <= hook.from) continue;
      hook.callback({ address, size, value });
      if (processor.pc !== pc) break;
    }
  }
}
