export const ANY_BIT = -1;

export interface FutexWaiter {
  address: number;
  readonly bits: number;
  isWoken: boolean;
}

/** Who waits at which address, first come first woken. */
export class Futexes {
  private readonly waiters = new Set<FutexWaiter>();

  add(address: number, bits: number): FutexWaiter {
    const waiter = { address, bits, isWoken: false };
    this.waiters.add(waiter);
    return waiter;
  }

  /** -1 once it has left the queue. */
  turnOf(waiter: FutexWaiter): number {
    return [...this.waiters].indexOf(waiter);
  }

  clear(): void {
    this.waiters.clear();
  }

  remove(waiter: FutexWaiter): void {
    this.waiters.delete(waiter);
  }

  /** Returns how many were woken. */
  wake(address: number, count: number, bits = ANY_BIT): number {
    const woken = this.first(address, count, bits);
    for (const waiter of woken) {
      waiter.isWoken = true;
      this.waiters.delete(waiter);
    }
    return woken.length;
  }

  /** Returns how many were moved. */
  move(from: number, count: number, to: number): number {
    const moved = this.first(from, count, ANY_BIT);
    for (const waiter of moved) waiter.address = to;
    return moved.length;
  }

  private first(address: number, count: number, bits: number): FutexWaiter[] {
    const found = [];
    for (const waiter of this.waiters) {
      if (found.length >= count) break;
      if (waiter.address === address && waiter.bits & bits) found.push(waiter);
    }
    return found;
  }
}
