import { Builder } from '../ir/builder';

/** All that the engine knows of a machine. */
export abstract class Guest {
  /** Lowers the instruction at `ir.pc`, in `ir.context`. The ops may depend on nothing else but its bytes and SETTINGS. */
  abstract lower(ir: Builder): void;

  /** Runs an Op.Helper. */
  abstract helper(id: u32, a: u64, b: u64): u64;

  /** NaNs are passed as the bits of a double. A float's has its fraction in the top bits. */
  abstract isSignalingNan(bits: u64): bool;

  /** The NaN that an operation on a and b gives. If neither is a NaN, the operation was invalid. */
  abstract nanResult(a: u64, b: u64): u64;

  /** What a NaN, or a value out of range, converts to. */
  abstract invalidInteger(is64Bits: bool): u64;
}

export let guest = changetype<Guest>(0);

export function useGuest(chosen: Guest): void {
  guest = chosen;
}
