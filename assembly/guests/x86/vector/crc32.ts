import { ir } from '../builder';
import { Instruction } from '../decode/instruction';
import { DWORD, QWORD } from '../width';
import { VectorHelper } from './helpers';

/** Castagnoli's, with its bits reversed. */
const POLYNOMIAL: u32 = 0x82f6_3b78;

/** What each byte leaves. It is filled at the first use. */
const REMAINDERS = memory.data(256 * 4, 4);

export function lowerCrc32(insn: Instruction): void {
  const source = insn.second;
  const bits = QWORD.xor(QWORD.from(source.width, source.read()), QWORD.from(DWORD, insn.first.read()));
  insn.first.write(DWORD.from(QWORD, ir.pureHelper(VectorHelper.Crc32, bits, ir.const64(source.size))));
}

/** Shifts some bytes out of `bits`, which are the data combined with the checksum so far. */
export function crc32(bits: u64, bytes: u32): u64 {
  if (load<u32>(REMAINDERS, 4) == 0) fillRemainders();
  for (; bytes > 0; bytes--) bits = (bits >> 8) ^ load<u32>(REMAINDERS + 4 * u32(bits & 0xff));
  return bits;
}

function fillRemainders(): void {
  for (let byte: u32 = 0; byte < 256; byte++) {
    let remainder = byte;
    for (let bit = 0; bit < 8; bit++) remainder = (remainder >> 1) ^ (remainder & 1 ? POLYNOMIAL : 0);
    store<u32>(REMAINDERS + 4 * byte, remainder);
  }
}
