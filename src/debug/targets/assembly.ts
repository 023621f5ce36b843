import { Operation } from '../../../assembly/guests/assembly/opcodes.js';
import { Setting } from '../../../assembly/guests/assembly/state.js';
import type { SourceLine } from '../../asm/program.js';
import { MAX_INSTRUCTION_LENGTH, decode, formatInstruction } from '../../guests/assembly/decode.js';
import { endsFlow, hasTarget } from '../../guests/assembly/instruction-set.js';
import type { AssemblySystem } from '../../guests/assembly/machine/system.js';
import type { Span } from '../../machine/hooked-ranges.js';
import { hexBytes } from '../../os/bytes.js';
import { flagNames } from '../numbers.js';
import type { RegisterView } from '../views.js';
import { Target, plus, type Instruction, type LabelAt, type Walk } from './target.js';

const QUAD = 8;
const FLAGS = ['zero', 'carry', 'file-end', 'sign', 'overflow', 'auto-echo'];

export class AssemblyTarget extends Target {
  private readonly system = this.machine.system as AssemblySystem;
  readonly wordBytes = QUAD;
  readonly isBigEndian = false;
  readonly shortestInstruction = 1;
  readonly longestInstruction = MAX_INSTRUCTION_LENGTH;
  readonly pcName = 'rpo';
  readonly stackName = 'rso';
  readonly frameName = 'rsb';

  decode(address: number, labelAt: LabelAt = () => undefined): Instruction | undefined {
    const bytes = this.readSome(address, MAX_INSTRUCTION_LENGTH);
    if (bytes.length === 0) return undefined;
    const found = decode(bytes, 0);
    if (!found)
      return { address, size: 1, code: hexBytes(bytes.subarray(0, 1)), text: `%DAT ${bytes[0]}`, flow: 'end' };
    const { operation, operands, length } = found;
    const isDirect = hasTarget(operation) && operands[0].register === undefined;
    return {
      ...{ address, size: length, code: hexBytes(bytes.subarray(0, length)), flow: flowOf(operation) },
      text: formatInstruction(found, { labelAt, guessFloats: true, guessNegatives: true }),
      target: isDirect ? Number(operands[0].constant!.bits) : undefined,
      walk: operation === Operation.RET ? (walk) => this.leave(walk) : undefined,
    };
  }

  groupOf(): RegisterView['group'] {
    return 'general';
  }

  override explain(register: string, value: bigint): string | undefined {
    return register === 'rsf' ? flagNames(value, FLAGS) : undefined;
  }

  override lineAt(address: number): SourceLine | undefined {
    return this.system.loaded.debug.lineAt(address);
  }

  override sourceSpans(): Span[] {
    return [{ from: 0, to: this.system.loaded.executable.bytes.length }];
  }

  override symbols(): ReturnType<Target['symbols']> {
    return this.system.loaded.debug.symbols;
  }

  /** Every call makes a frame, so nothing on the way to the return matters. */
  private leave(walk: Walk): number | undefined {
    const frame = plus(walk.get('rsb'), this.system.cpu.has(Setting.V1CallStack) ? QUAD : 0);
    walk.set('rsb', walk.load(frame, QUAD));
    walk.set('rso', plus(frame, 2 * QUAD));
    return walk.load(plus(frame, QUAD), QUAD);
  }
}

function flowOf(operation: Operation): Instruction['flow'] {
  if (operation === Operation.CAL) return 'call';
  if (operation === Operation.RET) return 'return';
  if (hasTarget(operation)) return endsFlow(operation) ? 'jump' : 'branch';
  return endsFlow(operation) ? 'end' : 'next';
}
