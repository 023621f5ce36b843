import * as set from '../../../assembly/guests/fcsc/instruction-set.js';
import { Opcode, Reg } from '../../../assembly/guests/fcsc/instruction-set.js';
import { formatWord } from '../../guests/fcsc/bytecode.js';
import { disassembleAt } from '../../guests/fcsc/disassembler.js';
import { REGISTER_NAMES } from '../../guests/fcsc/encodings.js';
import type { RegisterView } from '../views.js';
import { Target, type Instruction, type LabelAt, type Walk } from './target.js';

const WORD = 2;

/** Its addresses are those of words, and it has no memory but its code. */
export class FcscTarget extends Target {
  readonly wordBytes = WORD;
  readonly isBigEndian = true;
  override readonly unitBytes = WORD;
  readonly shortestInstruction = 1;
  readonly longestInstruction = 2;
  readonly pcName = 'RF';
  readonly stackName = undefined;
  readonly frameName = undefined;
  override readonly linkName = 'RE';
  private readonly code = this.machine.program.image();

  decode(address: number, labelAt?: LabelAt): Instruction | undefined {
    if (address < 0 || WORD * (address + 1) > this.code.length) return undefined;
    const { words, text, target } = disassembleAt(this.code, address, labelAt);
    const instruction = set.decode(words[0]);
    return {
      ...{ address, size: words.length, code: words.map(formatWord).join(' '), target },
      text: text ?? `.word 0x${formatWord(words[0])}`,
      flow: text === undefined ? 'end' : flowOf(instruction),
      walk: (walk) => walkOver(instruction, walk),
    };
  }

  groupOf(): RegisterView['group'] {
    return 'general';
  }

  override canonicalName(name: string): string {
    return name.toUpperCase();
  }
}

function flowOf(instruction: number): Instruction['flow'] {
  const code = set.codeOf(instruction);
  if (code === Opcode.RET) return 'return';
  if (code === Opcode.STP) return 'end';
  if (set.isCall(code)) return 'call';
  if (set.isBranch(code)) return code === Opcode.JR || code === Opcode.JA ? 'jump' : 'branch';
  return set.writesResult(code) && set.destinationOf(instruction) === Reg.RF ? 'jump' : 'next';
}

function walkOver(instruction: number, walk: Walk): number | undefined {
  const code = set.codeOf(instruction);
  if (code === Opcode.RET) return walk.get('RE');
  const source = code === Opcode.MOV ? REGISTER_NAMES.at(set.rightOf(instruction)) : undefined;
  if (set.writesResult(code))
    walk.set(REGISTER_NAMES[set.destinationOf(instruction)], source ? walk.get(source) : undefined);
  return undefined;
}
