import { Guest, useGuest } from '../../engine/guest';
import { Builder } from '../../ir/builder';
import { REGISTERS } from '../../layout';
import { computeFlags } from './flags';
import { floatFunction } from './float-functions';
import { lowerInstruction } from './lower';
import { Operation } from './opcodes';
import { FAULT_VALUE, Helper } from './state';

export * from '../../engine/exports';

class AssEmbly extends Guest {
  lower(ir: Builder): void {
    lowerInstruction(ir);
  }

  helper(id: u32, a: u64, b: u64): u64 {
    if (id >= u32(Helper.FirstOfFloat)) return floatFunction(Operation.FLPT_ADD + id - Helper.FirstOfFloat, a, b);
    if (id == Helper.ReadFlags) return computeFlags();
    if (id == Helper.ReverseBytes) return bswap(a);
    store<u64>(REGISTERS + FAULT_VALUE, a);
    return id;
  }
}

useGuest(new AssEmbly());
