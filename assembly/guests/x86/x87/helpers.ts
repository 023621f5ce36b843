import { Float } from '../../../ir/ops';
import { EVENT_ADDRESS, Trap } from '../../../layout';
import { isPc } from '../builder';
import { PcTrap } from '../pc/state';
import { Helper, X87_STATUS } from '../state';
import { initialize, restoreEnvironment, saveEnvironment } from './environment';
import { prepareStore } from './execute';
import { restoreAllButXmm, saveAllButXmm } from './float-image';
import { X87 } from './forms';
import { LAST_INSTRUCTION, NEXT_STATUS } from './scratch';
import { executeQuickly } from './short-paths';
import { Status, pendingExceptions } from './status';

/** These follow the mnemonics, each of which numbers its own helper. */
export enum Step {
  PrepareStore = X87.Obsolete + 1,
  /** Takes the instruction's address. */
  AbandonStore,
  RaisePending,
}

export function helperOf(step: i32): u32 {
  return Helper.FirstOfX87 + step;
}

export function x87Helper(id: u32, a: u64, b: u64): u64 {
  const step: i32 = id - Helper.FirstOfX87;
  if (step < X87.Wait) return inline.always(executeQuickly(step, a, u32(b)));
  if (step == Step.PrepareStore) return u64(prepareStore(u32(b), a != 0));
  return runControl(step, u32(a));
}

function runControl(step: i32, operand: u32): u32 {
  switch (step) {
    case X87.Fninit:
      initialize();
      break;
    case X87.Fldenv:
    case X87.Frstor:
      restoreEnvironment(operand, step == X87.Frstor);
      break;
    case X87.Fnstenv:
    case X87.Fnsave:
      saveEnvironment(operand, step == X87.Fnsave);
      break;
    case X87.Fxsave:
      saveAllButXmm();
      break;
    case X87.Fxrstor:
      restoreAllButXmm();
      break;
    case Step.AbandonStore:
      store<u32>(X87_STATUS, load<u32>(NEXT_STATUS));
      store<u32>(LAST_INSTRUCTION, operand);
      return isPc() ? PcTrap.Finished : 0;
    default:
      store<u32>(EVENT_ADDRESS, asEngineFlags(pendingExceptions()));
      return isPc() ? PcTrap.X87Error : Trap.Float;
  }
  return 0;
}

/** A denormal operand counts as an underflow, as it does for Linux. */
function asEngineFlags(exceptions: u32): u32 {
  return (
    (exceptions & Status.Invalid ? Float.Invalid : 0) |
    (exceptions & Status.DivisionByZero ? Float.DivisionByZero : 0) |
    (exceptions & Status.Overflow ? Float.Overflow : 0) |
    (exceptions & (Status.Underflow | Status.Denormal) ? Float.Underflow : 0) |
    (exceptions & Status.Inexact ? Float.Inexact : 0)
  );
}
