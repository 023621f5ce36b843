// Finding code. Decoding changes nothing, since the translator decodes blocks that may never run. Whatever a fetch
// would change or raise is left to the host, through a trap.

import { PAGE_SHIFT, Page, WINDOW } from '../../../layout';
import { bytesLeftInPage } from '../../../memory/bus';
import { pageFlags } from '../../../memory/page-map';
import { inMode, ir, useMode } from '../builder';
import { Decoder, MAX_LENGTH } from '../decode/decoder';
import { Context } from '../state';
import { Mode, modeNumbered, placeOfMode } from './modes';
import { walk } from './paging';
import { Access, Feature, MODE_SIZE, PcTrap } from './state';

/** With checks on every access, one instruction can have more ops than the builder leaves room for. */
const MAX_OPS_BEFORE_INSTRUCTION: u32 = 256;

/** For an instruction whose bytes are on two pages. */
const JOINED = memory.data(MAX_LENGTH);

let mode = changetype<Mode>(0);

/** Decodes and begins the instruction at `ir.pc`, unless that ends the block. */
export function fetchOnPc(decoder: Decoder): bool {
  if (ir.instructionCount == 0 && !startBlock()) return refuse(PcTrap.Fetch);
  if (ir.opCount > MAX_OPS_BEFORE_INSTRUCTION) return refuse(PcTrap.Fetch);
  const first = ir.pc + ir.codeOffset;
  const inPage = min(bytesLeftInPage(first), MAX_LENGTH);
  decoder.decode(WINDOW + first, inPage);
  if (!isWithinLimit(1)) return refuse(PcTrap.CodeLimit);

  let second: i64 = 0;
  if (decoder.length > inPage) {
    second = ir.instructionCount == 0 ? locateCode(((ir.pc >> PAGE_SHIFT) + 1) << PAGE_SHIFT) : -1;
    if (second < 0) return refuse(PcTrap.FetchFromNextPage);
    memory.copy(JOINED, WINDOW + first, inPage);
    memory.copy(JOINED + inPage, WINDOW + u32(second), MAX_LENGTH - inPage);
    decoder.decode(u32(JOINED), MAX_LENGTH);
  }
  const length = decoder.length;
  if (inMode(Feature.Protected) && !isWithinLimit(length)) return refuse(PcTrap.CodeLimit);
  ir.begin(0);
  ir.dependOn(first, min(length, inPage));
  if (length > inPage) ir.dependOn(u32(second), length - inPage);
  ir.pc += length;
  return true;
}

function refuse(trap: PcTrap): bool {
  ir.refuseFetch(trap);
  return false;
}

function startBlock(): bool {
  const number = ir.context & Context.ModeNumber;
  mode = modeNumbered(number);
  if (mode.features == 0) return false;
  useMode(mode.features, mode.paging, mode.codeBase, mode.codeLimit, mode.pcHigh);
  ir.dependOn(placeOfMode(number), MODE_SIZE);
  const physical = locateCode(ir.pc);
  ir.codeOffset = u32(physical) - ir.pc;
  return physical >= 0;
}

function locateCode(pc: u32): i64 {
  const access = Access.Fetch | Access.Probe | (inMode(Feature.User) ? Access.User : 0);
  const physical = walk(mode, (u64(mode.pcHigh) << 32) | u64(pc), access, ir);
  return physical >= 0 && pageFlags(u32(physical)) & Page.Execute ? physical : -1;
}

function isWithinLimit(length: u32): bool {
  return mode.codeLimit == u32.MAX_VALUE || u64(ir.pc - mode.codeBase) + length - 1 <= u64(mode.codeLimit);
}
