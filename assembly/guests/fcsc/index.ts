import { Guest, useGuest } from '../../engine/guest';
import { Builder } from '../../ir/builder';
import { branch, execute } from './execute';
import { Helper } from './fallback';
import { Reg } from './instruction-set';
import { lowerInstruction } from './lower';
import { turnIsOver } from './numbers/effort';
import * as power from './numbers/power';
import { slot } from './numbers/slots';
import { adoptSlot, numberIn } from './registers';
import { FcscTrap } from './state';

export * from '../../engine/exports';

// For the instructions that the host completes. src/guests/fcsc/register-file.ts declares them.
export { continueChain, startChain, startCoprocessor } from './coprocessor';
export { complete, execute } from './execute';
export { startTurn } from './numbers/effort';
export { adoptSlot } from './registers';

export function usePowerModulus(): i32 {
  return power.usePowerModulus(numberIn(Reg.Accumulator));
}

export function startPower(): void {
  power.startPower(numberIn(Reg.Base), numberIn(Reg.Exponent));
}

export function continuePower(): bool {
  if (!power.continuePower(slot(Reg.Accumulator))) return false;
  adoptSlot(Reg.Accumulator);
  return true;
}

class Fcsc extends Guest {
  lower(ir: Builder): void {
    lowerInstruction(ir);
  }

  helper(id: u32, operand: u64, _unused: u64): u64 {
    if (id == Helper.Execute) return turnIsOver() ? FcscTrap.Yield : execute(u32(operand));
    branch(u32(operand), u32(operand >> 32));
    return 0;
  }
}

useGuest(new Fcsc());
