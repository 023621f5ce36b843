// SPIM's behaviour for an exception that the program does not handle: say so, and go on. It is real guest code,
// so that it runs and is counted like any other. It is loaded at the first exception, as most programs have none.

import { hex32 } from '../../../machine/errors.js';
import { PAGE_SIZE, Rights } from '../../../machine/guest-memory.js';
import { encodeText } from '../../../os/bytes.js';
import { assembleMips } from '../assembler/index.js';
import type { MipsCpu } from '../cpu.js';
import { Exception } from './coprocessor0.js';
import { EXCEPTION_VECTOR, HANDLER_DATA } from './memory-map.js';

/** Where a `.ktext` without an address begins: past the handler. */
export const AFTER_DEFAULT_HANDLER = 0x8000_0200;

const MESSAGE_SIZE = 128;
const SAVED = 16 * MESSAGE_SIZE;

/** It has no branch, and uses nothing that it has just loaded, so delay slots make no difference to it. */
const SOURCE = `
        .ktext  ${hex32(EXCEPTION_VECTOR)}
        lui     $k1, ${HANDLER_DATA >>> 16}
        ori     $k1, $k1, ${HANDLER_DATA & 0xffff}
        sw      $v0, ${SAVED}($k1)
        sw      $a0, ${SAVED + 4}($k1)
        mfc0    $k0, $13
        andi    $k0, $k0, 0x7c          # four times the exception's code
        sll     $a0, $k0, ${Math.log2(MESSAGE_SIZE / 4)}
        addu    $a0, $a0, $k1
        ori     $v0, $zero, 4
        syscall                         # print its message
        lw      $v0, ${SAVED}($k1)
        lw      $a0, ${SAVED + 4}($k1)
        sltu    $k0, $zero, $k0         # skip the instruction, unless this is an interrupt
        sll     $k0, $k0, 2
        mfc0    $k1, $14
        addu    $k1, $k1, $k0
        mtc0    $k1, $14
        mtc0    $zero, $13
        mfc0    $k0, $12
        ori     $k0, $k0, 1
        mtc0    $k0, $12
        eret
`;

/** Graders compare output with SPIM's, so these are its names. */
const NAMES: Partial<Record<Exception, string>> = {
  [Exception.Interrupt]: 'Interrupt',
  [Exception.LoadAddress]: 'Address error in inst/data fetch',
  [Exception.StoreAddress]: 'Address error in store',
  [Exception.InstructionBus]: 'Bad instruction address',
  [Exception.DataBus]: 'Bad data address',
  [Exception.Breakpoint]: 'Breakpoint',
  [Exception.ReservedInstruction]: 'Reserved instruction',
  [Exception.Overflow]: 'Arithmetic overflow',
  [Exception.Trap]: 'Trap',
  [Exception.FloatingPoint]: 'Floating point',
};

export function loadDefaultHandler({ processor: { memory }, bigEndian }: MipsCpu): void {
  const [code] = assembleMips([{ name: 'default handler', text: SOURCE }], { bigEndian }).segments;
  memory.poke(code.address, code.bytes);
  memory.map(HANDLER_DATA, PAGE_SIZE, Rights.Read | Rights.Write);
  for (let exception = Exception.Interrupt; exception <= Exception.FloatingPoint; exception++) {
    const name = NAMES[exception] ? `  [${NAMES[exception]}] ` : '';
    const message = `  Exception ${exception}${name} occurred and ignored\n`;
    memory.poke(HANDLER_DATA + exception * MESSAGE_SIZE, encodeText(message));
  }
}
