// Breakpoints and watchpoints, as hooks. They stay hooked through a short replay, which spares the translations.

import { areSameBytes } from '../jit/bytes.js';
import { HotblockError } from '../machine/errors.js';
import type { Span } from '../machine/hooked-ranges.js';
import { toHex } from '../machine/integer-text.js';
import { hexBytes } from '../os/bytes.js';
import { addressOf, type Expression, type Expressions } from './expression.js';
import { mistake, orFailure } from './mistake.js';
import type { ProgramMap } from './program-map.js';
import type { Target } from './targets/target.js';
import type { Breakpoint, StopCause } from './views.js';

const MAX_BREAKPOINTS = 10_000;
const MAX_WATCHED_BYTES = 1 << 20;
const MAX_BYTES_SHOWN = 16;

export type Hit = Extract<StopCause, { id: number }>;

export interface WatchSettings {
  kind?: Exclude<Breakpoint['kind'], 'code'>;
  /** In bytes. By default a word, or less if another label is nearer. */
  length?: number;
  condition?: string;
}

type Value = bigint | Uint8Array | undefined;

interface Watch {
  read(): Value;
  /** Undefined for an expression, which any instruction may change. */
  span?: Span;
  last?: Value;
  /** The instruction that has touched the memory since the last look. */
  touchedAt?: number;
}

interface Point {
  view: Breakpoint;
  condition?: Expression;
  watch?: Watch;
  removers: (() => void)[];
}

export class Breakpoints {
  /** Told of each breakpoint in code that is reached. While there is none, nothing stops the machine. */
  listener?: (hit: Hit) => void;
  /** The machine has been stopped at a system call, which may have yet to end. */
  isInCall = false;
  private readonly points = new Map<number, Point>();
  private lastId = 0;
  private lastInstruction = 0;

  constructor(
    private readonly target: Target,
    private readonly map: ProgramMap,
    private readonly expressions: Expressions,
  ) {}

  get views(): Breakpoint[] {
    return [...this.points.values()].map(({ view }) => ({ ...view }));
  }

  get isAnyEnabled(): boolean {
    return [...this.points.values()].some(({ view }) => view.isEnabled);
  }

  isAt(address: number): boolean {
    return [...this.points.values()].some(({ view }) => view.places.some((place) => place.address === address));
  }

  addInCode(what: string, addresses: number[], condition?: string, isTemporary = false): Breakpoint {
    const places = addresses.map((address) => this.map.placeOf(address));
    return this.add({ kind: 'code', what, places, condition, isTemporary });
  }

  addWatch(what: string, { kind = 'change', length, condition }: WatchSettings): Breakpoint {
    const watch = this.watchOf(this.expressions.parse(what), length);
    if (!watch.span && kind !== 'change')
      throw mistake('only memory can be watched for reads: give a label or [ADDRESS]');
    watch.last = watch.read();
    return this.add({ kind, what, places: [], length, condition, isTemporary: false }, watch);
  }

  /** The next that is added gets this number. */
  numberFrom(id: number): void {
    this.lastId = Math.max(this.lastId, id - 1);
  }

  change(id: number, change: { condition?: string; isEnabled?: boolean }): Breakpoint {
    const point = this.find(id);
    if ('condition' in change) {
      point.condition = change.condition ? this.expressions.parse(change.condition) : undefined;
      point.view.condition = change.condition || undefined;
    }
    if (change.isEnabled !== undefined && change.isEnabled !== point.view.isEnabled) {
      point.removers = change.isEnabled ? this.hook(point) : this.unhook(point);
      point.view.isEnabled = change.isEnabled;
      if (point.watch) point.watch.last = point.watch.read();
    }
    return { ...point.view };
  }

  remove(id: number): void {
    this.unhook(this.find(id));
    this.points.delete(id);
  }

  /** Takes the hooks off code, until the function that it returns is called. Memory may not be there to hook again. */
  suspend(): () => void {
    const points = [...this.points.values()].filter(({ view, watch }) => view.isEnabled && !watch?.span);
    for (const point of points) point.removers = this.unhook(point);
    return () => {
      const isWanted = ({ view, removers }: Point): boolean =>
        view.isEnabled && removers.length === 0 && this.points.has(view.id);
      for (const point of points.filter(isWanted)) point.removers = this.hook(point);
    };
  }

  /** For a hit at which the program has stopped. */
  count(id: number): void {
    const view = this.points.get(id)?.view;
    if (view) view.hits++;
    if (view?.isTemporary) this.remove(id);
  }

  /** After a leap in time, or an edit: what watchpoints find now is no change. */
  resetWatches(): void {
    this.lastInstruction = this.target.pc;
    for (const { watch } of this.points.values())
      if (watch) Object.assign(watch, { last: watch.read(), touchedAt: undefined });
  }

