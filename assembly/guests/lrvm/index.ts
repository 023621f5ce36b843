import { Guest, useGuest } from '../../engine/guest';
import { instructionsInSlice } from '../../engine/slice';
import { Builder } from '../../ir/builder';
import { hasNumberedSpaces, contextOfRegisters } from './address-spaces';
import { lowerInstruction } from './decode';
import { fetchFromBus } from './fetch';
import { hardwareInfo } from './hardware-info';
import { accessOfKind, currentDirectory, probeCode, translate } from './mmu';
import { EARLIER_CYCLES, Helper, NEXT_CONTEXT } from './state';
import { setStateWord, stateWord } from './storage';

export * from '../../engine/exports';

class Lrvm extends Guest {
  lower(ir: Builder): void {
    lowerInstruction(ir);
  }

  codeCanOutlastRun(): bool {
    return !hasNumberedSpaces();
  }

  helper(id: u32, a: u64, b: u64): u64 {
    if (id == Helper.HardwareInfo) return hardwareInfo(u32(a), i32(b));
    if (id == Helper.Cycles) return u64(stateWord(EARLIER_CYCLES) + instructionsInSlice());
    if (id == Helper.Fetch) return u64(fetchFromBus(u32(a)));
    if (id == Helper.LocateCode) return probeCode(currentDirectory(), u32(a), b != 0, null);
    setStateWord(NEXT_CONTEXT, contextOfRegisters());
    return 0;
  }

  translate(address: u64, kind: u32): i64 {
    return translate(u32(address), accessOfKind(kind));
  }
}

useGuest(new Lrvm());
