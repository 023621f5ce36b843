import { Builder } from '../ir/builder';
import { ENTRY_TABLE } from '../layout';

export const TOP_FRACTION_BIT: u64 = 1 << 51;

/** All that the engine knows of a machine. */
export abstract class Guest {
  /**
   * Lowers the instruction at `ir.pc`, in `ir.context`. The ops may depend on nothing else but SETTINGS, the instruction's
   * bytes, and those given to `ir.dependOn`.
   */
  abstract lower(ir: Builder): void;

  /** Runs an Op.Helper, an Op.PureHelper or an Op.FallbackIf. */
  abstract helper(id: u32, a: u64, b: u64): u64;

  /**
   * With paging: walks the tables for an Op.Translate, giving each entry that it reads to `watchTableEntry`.
   * Returns the physical address, or minus the trap to raise.
   */
  translate(address: u64, _kind: u32): i64 {
    return i64(address);
  }

  /** Whether the contexts of the blocks decoded so far will mean the same when the program is run again. */
  codeCanOutlastRun(): bool {
    return true;
  }

  /** Called when a reset has dropped all blocks, for what the front end keeps about their contexts. */
  forgetContexts(): void {}

  /** Whether an access that nothing answers reads ones and writes nothing, instead of trapping. */
  hasOpenBus(): bool {
    return false;
  }

  // The rest is what IEEE 754 leaves to the machine, with x86's answers as the defaults.

  /** NaNs are passed as the bits of a double. A float's has its fraction in the top bits. */
  isSignalingNan(bits: u64): bool {
    return (bits & TOP_FRACTION_BIT) == 0;
  }

  /** The NaN that an operation on a and b gives. If neither is a NaN, the operation was invalid. */
  nanResult(a: u64, b: u64): u64 {
    if (isNaN(reinterpret<f64>(a))) return a | TOP_FRACTION_BIT;
    return isNaN(reinterpret<f64>(b)) ? b | TOP_FRACTION_BIT : 0xfff8_0000_0000_0000;
  }

  /** What a NaN, or a value out of range, converts to. */
  invalidInteger(is64Bits: bool): u64 {
    return is64Bits ? 0x8000_0000_0000_0000 : 0x8000_0000;
  }
}

export let guest = changetype<Guest>(0);

/** Call it last. A core allocates only as it starts, and its heap must end before the engine's tables begin. */
export function useGuest(chosen: Guest): void {
  assert(<u32>heap.alloc(1) < ENTRY_TABLE);
  guest = chosen;
}
