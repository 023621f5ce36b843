import type * as Iced from 'iced-x86';
import { hexBytes } from '../../os/bytes.js';
import { loadIced } from './node/load-iced.js';
import type { X86Options } from './options.js';

export const MAX_INSTRUCTION_LENGTH = 15;

export interface Disassembled {
  /** Of an address too great for a number, the low half. */
  address: number;
  bytes: Uint8Array;
  /** `(bad)` if no processor has such an instruction. */
  text: string;
}

/** Where there is no disassembler, all the bytes come as one piece, in hexadecimal. */
export function* disassemble(
  bytes: Uint8Array,
  ip: number | bigint,
  bits: 16 | 32 | 64,
  syntax: X86Options['syntax'],
): Generator<Disassembled> {
  const address = Number.isSafeInteger(Number(ip)) ? Number(ip) : Number(BigInt.asUintN(32, BigInt(ip)));
  const iced = loadIced();
  if (!iced) return yield { address, bytes, text: hexBytes(bytes) };
  const decoder = new iced.Decoder(bits, bytes, iced.DecoderOptions.None);
  const instruction = new iced.Instruction();
  const formatter = formatterFor(iced, syntax);
  try {
    decoder.ip = BigInt(ip);
    while (decoder.canDecode) {
      const start = decoder.position;
      decoder.decodeOut(instruction);
      yield {
        address: address + start,
        bytes: bytes.subarray(start, decoder.position),
        text: formatter.format(instruction),
      };
    }
  } finally {
    for (const held of [decoder, instruction, formatter]) held.free();
  }
}

function formatterFor({ Formatter, FormatterSyntax }: typeof Iced, syntax: X86Options['syntax']): Iced.Formatter {
  const { Gas, Masm, Nasm } = FormatterSyntax;
  const formatter = new Formatter(syntax === 'gas' ? Gas : syntax === 'masm' ? Masm : Nasm);
  formatter.spaceAfterOperandSeparator = true;
  formatter.branchLeadingZeros = false;
  if (syntax !== 'masm') Object.assign(formatter, { hexPrefix: '0x', hexSuffix: '', uppercaseHex: false });
  return formatter;
}

/** As source, with the address and the bytes in a comment. */
export function disassemblyLine({ address, bytes, text }: Disassembled, syntax: X86Options['syntax']): string {
  const comment = syntax === 'gas' ? '#' : ';';
  return `        ${text.padEnd(39)} ${comment} ${address.toString(16).padStart(8, '0')}: ${hexBytes(bytes)}`;
}