  /** Call whenever the machine has stopped. */
  checkWatches(): Hit | undefined {
    let hit: Hit | undefined;
    this.isInCall = false;
    for (const point of this.points.values()) {
      const { watch, view } = point;
      if (!watch || !view.isEnabled) continue;
      const { last, touchedAt } = watch;
      const value = watch.read();
      Object.assign(watch, { last: value, touchedAt: undefined });
      const isHit =
        (view.kind !== 'change' && touchedAt !== undefined) || (view.kind !== 'read' && !isSame(last, value));
      if (hit || !isHit || this.test(point) === false) continue;
      const by = this.map.placeOf(touchedAt ?? this.lastInstruction);
      hit = { reason: 'watchpoint', id: view.id, before: this.format(last), after: this.format(value), by };
    }
    this.lastInstruction = this.target.pc;
    return hit;
  }

  private add(view: Omit<Breakpoint, 'id' | 'isEnabled' | 'hits'>, watch?: Watch): Breakpoint {
    if (this.points.size >= MAX_BREAKPOINTS) throw mistake(`there may be ${MAX_BREAKPOINTS} breakpoints at most`);
    const condition = view.condition ? this.expressions.parse(view.condition) : undefined;
    const point: Point = {
      view: { ...view, id: this.lastId + 1, isEnabled: true, hits: 0 },
      condition,
      watch,
      removers: [],
    };
    point.removers = this.hook(point);
    this.points.set(++this.lastId, point);
    return { ...point.view };
  }

  private find(id: number): Point {
    const point = this.points.get(id);
    if (point) return point;
    const ids = [...this.points.keys()].slice(0, 20);
    throw mistake(`there is no breakpoint ${id}${ids.length > 0 ? `; the numbers in use are ${ids.join(', ')}` : ''}`);
  }

  private watchOf(expression: Expression, length?: number): Watch {
    const { target } = this;
    const { memory, isConstant, value } = expression;
    if (!memory && !isConstant && length === undefined) return { read: () => unlessFailing(value) };
    const from = addressOf(memory?.address ?? expression);
    const size = length ?? memory?.size ?? Math.min(target.wordBytes, this.map.roomAt(from) * target.unitBytes);
    if (!(size >= 1 && size <= MAX_WATCHED_BYTES)) throw mistake(`a watchpoint covers 1 to ${MAX_WATCHED_BYTES} bytes`);
    return { read: () => unlessFailing(() => target.read(from, size)), span: { from, to: from + size } };
  }

  private hook(point: Point): (() => void)[] {
    const { machine } = this.target;
    const { view, watch } = point;
    if (!watch) return view.places.map(({ address }) => this.target.onArrival(address, () => this.reach(point)));
    if (!watch.span) {
      const look = (address: number): void => {
        if (!this.listener) return;
        if (isSame(watch.last, watch.read())) this.lastInstruction = address;
        else machine.stop();
      };
      return [machine.onInstruction(look)];
    }
    const touch = (): void => {
      if (!this.listener) return;
      watch.touchedAt = this.target.pc;
      machine.stop();
    };
    const removers = this.target
      .hookedSpans(watch.span)
      .flatMap((span) => [
        ...(view.kind === 'read' ? [] : [machine.onWrite(touch, span)]),
        ...(view.kind === 'change' ? [] : [machine.onRead(touch, span)]),
      ]);
    // What a system call writes calls no hook, so the memory is looked at after each.
    const lookAfterCall = ({ address }: { address: number }): void => {
      this.lastInstruction = address;
      this.isInCall = this.listener !== undefined;
      if (this.isInCall) machine.stop();
    };
    return view.kind === 'read' ? removers : [...removers, machine.onSystemCall(lookAfterCall)];
  }

  private unhook({ removers }: Point): [] {
    for (const remove of removers) remove();
    return [];
  }

  private reach(point: Point): void {
    const outcome = this.listener && this.test(point);
    if (outcome)
      this.listener!({ reason: 'breakpoint', id: point.view.id, ...(outcome !== true && { problem: outcome }) });
  }

  /** A condition that cannot be evaluated holds, and gives the reason. */
  private test({ condition }: Point): boolean | string {
    const value = condition && orFailure(condition.value);
    return value instanceof HotblockError ? value.message : value !== 0n;
  }

  private format(value: Value): string {
    if (value === undefined) return 'nothing';
    if (typeof value === 'bigint') return String(value);
    if (![1, 2, 4, 8].includes(value.length)) {
      return hexBytes(value.subarray(0, MAX_BYTES_SHOWN)) + (value.length > MAX_BYTES_SHOWN ? ' ...' : '');
    }
    const integer = this.target.integerOf(value);
    const signed = value.length >= 4 ? BigInt.asIntN(8 * value.length, integer) : integer;
    return integer < 10n ? String(integer) : `${signed} (${toHex(integer)})`;
  }
}

function unlessFailing<Result>(read: () => Result): Result | undefined {
  const value = orFailure(read);
  return value instanceof HotblockError ? undefined : value;
}

function isSame(a: Value, b: Value): boolean {
  return a instanceof Uint8Array && b instanceof Uint8Array ? areSameBytes(a, b) : a === b;
}
