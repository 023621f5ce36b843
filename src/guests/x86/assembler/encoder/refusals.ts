// Why no form fits an instruction, in words.
import { SourceError } from '../../../../asm/diagnostics.js';
import { V, type Form } from './form.js';
import type { Bits, Instruction, Operand } from './instruction.js';
import { existsIn, isOfKind } from './match.js';
import { sizeName } from './numbers.js';
import type { Style } from './style.js';

export function missingSize({ mnemonic }: Instruction, { dialect }: Style): SourceError {
  const size = mnemonic[0] === 'f' ? 'qword' : 'byte';
  const ptr = dialect === 'gas' || dialect === 'masm' ? ' ptr' : '';
  return new SourceError(
    `the operand size of '${mnemonic}' is not given; put a size such as '${size}${ptr}' or 'dword${ptr}' before the address`,
  );
}

export function noFormFits(forms: readonly Form[], instruction: Instruction, bits: Bits): SourceError {
  return new SourceError(cause(forms, instruction, bits));
}

function cause(forms: readonly Form[], instruction: Instruction, bits: Bits): string {
  const { mnemonic, operands, size } = instruction;
  const name = `'${mnemonic}'`;
  if (!forms.some((form) => existsIn(form, bits))) return `${name} is not available in ${bits}-bit mode`;

  const counts = [...new Set(forms.map((form) => form.operands.length))].sort();
  if (!counts.includes(operands.length)) {
    const wanted =
      counts.join() === '0' ? 'no operands' : `${counts.join(' or ')} operand${counts.at(-1) === 1 ? '' : 's'}`;
    return `${name} takes ${wanted}, but found ${operands.length}`;
  }

  const described = listed(operands.map(describe));
  const ofKind = forms.filter(
    (form) => form.operands.length === operands.length && form.operands.every((spec, i) => isOfKind(spec, operands[i])),
  );
  if (ofKind.length === 0) return `${name} cannot take ${described}${kindHint(instruction)}`;
  const available = ofKind.filter((form) => existsIn(form, bits));
  if (available.length === 0) return `${name} cannot take ${described} in ${bits}-bit mode`;

  const sized = operands.filter((operand) => sizeOf(operand) !== undefined);
  const tied = sized.filter((operand) => available.some((form) => form.operands[operands.indexOf(operand)].size < 0));
  const other = tied.find((operand) => operand.size !== tied[0].size);
  if (other !== undefined) {
    return `the operand sizes disagree: ${withBits(tied[0])}, but ${withBits(other)}`;
  }
  if (size !== undefined && tied.length > 0 && tied[0].size !== size) {
    return `the operand sizes disagree: the suffix says ${8 * size} bits, but ${withBits(tied[0])}`;
  }
  const given = size ?? tied[0]?.size;
  const isStack = available.every((form) => form.d64 && (form.operands[0]?.size ?? V) !== 0);
  if (given === (bits === 64 ? 4 : 8) && (isStack || bits !== 64)) {
    return `${name} cannot take a ${8 * given}-bit operand in ${bits}-bit mode`;
  }
  if (size !== undefined) return `${name} has no ${8 * size}-bit form${described && ` that takes ${described}`}`;
  return `${name} cannot take ${described}`;
}

function kindHint({ mnemonic, operands }: Instruction): string {
  const [first, second] = operands;
  if (second === undefined) return '';
  if (first.kind === 'memory' && second.kind === 'memory') return '; at most one operand may be in memory';
  if (mnemonic === 'lea') return '; it takes a register and an address';
  if (first.kind === 'immediate' && mnemonic !== 'out') return '; a number cannot be the destination';
  if (/^(s[ah][lr]|r[oc][lr])$/.test(mnemonic)) return '; the count must be a number or cl';
  if (mnemonic === 'mov' && first.kind === 'register' && first.bank === 'segment') {
    return '; load a segment register from a general register or from memory';
  }
  return '';
}

function sizeOf(operand: Operand): number | undefined {
  return operand.kind === 'register' && operand.bank !== 'general' ? undefined : operand.size;
}

function withBits(operand: Operand): string {
  const name =
    operand.kind === 'register' ? operand.name : operand.kind === 'memory' ? 'the memory operand' : 'the number';
  return `${name} has ${8 * operand.size!} bits`;
}

function describe(operand: Operand): string {
  if (operand.kind === 'register') return operand.name;
  if (operand.kind === 'far') return 'a far address';
  const { size, distance } = operand;
  if (operand.kind === 'memory') return size === undefined ? 'a memory operand' : `a ${sizeName(size)} in memory`;
  if (distance !== undefined) return `a ${distance} target`;
  return size === undefined ? 'a number' : `a ${sizeName(size)} number`;
}

function listed(items: string[]): string {
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} and ${items.at(-1)}`;
}
