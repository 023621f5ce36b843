import { OPCODE_SHIFT, Opcode, Reg, WORD } from '../../../assembly/guests/lrvm/architecture.js';
import type { SourceLine } from '../../asm/program.js';
import { disassembleLrvm, wordAt } from '../../guests/lrvm/disassembler.js';
import { decode, operandsOf, type Operand } from '../../guests/lrvm/encodings.js';
import { FLAGS, REGISTER_NAMES } from '../../guests/lrvm/names.js';
import type { LrvmSystem } from '../../guests/lrvm/system.js';
import { flagNames, hexDigits } from '../numbers.js';
import type { Landmark, RegisterView } from '../views.js';
import { Target, plus, type Instruction, type LabelAt, type Walk } from './target.js';

/** From the lowest bit, which is unused. */
const FLAG_BITS = ['', ...Object.keys(FLAGS).reverse()];

/** Code is at virtual addresses, as the pc is, and data at physical ones. */
export class LrvmTarget extends Target {
  private readonly system = this.machine.system as LrvmSystem;
  readonly wordBytes = WORD;
  readonly isBigEndian = true;
  readonly shortestInstruction = WORD;
  readonly longestInstruction = WORD;
  readonly pcName = 'pc';
  readonly frameName = undefined;

  get stackName(): string {
    return this.system.cpu.get(Reg.Smt) === 0 ? 'usp' : 'ssp';
  }

  decode(address: number, labelAt?: LabelAt): Instruction | undefined {
    const physical = this.physicalAddress(address);
    const bytes = physical === undefined ? undefined : this.readSome(physical, WORD);
    if (bytes?.length !== WORD) return undefined;
    const word = wordAt(bytes, 0);
    const [opcode, operands] = [word >>> OPCODE_SHIFT, operandsOf(word)];
    return {
      ...{ address, size: WORD, code: hexDigits(word, 8), text: disassembleLrvm(word, labelAt) },
      ...(decode(word) ? flowOf(opcode, operands, address) : { flow: 'end' }),
      walk: (walk) => this.walkOver(opcode, operands, walk),
    };
  }

  groupOf(register: string): RegisterView['group'] {
    return REGISTER_NAMES.indexOf(register) > Reg.Usp ? 'system' : 'general';
  }

  override explain(register: string, value: bigint): string | undefined {
    return register === 'af' ? flagNames(value, FLAG_BITS) : undefined;
  }

  override lineAt(address: number): SourceLine | undefined {
    const physical = this.physicalAddress(address);
    return physical === undefined ? undefined : super.lineAt(physical - (this.system.board.imageAddress ?? 0));
  }

  override landmarks(): Landmark[] {
    return this.system.board.bus.slots.map(({ id, type, address }) => ({ name: `${type} (device ${id})`, address }));
  }

  private physicalAddress(address: number): number | undefined {
    return this.system.explainer.physicalAddress(address, this.system.inUserland);
  }

  private walkOver(opcode: Opcode, [first, second]: Operand[], walk: Walk): number | undefined {
    const { stackName } = this;
    const valueOf = ({ isRegister, value }: Operand): number | undefined =>
      isRegister ? walk.get(REGISTER_NAMES[value]) : value;
    const put = (value: number | undefined): number | undefined => (
      walk.set(REGISTER_NAMES[first.value], value),
      value
    );
    const top = walk.get(stackName);
    if (opcode === Opcode.Push) {
      walk.store(plus(top, -WORD), valueOf(first));
      walk.set(stackName, plus(top, -WORD));
    } else if (opcode === Opcode.Pop) {
      walk.set(stackName, plus(top, WORD));
      return put(walk.load(top, WORD));
    } else if (opcode === Opcode.Cpy) {
      put(valueOf(second));
    } else if (opcode === Opcode.Add || opcode === Opcode.Sub) {
      const amount = valueOf(second);
      put(amount === undefined ? undefined : plus(valueOf(first), opcode === Opcode.Add ? amount : -amount));
    }
    return undefined;
  }
}

function flowOf(opcode: Opcode, [first, second]: Operand[], address: number): Pick<Instruction, 'flow' | 'target'> {
  const literal = ({ isRegister, value }: Operand): number | undefined => (isRegister ? undefined : value);
  switch (opcode) {
    case Opcode.Call:
      return { flow: 'call', target: literal(first) };
    case Opcode.Pop:
      return { flow: first.value === (Reg.Pc as number) ? 'return' : 'next' };
    case Opcode.Cpy:
      return first.value === (Reg.Pc as number) ? { flow: 'jump', target: literal(second) } : { flow: 'next' };
    case Opcode.Jpr:
      return { flow: 'jump', target: first.isRegister ? undefined : address + ((first.value << 16) >> 16) };
    case Opcode.If:
    case Opcode.Ifn:
    case Opcode.If2:
      return { flow: 'branch', target: address + 2 * WORD };
    default:
      return { flow: opcode === Opcode.Halt || opcode === Opcode.Lsm ? 'end' : 'next' };
  }
}
