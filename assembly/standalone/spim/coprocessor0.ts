// Exception state. There is no timer, and so no interrupt.

import { PC } from '../../layout';
import { undoService } from '../core';
import { WORD, gpr, isInDelaySlot, jump, setGpr } from '../mips-cpu';
import { fault, stopForLack } from '../report';
import { CAUSE_WRITABLE, DATA_BUS, EXCEPTION_VECTOR, FIRST_STATUS, LOAD_ADDRESS } from './machine';
import { STATUS_FIXED, STATUS_WRITABLE } from './machine';

enum Control {
  BadVAddr = 8,
  Count = 9,
  Compare = 11,
  Status = 12,
  Cause = 13,
  Epc = 14,
}

const EXCEPTION_LEVEL: u32 = 2;
const CODE_BITS: u32 = 0x7c;
const IN_DELAY_SLOT: u32 = 1 << 31;
const MFC0: u32 = 0;
const MTC0: u32 = 4;
const ERET: u32 = 0x4200_0018;

const values = new StaticArray<u32>(32);
values[Control.Status] = FIRST_STATUS;

export function executeCoprocessor0(word: u32): void {
  const rs = (word >> 21) & 31;
  const rt = (word >> 16) & 31;
  const rd: Control = (word >> 11) & 31;
  if (word == ERET) {
    values[Control.Status] &= ~EXCEPTION_LEVEL;
    jump(values[Control.Epc]);
  } else if ((rs != MFC0 && rs != MTC0) || rd == Control.Count || rd == Control.Compare) {
    undoService();
    stopForLack(fault().text("coprocessor 0's timer and interrupt control"));
  } else if (rs == MFC0) {
    setGpr(rt, values[rd]);
  } else if (rd == Control.Status) {
    values[rd] = (gpr(rt) & STATUS_WRITABLE) | STATUS_FIXED;
  } else {
    values[rd] = rd == Control.Cause ? gpr(rt) & CAUSE_WRITABLE : gpr(rt);
  }
}

/** Goes to the vector, for the instruction at the pc. */
export function enterHandler(exception: u32, badAddress: u32): void {
  let cause = (values[Control.Cause] & ~CODE_BITS) | (exception << 2);
  if ((values[Control.Status] & EXCEPTION_LEVEL) == 0) {
    values[Control.Epc] = (load<u32>(PC) & ~3) - (isInDelaySlot() ? WORD : 0);
    cause = isInDelaySlot() ? cause | IN_DELAY_SLOT : cause & ~IN_DELAY_SLOT;
  }
  if (exception >= LOAD_ADDRESS && exception <= DATA_BUS) values[Control.BadVAddr] = badAddress;
  values[Control.Cause] = cause;
  values[Control.Status] |= EXCEPTION_LEVEL;
  jump(EXCEPTION_VECTOR);
}
