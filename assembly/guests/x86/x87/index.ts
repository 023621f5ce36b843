import { ir } from '../builder';
import { Instruction } from '../decode/instruction';
import { X86Trap } from '../state';

export function lowerX87(_insn: Instruction): void {
  ir.trap(X86Trap.InvalidOpcode);
}

export function x87Helper(_id: u32, _a: u64, _b: u64): u64 {
  return 0;
}
