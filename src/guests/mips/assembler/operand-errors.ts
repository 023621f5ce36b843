import { SourceError } from '../../../asm/diagnostics.js';
import { quote } from '../../../asm/excerpt.js';
import type { Token, TokenReader } from '../../../asm/tokens.js';
import { counted } from '../../../asm/wording.js';
import { constant } from './expansion.js';
import { acceptedCount, type Form } from './forms.js';
import type { Operand, OperandKind } from './operands.js';
import { looksLikeRegister, registerHint } from './registers.js';

const KIND_NAMES: Record<OperandKind, string> = {
  gpr: 'the general register',
  fpr: 'the floating-point register',
  flag: 'the condition flag',
  number: 'the number',
  real: 'the floating-point number',
  label: 'the label',
  half: 'the half word',
  computed: 'the expression',
  indexed: 'the address',
};

/** The instruction that was probably meant, by the one written and the kind of its last operand. */
const LIKELY_MEANT: Record<string, string> = {
  'move number': 'li',
  'move indexed': 'lw',
  'li gpr': 'move',
  'li label': 'la',
  'li indexed': 'lw',
  'la gpr': 'move',
  'addi gpr': 'add',
  'addiu gpr': 'addu',
  'subi gpr': 'sub',
  'andi gpr': 'and',
  'ori gpr': 'or',
  'xori gpr': 'xor',
  'slti gpr': 'slt',
};

/** Says why no form takes the operands, by the forms that come nearest. `reader` is at the statement's end. */
export function operandError(forms: readonly Form[], operands: readonly Operand[], reader: TokenReader): SourceError {
  const { mnemonic } = forms[0];
  const sameCount = forms.filter((form) => form.operands.length === operands.length);
  const position = Math.max(...sameCount.map((form) => acceptedCount(form, operands)));
  const nearest = sameCount.filter((form) => acceptedCount(form, operands) === position);
  // `add $t0, $t1` lacks an operand, although a form with two exists.
  const incomplete = forms.some((form) => acceptedCount(form, operands) === operands.length);
  if (nearest.length === 0 || incomplete) return countError(forms, operands, reader);

  const operand = operands[position];
  const tokens = reader.tokens.slice(operand.firstToken, operand.endToken);
  const text = spell(tokens);
  const hint = operand.kind === 'label' ? registerHint(text) : '';
  if (looksLikeRegister(text) && operand.kind === 'label') {
    return new SourceError(`unknown register ${quote(text)}${hint}`, tokens[0].index);
  }

  let expected = [...new Set(nearest.map((form) => form.operands[position].expected))];
  if (expected.includes(constant.expected))
    expected = expected.filter((one) => !one.startsWith(`${constant.expected} from`));
  const tooWide = operand.kind === 'real' && tokens[tokens.length - 1].kind === 'integer';
  const found = tooWide
    ? `${quote(text)}, which does not fit in 32 bits`
    : `${KIND_NAMES[operand.kind]} ${quote(text)}`;
  const meant = position === operands.length - 1 ? LIKELY_MEANT[`${mnemonic} ${operand.kind}`] : undefined;
  const advice = hint || (meant === undefined ? '' : `; did you mean '${meant}'?`);
  const message = `operand ${position + 1} of ${mnemonic} must be ${expected.join(' or ')}, but found ${found}${advice}`;
  return new SourceError(message, tokens[0].index);
}

function countError(forms: readonly Form[], operands: readonly Operand[], reader: TokenReader): SourceError {
  const usages = new Set(
    forms.map(({ mnemonic, operands }) => `'${`${mnemonic} ${operands.map(({ name }) => name).join(', ')}`.trim()}'`),
  );
  const most = Math.max(...forms.map((form) => form.operands.length));
  const { index } = operands.length > most ? reader.tokens[operands[most].firstToken] : reader.peek();
  const found = counted(operands.length || 'no', 'operand');
  return new SourceError(`expected ${[...usages].join(' or ')}, but found ${found}`, index);
}

function spell(tokens: readonly Token[]): string {
  return tokens.map(({ text, gap }, i) => (i > 0 && gap !== 'none' ? ` ${text}` : text)).join('');
}
