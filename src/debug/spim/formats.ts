// What SPIM's prompt prints. Scripts and course notes depend on the columns.

import { printable } from '../../asm/excerpt.js';
import {
  callTargetOf,
  isRegisterJump,
  jumpTargetOf,
  offsetOf,
  opcodeOf,
  rdOf,
  rsOf,
} from '../../guests/mips/instruction-word.js';
import { disassembleMips } from '../../guests/mips/disassembler.js';
import { GPR_NAMES } from '../../guests/mips/register-names.js';
import { DATA, KERNEL_DATA, KERNEL_TEXT, TEXT } from '../../guests/mips/simulator/memory-map.js';
import { formatSpimDouble } from '../../guests/mips/simulator/number-text.js';
import { hex32 } from '../../machine/errors.js';
import type { Debugger } from '../debugger.js';
import { mistake } from '../mistake.js';
import { hexDigits } from '../numbers.js';

const [J, JAL] = [2, 3];
/** From `addi` to `lui`. */
const hasImmediate = (word: number): boolean => opcodeOf(word) >> 3 === 1;
const TEXT_WIDTH = 32;
const FIRST_STACK_ADDRESS = 0x7000_0000;
const FLOAT_IMPLEMENTATION = 0x9800;
const SPECIAL_NAMES = ['PC', 'HI', 'LO', 'EPC', 'Cause', 'Status', 'BadVAddr', 'Count', 'Compare', 'FCSR'];

const both = (value: number): string => `${hex32(value)} (${value | 0})`;

function wordAt({ architecture }: Debugger, address: number): number | undefined {
  const bytes = architecture.readSome(address, 4);
  return bytes.length === 4 ? Number(architecture.integerOf(bytes)) : undefined;
}

function valueOf({ machine }: Debugger, name: string): number {
  return machine.registerNames.includes(name) ? Number(machine.getRegister(name)) : 0;
}

/** Registers go by number, and constants in signed decimal. */
function instructionText(session: Debugger, word: number, address: number): string {
  if (isRegisterJump(word) && callTargetOf(word, address)) return `jalr $${rdOf(word)}, $${rsOf(word)}`;
  const text = disassembleMips(word, address).replace(/\$([a-z]\w+)/g, (whole, name: string) =>
    GPR_NAMES.includes(name) ? `$${GPR_NAMES.indexOf(name)}` : whole,
  );
  const withLast = (operand: string): string => text.replace(/\S+$/, operand);
  const target = jumpTargetOf(word, address);
  if (target === undefined)
    return hasImmediate(word) && !text.startsWith('.') ? withLast(String(offsetOf(word))) : text;
  const label = session.map.labelAt(target);
  if (opcodeOf(word) === J || opcodeOf(word) === JAL) return withLast(hex32(target)) + (label ? ` [${label}]` : '');
  const branch = withLast(String(target - address)) + (label ? ` [${label}-${hex32(address)}]` : '');
  return text.split(',').length === 2 ? branch.replace(',', '') : branch;
}

export function formatInstruction(session: Debugger, address: number): string {
  const word = wordAt(session, address);
  const source = session.map.startsLine(address) ? session.map.sourceAt(address) : undefined;
  const isMarked = session.breakpoints.some(({ places }) => places[0].address === address);
  const start = `${isMarked ? '*' : ''}[${hex32(address)}]\t`;
  const isAbsent =
    word === 0 &&
    session.map.hasSource &&
    !session.map.sourceAt(address) &&
    !session.map.sourceAt(address + 12) &&
    address > TEXT + 32;
  if (word === undefined || isAbsent) return `${start}<none>`;
  const text = instructionText(session, word, address);
  const statement = source?.text.replace(/^\s*([\w.$]+\s*:\s*)*/, '');
  return `${start}${hex32(word)}  ${printable(source ? `${text.padEnd(TEXT_WIDTH)}; ${source.line}: ${statement}` : text)}`;
}

