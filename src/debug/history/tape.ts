/**
 * When something came from outside. The count alone would not do: a guest that waits asks again and again at one count,
 * and gets different answers. Waits are counted from the start of the run.
 */
export interface Moment {
  readonly waits: number;
  readonly instructions: number;
}

export interface Entry extends Moment {
  readonly bytes?: Uint8Array;
}

/** What the recorded parts of the world know of the machine. */
export interface Head extends Moment {
  /** `outside` is between runs, when the debugger looks around. `snapshot` is while one is taken or restored. */
  readonly mode: 'live' | 'replay' | 'outside' | 'snapshot';
}

/** A part of the world whose past can be played again. */
export interface Recorded {
  readonly bytes: number;
  mark(): Mark;
  /** What lies ahead of the present will not happen. */
  dropFuture(): void;
}

export interface Mark {
  restore(): void;
  /** Nothing earlier will be restored. */
  dropPast(): void;
}

/** About what V8 takes for an entry and its fields. */
const ENTRY_BYTES = 160;

const weightOf = (entry: Entry): number => ENTRY_BYTES + (entry.bytes?.length ?? 0);

export function momentOf({ waits, instructions }: Moment): Moment {
  return { waits, instructions };
}

export function isAfter(a: Moment, b: Moment): boolean {
  return a.waits === b.waits ? a.instructions > b.instructions : a.waits > b.waits;
}

/** Entries in the order of their moments, and a position among them. */
export class Tape<Kind extends Entry> implements Recorded {
  bytes = 0;
  private readonly entries: Kind[] = [];
  private dropped = 0;
  private position = 0;

  get isAtEnd(): boolean {
    return this.position === this.dropped + this.entries.length;
  }

  peek(ahead = 0): Kind | undefined {
    return this.entries[this.position - this.dropped + ahead];
  }

  skip(count = 1): void {
    this.position += count;
  }

  /** The next entry, if its moment has come. */
  takeDue(now: Moment): Kind | undefined {
    const entry = this.peek();
    if (!entry || isAfter(entry, now)) return undefined;
    this.position++;
    return entry;
  }

  /** Moves past it. */
  record(entry: Kind): Kind {
    this.position = this.dropped + this.entries.push(entry);
    this.bytes += weightOf(entry);
    return entry;
  }

  /** `more` restores what else belongs to this position. */
  mark(more?: () => void): Mark {
    const { position } = this;
    return {
      restore: () => {
        this.position = position;
        more?.();
      },
      dropPast: () => {
        this.forget(this.entries.splice(0, position - this.dropped));
        this.dropped = position;
      },
    };
  }

  dropFuture(): Kind[] {
    return this.forget(this.entries.splice(this.position - this.dropped));
  }

  private forget(entries: Kind[]): Kind[] {
    for (const entry of entries) this.bytes -= weightOf(entry);
    return entries;
  }
}
