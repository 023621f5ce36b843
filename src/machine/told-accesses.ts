import type { MemoryAccess } from './events.js';

/** More than one try of any instruction makes: `fxsave` has the most. */
const MAX_REMEMBERED = 128;

interface Told extends MemoryAccess {
  /** All of the access's kind, at the time. */
  hooks: readonly object[];
}

/** An instruction that a fault or a wait cuts short makes its first accesses again. Hooks are told of each only once. */
export class ToldAccesses {
  private count = NaN;
  private pc = NaN;
  private told: Told[] = [];
  /** Those of earlier tries that this one has yet to repeat. */
  private repeats: Told[] = [];

  /** Returns the hooks that know of it already. */
  tell(count: number, pc: number, access: Told): Told['hooks'] | undefined {
    if (count !== this.count || pc !== this.pc) {
      [this.count, this.pc, this.told] = [count, pc, [access]];
      if (this.repeats.length > 0) this.repeats = [];
      return undefined;
    }
    if (this.told.push(access) > MAX_REMEMBERED) this.told.shift();
    const index = this.repeats.findIndex(
      ({ address, size, value, hooks }) =>
        address === access.address &&
        size === access.size &&
        value === access.value &&
        hooks.some((hook) => access.hooks.includes(hook)),
    );
    return index < 0 ? undefined : this.repeats.splice(index, 1)[0].hooks;
  }

  noteRetry(): void {
    if (this.told.length > 0)
      [this.repeats, this.told] = [[...this.told, ...this.repeats].slice(0, MAX_REMEMBERED), []];
  }

  forget(): void {
    this.count = NaN;
  }
}
