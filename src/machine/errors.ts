/** A place in a program's source. Lines and columns count from 1. */
export interface SourcePlace {
  file?: string;
  line?: number;
  column?: number;
}

/** An error with a stable `kind` in kebab case, and a message for the user. */
export class HotblockError extends Error {
  constructor(
    readonly kind: string,
    message: string,
  ) {
    super(message);
    this.name = new.target.name;
  }
}

/** The program, or a setting for it, was refused before its first instruction. */
export class RejectedError extends HotblockError {
  constructor(
    kind: string,
    message: string,
    readonly place: SourcePlace = {},
  ) {
    super(kind, message);
  }
}

/** An error that the guest does not handle. The machine adds where it happened. */
export class GuestFault extends HotblockError {
  constructor(
    kind: string,
    message: string,
    /** The signal that would end a Linux process. */
    readonly signal?: number,
  ) {
    super(kind, message);
  }
}

/** The guest used up one of its limits. The kind is the limit's name. */
export class LimitReached extends HotblockError {
  constructor(kind: 'instructions' | 'timeMs' | 'memoryBytes' | 'outputBytes', message: string) {
    super(kind, message);
  }
}

/** The host tried to reach guest memory that is unmapped, or that lacks the right. */
export class AccessError extends HotblockError {
  constructor(
    readonly address: number,
    readonly access: 'read' | 'write',
  ) {
    super('bad-address', `cannot ${access} address ${hex32(address)}`);
  }
}

/**
 * Thrown by a system call that cannot go on yet, before it has changed anything.
 * The machine waits for `until` and then runs the instruction again.
 */
export class Blocked extends Error {
  constructor(readonly until: Promise<unknown>) {
    super('the guest is waiting');
  }
}

/** `what` is state that no snapshot holds. */
export function cannotSnapshot(what: string): HotblockError {
  return new HotblockError('cannot-snapshot', `cannot take a snapshot while ${what}`);
}

export function hex32(value: number): string {
  return `0x${(value >>> 0).toString(16).padStart(8, '0')}`;
}
