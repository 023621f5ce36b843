// What becomes of a trap: an exception for a handler, or the end of the run.

import { BRANCH_TARGET, Context, FPR, LAST_JUMP, MipsTrap } from '../../guests/mips/state';
import { CONTEXT, EVENT_ADDRESS, PC, Trap } from '../../layout';
import { Output } from '../console';
import { Bytes, itemOf, lengthOf } from '../data';
import { Gpr, WORD, describeTrap, gpr, instructionAt, isInDelaySlot, setGpr, skipInstruction } from '../mips-cpu';
import { describeRefusal, endReport, fault, finish, report, stop } from '../report';
import { enterHandler } from './coprocessor0';
import { BREAK_LIMIT, DATA, KERNEL_DATA, KERNEL_TEXT, STACK_START, TEXT, TEXT_END } from './machine';
import { DATA_BUS, EXCEPTIONS, EXCEPTION_VECTOR, INSTRUCTION_BUS, LOAD_ADDRESS, STORE_ADDRESS } from './machine';
import { HAS_DEFAULT_HANDLER, HAS_OWN_HANDLER, UNDEFINED_LABELS } from './machine';

const STACK_REACH: u32 = 1 << 20;

// Primary opcodes. Those from the first load up have a base and an offset, and a store's has bit 3 set.
const FIRST_LOAD: u32 = 0x20;
const STORE_BIT: u32 = 0x08;
const LWC1: u32 = 0x31;
const LDC1: u32 = 0x35;

function canRaise(): bool {
  return (HAS_OWN_HANDLER || HAS_DEFAULT_HANDLER) && load<u32>(PC) != EXCEPTION_VECTOR;
}

function isTransfer(word: u32): bool {
  const opcode = word >> 26;
  if (opcode == 0) return (word & 0x3e) == 8;
  // Of opcode 1, those with bit 3 of rt are traps. Coprocessor 1's branches have an rs of 8.
  if (opcode == 1) return (word & (0xc << 16)) == 0;
  return opcode < 8 || opcode >> 2 == 5 || word >> 21 == 0x228;
}

function describeAccess(message: Output, isRefused: bool, stores: bool, address: u32): Output {
  if (!isRefused) return message.text('unaligned access to ').hex(address);
  return describeRefusal(message, stores ? 'store to' : 'load from', address, stores ? 'writable' : 'readable');
}

function isStackOverflow(address: u32): bool {
  const followsPointer = u64(abs(i64(address) - i64(gpr(Gpr.Sp)))) < STACK_REACH && gpr(Gpr.Sp) > BREAK_LIMIT;
  return address < STACK_START && (STACK_START - address < STACK_REACH || followsPointer);
}

function failAccess(trap: Trap): void {
  const word = instructionAt(load<u32>(PC));
  const opcode = word >> 26;
  const rt = (word >> 16) & 31;
  // The engine sees `swl` and `swr` as a load of the aligned word, followed by a store.
  const hasOffset = opcode >= FIRST_LOAD;
  const address = hasOffset ? gpr((word >> 21) & 31) + i32(i16(word)) : load<u32>(EVENT_ADDRESS);
  const stores = hasOffset ? (opcode & STORE_BIT) != 0 : trap == Trap.UnalignedStore || trap == Trap.RefusedStore;
  const isRefused = trap >= Trap.RefusedLoad;
  if (isRefused && isStackOverflow(address)) stop(fault().text('stack overflow: is there endless recursion?'));
  if (!canRaise()) stop(describeAccess(fault(), isRefused, stores, address));
  enterHandler(isRefused ? DATA_BUS : stores ? STORE_ADDRESS : LOAD_ADDRESS, address);
  if (stores || !hasOffset) return;
  if (opcode != LWC1 && opcode != LDC1) setGpr(rt, 0);
  else memory.fill(FPR + rt * WORD, 0, opcode == LDC1 ? 2 * WORD : WORD);
}

function failFetch(trap: i32): void {
  const pc = load<u32>(PC);
  if (pc == TEXT_END && trap != MipsTrap.UnalignedFetch) {
    if (isInDelaySlot()) return skipInstruction();
    endReport(report('warning').text('missing exit: the program ran past its last instruction'));
    finish(0);
  }
  // The default handler would go on at the next word, so there must be code.
  const isInText = (pc >= TEXT && pc < DATA) || (pc >= KERNEL_TEXT && pc < KERNEL_DATA);
  if (!canRaise() || !(isInText ? trap == MipsTrap.UnalignedFetch : HAS_OWN_HANDLER)) stop(describeTrap(fault(), trap));
  enterHandler(INSTRUCTION_BUS, pc);
}

export function handleTrap(trap: i32): void {
  const pc = load<u32>(PC);
  if (trap <= Trap.RefusedStore) return failAccess(trap);
  if (trap == Trap.RefusedFetch || trap == MipsTrap.UnalignedFetch || trap == MipsTrap.NoInstruction)
    return failFetch(trap);
  if (trap == MipsTrap.IgnoredDivision) return skipInstruction();
  if (trap == MipsTrap.Reserved) {
    for (let index: u32 = 0; index < lengthOf(UNDEFINED_LABELS); index += 2) {
      if (itemOf<u32>(UNDEFINED_LABELS, index) == pc)
        stop(
          fault()
            .text('the label ')
            .bytes(itemOf<Bytes>(UNDEFINED_LABELS, index + 1))
            .text(' is not defined'),
        );
    }
    if (isInDelaySlot() && isTransfer(instructionAt(pc))) {
      // Of two branches in a row the first wins, and has no slot unless it is taken.
      const isTaken = load<u32>(BRANCH_TARGET) != pc + WORD || load<u32>(LAST_JUMP) == pc - WORD;
      return isTaken ? skipInstruction() : store<u32>(CONTEXT, load<u32>(CONTEXT) & ~Context.DelaySlot);
    }
  }
  const exception = u32(trap) < lengthOf(EXCEPTIONS) ? itemOf<u32>(EXCEPTIONS, trap) : 0;
  if (exception == 0 || !canRaise()) stop(describeTrap(fault(), trap));
  enterHandler(exception, 0);
}
