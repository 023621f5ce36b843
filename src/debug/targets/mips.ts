import { WORD, type MipsCpu } from '../../guests/mips/cpu.js';
import { disassembleMips } from '../../guests/mips/disassembler.js';
import * as fields from '../../guests/mips/instruction-word.js';
import { GPR_NAMES } from '../../guests/mips/register-names.js';
import type { System } from '../../machine/guest.js';
import { floatOf, hexDigits } from '../numbers.js';
import type { RegisterView } from '../views.js';
import { Target, plus, type Instruction, type LabelAt, type Walk } from './target.js';

const [SPECIAL, ADDI, ADDIU, ORI, LUI, LW, SW] = [0, 8, 9, 0x0d, 0x0f, 0x23, 0x2b];
const [ADD, ADDU, SUB, SUBU, OR] = [0x20, 0x21, 0x22, 0x23, 0x25];
/** From `addi` to `lui`, and from `lb` to `lwr`. */
const writesRt = (opcode: number): boolean => opcode >> 3 === 1 || opcode >> 3 === 4;
const ERET = 0x42000018;

export class MipsTarget extends Target {
  readonly system = this.machine.system as System & { cpu: MipsCpu; options?: { delayedBranches: boolean } };
  readonly wordBytes = WORD;
  readonly isBigEndian = this.system.cpu.bigEndian;
  readonly shortestInstruction = WORD;
  readonly longestInstruction = WORD;
  readonly pcName = 'pc';
  readonly stackName = 'sp';
  readonly frameName = 'fp';
  override readonly linkName = 'ra';
  override readonly countsByItself = ['count'];

  decode(address: number, labelAt?: LabelAt): Instruction | undefined {
    const word = this.system.cpu.peekWord(address);
    if (word === undefined) return undefined;
    const flow = flowOf(word, address);
    return {
      ...{ address, size: WORD, code: hexDigits(word, 8), text: disassembleMips(word, address, labelAt), flow },
      target: fields.jumpTargetOf(word, address),
      hasDelaySlot: flow !== 'next' && flow !== 'end' && (this.system.options?.delayedBranches ?? true),
      walk: (walk) => (flow === 'return' ? walk.get('ra') : walkOver(word, walk)),
    };
  }

  groupOf(register: string): RegisterView['group'] {
    if (/^f(\d|csr)/.test(register)) return 'float';
    return GPR_NAMES.includes(register) || ['hi', 'lo', 'pc'].includes(register) ? 'general' : 'system';
  }

  override canonicalName(name: string): string {
    const number = /^r?(\d+)$/.exec(name)?.[1];
    return (number && GPR_NAMES[Number(number)]) || (name === 's8' ? 'fp' : name.toLowerCase());
  }

  override explain(register: string, value: bigint): string | undefined {
    if (!/^f\d/.test(register)) return undefined;
    const index = Number(register.slice(1));
    const { cpu } = this.system;
    const isWide = cpu.fprOffset(1) - cpu.fprOffset(0) > WORD;
    const upper = index % 2 === 0 || isWide ? cpu.word(cpu.fprOffset(index) + WORD) : 0;
    const asDouble = upper === 0 ? '' : `, as a double ${floatOf((BigInt(upper) << 32n) | value, 8)}`;
    return `${floatOf(value, 4)}${asDouble}`;
  }

  protected override holdsCode(section: string): boolean {
    return section.endsWith('text');
  }
}

function flowOf(word: number, address: number): Instruction['flow'] {
  const callee = fields.callTargetOf(word, address);
  // Position-independent code finds its own address with a call that goes nowhere.
  if (callee !== undefined && !(fields.opcodeOf(word) === 1 && callee === address + 2 * WORD)) return 'call';
  if (fields.isRegisterJump(word)) return GPR_NAMES[fields.rsOf(word)] === 'ra' ? 'return' : 'jump';
  if (fields.jumpTargetOf(word, address) !== undefined) return fields.isAlwaysTaken(word) ? 'jump' : 'branch';
  return word === ERET ? 'end' : 'next';
}

function walkOver(word: number, walk: Walk): void {
  const [rs, rt, rd] = [fields.rsOf(word), fields.rtOf(word), fields.rdOf(word)].map((number) => GPR_NAMES[number]);
  const [opcode, offset] = [fields.opcodeOf(word), fields.offsetOf(word)];
  const set = (register: string, value: number | undefined): void => {
    if (register !== 'zero') walk.set(register, value === undefined ? undefined : value >>> 0);
  };
  const [left, right] = [walk.get(rs), walk.get(rt)];
  if (opcode === SW) walk.store(plus(left, offset), right);
  else if (opcode === LW) set(rt, walk.load(plus(left, offset), WORD));
  else if (opcode === ADDI || opcode === ADDIU) set(rt, plus(left, offset));
  else if (opcode === ORI) set(rt, left === undefined ? undefined : left | (offset & 0xffff));
  else if (opcode === LUI) set(rt, offset << 16);
  else if (writesRt(opcode)) set(rt, undefined);
  else if (opcode === SPECIAL)
    set(rd, left === undefined || right === undefined ? undefined : compute(word, left, right));
}

function compute(word: number, left: number, right: number): number | undefined {
  const operation = fields.functionOf(word);
  if (operation === ADD || operation === ADDU) return left + right;
  if (operation === SUB || operation === SUBU) return left - right;
  return operation === OR ? left | right : undefined;
}
