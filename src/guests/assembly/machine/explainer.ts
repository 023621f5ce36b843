// Tells a person where a program is: the source line, the registers in it, and the calls that led there.

import { Operation } from '../../../../assembly/guests/assembly/opcodes.js';
import { Register, Setting } from '../../../../assembly/guests/assembly/state.js';
import { printable } from '../../../asm/excerpt.js';
import { showLine } from '../../../asm/origin.js';
import type { InstructionPlace, Whereabouts } from '../../../machine/guest.js';
import { toHex } from '../../../machine/integer-text.js';
import { MAX_INSTRUCTION_LENGTH, decode, formatInstruction, type Instruction } from '../decode.js';
import type { DebugInformation } from '../formats/adi.js';
import type { Cpu } from './cpu.js';

const MAX_SHOWN_CALLS = 12;
const MAX_WALKED_FRAMES = 1 << 20;
const STACK_OPERATIONS = [Operation.PSH, Operation.POP, Operation.CAL, Operation.RET];
const NOTATION = { labelAt: () => undefined, guessFloats: true, guessNegatives: true };

function instructionAt({ processor, memorySize }: Cpu, address: number): Instruction | undefined {
  if (address >= memorySize) return undefined;
  return decode(processor.memory.peek(address, Math.min(MAX_INSTRUCTION_LENGTH, memorySize - address)), 0);
}

export function placeOf(cpu: Cpu, debug: DebugInformation, address: number): InstructionPlace | undefined {
  const instruction = instructionAt(cpu, address);
  return instruction && { text: formatInstruction(instruction, NOTATION), line: debug.lineAt(address) };
}

export function explain(cpu: Cpu, debug: DebugInformation, address: number): Whereabouts {
  const line = debug.lineAt(address);
  const instruction = instructionAt(cpu, address);
  const details = line ? showLine(line) : [];
  if (!line && instruction) details.push(`at ${toHex(address)}: ${formatInstruction(instruction, NOTATION)}`);

  const registers = new Set(instruction?.operands.flatMap((each) => [each.register, each.indexRegister?.register]));
  if (instruction && STACK_OPERATIONS.includes(instruction.operation)) registers.add(Register.rso);
  const values = [...registers].flatMap((each) => (each ? `${Register[each]} = ${toHex(cpu.get(each))}` : []));
  if (values.length > 0) details.push(values.join(', '));
  return {
    file: line?.file,
    line: line?.line,
    pc: toHex(cpu.get(Register.rpo)),
    details: [...details, ...calls(cpu, debug)],
  };
}

/** Follows the chain of saved rsb values for as long as it climbs the stack. */
function* returnAddresses(cpu: Cpu): Iterable<number> {
  const skipped = cpu.has(Setting.V1CallStack) ? 8 : 0;
  let base = Number(cpu.get(Register.rsb));
  for (let count = 0; count < MAX_WALKED_FRAMES && base + skipped + 16 <= cpu.memorySize; count++) {
    const { buffer, byteOffset } = cpu.processor.memory.peek(base + skipped, 16);
    const frame = new DataView(buffer, byteOffset);
    const outer = Number(frame.getBigUint64(0, true));
    if (outer <= base) return;
    yield Number(frame.getBigUint64(8, true));
    base = outer;
  }
}

function calls(cpu: Cpu, debug: DebugInformation): string[] {
  const runs: { address: number; times: number }[] = [];
  for (const address of returnAddresses(cpu)) {
    if (runs.at(-1)?.address === address) runs.at(-1)!.times++;
    else if (runs.push({ address, times: 1 }) > MAX_SHOWN_CALLS) break;
  }
  return runs.map(({ address, times }, index) => {
    if (index === MAX_SHOWN_CALLS) return 'and further calls';
    const line = debug.lineAt(address - 1);
    const place = line ? `${printable(line.file)}:${line.line}` : `before ${toHex(address)}`;
    return `called from ${place}${times > 1 ? `, ${times} times` : ''}`;
  });
}
