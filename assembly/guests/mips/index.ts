import { Guest, TOP_FRACTION_BIT, useGuest } from '../../engine/guest';
import { Builder } from '../../ir/builder';
import { lowerInstruction } from './control-flow';
import { readFloatControl, writeFloatControl } from './float-control';
import { has, isSimulator } from './settings';
import { Helper, Setting } from './state';

export * from '../../engine/exports';

/** Before release 5, a NaN is quiet if its top fraction bit is clear. */
const DEFAULT_NAN: u64 = 0x7ff7_ffff_ffff_ffff;

class Mips extends Guest {
  lower(ir: Builder): void {
    lowerInstruction(ir);
  }

  helper(id: u32, a: u64, b: u64): u64 {
    return id == Helper.ReadFloatControl ? u64(readFloatControl(u32(a))) : u64(writeFloatControl(u32(a), u32(b)));
  }

  isSignalingNan(bits: u64): bool {
    return (bits & TOP_FRACTION_BIT) != 0;
  }

  nanResult(a: u64, b: u64): u64 {
    // The simulators compute on their host.
    return isSimulator() ? super.nanResult(a, b) : DEFAULT_NAN;
  }

  invalidInteger(is64Bits: bool): u64 {
    if (has(Setting.Spim)) return super.invalidInteger(is64Bits);
    return is64Bits ? u64(i64.MAX_VALUE) : u64(i32.MAX_VALUE);
  }
}

useGuest(new Mips());
