import { Guest, useGuest } from '../../engine/guest';
import { Builder } from '../../ir/builder';
import { lowerInstruction } from './control-flow';
import { readFloatControl, writeFloatControl } from './float-control';
import { has, isSimulator } from './settings';
import { Helper, Setting } from './state';

export * from '../../engine/exports';

const TOP_FRACTION_BIT: u64 = 1 << 51;
/** Before release 5, a NaN is quiet if its top fraction bit is clear. */
const DEFAULT_NAN: u64 = 0x7ff7_ffff_ffff_ffff;
/** The simulators compute on their host, and this is what x86 gives. */
const HOST_DEFAULT_NAN: u64 = 0xfff8_0000_0000_0000;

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
    if (!isSimulator()) return DEFAULT_NAN;
    if (isNaN(reinterpret<f64>(a))) return a | TOP_FRACTION_BIT;
    return isNaN(reinterpret<f64>(b)) ? b | TOP_FRACTION_BIT : HOST_DEFAULT_NAN;
  }

  invalidInteger(is64Bits: bool): u64 {
    if (has(Setting.Spim)) return 0x8000_0000;
    return is64Bits ? u64(i64.MAX_VALUE) : u64(i32.MAX_VALUE);
  }
}

useGuest(new Mips());