export function formatMemory(session: Debugger, given: number): string {
  const address = given - (given % 4);
  const word = wordAt(session, address);
  if (word === undefined) throw mistake(`Address ${both(given)} to print_mem is out of bounds`);
  if (address < DATA || (address >= KERNEL_TEXT && address < KERNEL_DATA)) return formatInstruction(session, address);
  const segment = address >= KERNEL_DATA ? 'Kernel Data' : address >= FIRST_STACK_ADDRESS ? 'Stack' : 'Data';
  return `${segment} seg @ ${both(address)} = ${both(word)}`;
}

/** C's `%g`, of the single in a register or of the double in it and the next. */
function floatText(session: Debugger, index: number, isDouble: boolean, keepsZeros = false): string {
  const words = Uint32Array.of(valueOf(session, `f${index}`), valueOf(session, `f${index + 1}`));
  const [value] = isDouble ? new Float64Array(words.buffer) : new Float32Array(words.buffer);
  return formatSpimDouble(value, words[Number(isDouble)] >= 2 ** 31, 6, keepsZeros);
}

export function formatRegister(session: Debugger, name: string): string[] {
  if (GPR_NAMES.includes(name)) return [`Reg ${GPR_NAMES.indexOf(name)} = ${both(valueOf(session, name))}`];
  const special = SPECIAL_NAMES.find((each) => each.toLowerCase() === name);
  if (special) return [`${special} = ${both(valueOf(session, name))}`];
  const index = Number(name.slice(1));
  const double = index % 2 === 0 ? [`FP reg ${index} = ${floatText(session, index, true)} (double)`] : [];
  return [...double, `FP reg ${index} = ${floatText(session, index, false)} (single)`];
}

export function formatAllRegisters(session: Debugger, isHex: boolean): string[] {
  const hex = (name: string): string => hexDigits(valueOf(session, name), 8);
  const table = (step: number, gap: string, cell: (index: number) => string): string[] =>
    Array.from({ length: 8 / step }, (_, row) => [0, 8, 16, 24].map((first) => cell(first + step * row)).join(gap));
  const general = (index: number): string => {
    const name = index === 0 ? 'r0' : index === 30 ? 's8' : GPR_NAMES[index];
    const value = isHex ? hex(GPR_NAMES[index]) : String(valueOf(session, GPR_NAMES[index]) | 0).padEnd(10);
    return `R${String(index).padEnd(2)} (${name}) = ${value}`;
  };
  const float = (isDouble: boolean) => (index: number) => {
    const name = `FP${String(index).padEnd(2)}`;
    if (isHex) return `${name}=${hex(`f${index}`)}${isDouble ? `,${hex(`f${index + 1}`)}` : ''}`;
    return `${name} = ${floatText(session, index, isDouble, true).padEnd(13)}`;
  };
  const control = valueOf(session, 'fcsr');
  const conditions = ((control >>> 24) & 0xfe) | ((control >>> 23) & 1);
  const [exceptions, enables] = [control & 0x3f07c, (control & 0xf83) | ((control >>> 22) & 4)];
  return [
    ` PC      = ${hex('pc')}   EPC     = ${hex('epc')}   Cause   = ${hex('cause')}   BadVAddr= ${hex('badvaddr')}`,
    ` Status  = ${hex('status')}   HI      = ${hex('hi')}   LO      = ${hex('lo')}`,
    '\t\t\t\t General Registers',
    ...table(1, isHex ? '  ' : ' ', general),
    '',
    ` FIR    = ${hexDigits(FLOAT_IMPLEMENTATION, 8)}    FCSR    = ${hex('fcsr')}    FCCR   = ${hexDigits(conditions, 8)}   FEXR    = ${hexDigits(exceptions, 8)}`,
    ` FENR   = ${hexDigits(enables, 8)}`,
    '\t\t\t      Double Floating Point Registers',
    ...table(2, ' ', float(true)),
    '\t\t\t      Single Floating Point Registers',
    ...table(1, ' ', float(false)),
    '',
  ];
}
