// Calls the embedder's hooks for what a core reports. assembly/engine/hooks.ts is the other half.

import { ENDS_BLOCK, Hooked } from '../../assembly/layout.js';
import type { Translator } from '../jit/translator.js';
import type { Fault, MemoryAccess, SystemCall } from './events.js';
import type { FaultCause, System } from './guest.js';
import { setHookedRanges, type Span } from './hooked-ranges.js';
import type { Processor } from './processor.js';
import { ToldAccesses } from './told-accesses.js';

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
  /** The id of the last for which it was called. */
  visit: number;
}

type CodeHook = Hook<'block' | 'instruction'>;

/**
 * One execution of an instruction. The core may start it again, after a stop, a wait or a turn of its loop.
 * One object serves for all, since making one takes as long as the rest of a hook's call.
 */
class Visit {
  id = 0;
  count = NaN;
  pc = NaN;
  /** The address that follows, or NaN if the instruction ends its block. */
  next = NaN;
  /** The address of the instruction before it in its block, or NaN. */
  previous = NaN;
}

/** Addresses that all have the same hooks. */
interface Stretch extends Span {
  readonly hooks: CodeHook[];
}

const NOWHERE: Stretch = { from: 0, to: 0, hooks: [] };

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
  private readonly byAddress = new Map<number, Stretch>();
  private stretch = NOWHERE;
  private hasChanged = false;
  private checksEveryLoad = false;

  private goal?: Goal;
  private readonly visitsLeftOfGoals = new Map<number, number>();
  private readonly visit = new Visit();
  private readonly callVisit = new Visit();
  private lastVisitId = 0;
  private readonly told = new ToldAccesses();
  private resumed = { place: '', times: 0 };

  constructor(
    private readonly processor: Processor,
    private readonly system: System,
    private readonly translator: Translator,
  ) {}

  /** Returns a function that removes it. */
  add<Kind extends HookKind>(kind: Kind, callback: Callbacks[Kind], { from, to }: Span): () => void {
    const hook: Hook<Kind> = { kind, callback, from, to, isRemoved: false, visit: -1 };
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
    return (
      this.goal !== undefined &&
      this.goal.address === this.processor.pc &&
      this.processor.instructions > this.goal.after
    );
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
    const saved = [this.visit, this.callVisit].map((visit) => ({
      visit,
      fields: { ...visit },
      called: [...this.all].filter((hook) => hook.visit === visit.id),
    }));
    return () => {
      this.resumed.times = 0;
      this.told.forget();
      for (const { visit, fields, called } of saved) {
        // With a new id, for which no hook that came later has been called.
        Object.assign(visit, fields, { id: ++this.lastVisitId });
        for (const hook of called) hook.visit = visit.id;
      }
    };
  }

  forgetVisits(): void {
    this.visit.count = this.callVisit.count = NaN;
    this.told.forget();
  }

  /** The instruction at the pc has been backed out of, and may be tried again. */
  noteRetry(): void {
    this.told.noteRetry();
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
    const { callVisit } = this;
    if (callVisit.count !== count || callVisit.pc !== address)
      Object.assign(callVisit, { id: ++this.lastVisitId, count, pc: address });
    const { number, name, args } = found;
    let isAnswered = false;
    const answer = (result?: bigint | number): void => {
      found.finish(result === undefined ? undefined : BigInt(result));
      isAnswered = true;
    };
    for (const hook of hooks) {
      if (hook.isRemoved || hook.visit === callVisit.id || isAnswered) continue;
      hook.callback({ address, number, name, args, answer });
      hook.visit = callVisit.id;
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
    this.stretch = NOWHERE;
    this.hasChanged = true;
    this.processor.stop();
  }

  private of<Kind extends HookKind>(kind: Kind): Hook<Kind>[] {
    const known = this.byKind as Record<Kind, Hook<Kind>[] | undefined>;
    return (known[kind] ??= [...this.all].filter((hook) => hook.kind === kind) as Hook<Kind>[]);
  }

  private at(pc: number): CodeHook[] {
    if (pc < this.stretch.from || pc >= this.stretch.to) {
      this.stretch = this.byAddress.get(pc) ?? this.byAddress.set(pc, this.stretchAround(pc)).get(pc)!;
    }
    return this.stretch.hooks;
  }

  private stretchAround(pc: number): Stretch {
    const all = [...this.of('block'), ...this.of('instruction')];
    const bounds = all.flatMap(({ from, to }) => [from, to]);
    return {
      from: bounds.reduce((nearest, bound) => (bound <= pc ? Math.max(nearest, bound) : nearest), 0),
      to: bounds.reduce((nearest, bound) => (bound > pc ? Math.min(nearest, bound) : nearest), Infinity),
      hooks: all.filter(({ from, to }) => pc >= from && pc < to),
    };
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

    const { id, previous } = this.visitOf(pc, endsBlock ? NaN : pc + size);
    for (let index = 0; index < hooks.length; index++) {
      const hook = hooks[index];
      if (hook.isRemoved || hook.visit === id) continue;
      hook.visit = id;
      if (hook.kind === 'instruction') hook.callback(pc, size);
      else if (!(previous >= hook.from)) (hook.callback as Callbacks['block'])(pc);
      if (processor.pc !== pc) break;
    }
  }

  private visitOf(pc: number, next: number): Visit {
    const { visit } = this;
    const count = this.processor.instructions;
    if (visit.count === count && visit.pc === pc) return visit;
    const follows = visit.count === count - 1 && (visit.next === pc || this.system.inDelaySlot === true);
    visit.previous = follows ? visit.pc : NaN;
    visit.id = ++this.lastVisitId;
    visit.count = count;
    visit.pc = pc;
    visit.next = next;
    return visit;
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
    const { pc } = processor;
    const address = system.layout ? system.layout.addressOf(engineAddress) : engineAddress;
    if (address === undefined) return;
    const { size, value } = processor.hookedAccess;
    const earlier = this.told.tell(processor.instructions, pc, { address, size, value, hooks });
    for (const hook of hooks) {
      if (earlier?.includes(hook)) continue;
      if (hook.isRemoved || address >= hook.to || address + size <= hook.from) continue;
      hook.callback({ address, size, value });
      if (processor.pc !== pc) break;
    }
  }
}
