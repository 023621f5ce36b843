// Writes an instruction of the encoder's model as source text.

const SIZE_WORDS = {
  nasm: { 1: 'byte', 2: 'word', 4: 'dword', 8: 'qword', 10: 'tword', 16: 'oword' },
  fasm: { 1: 'byte', 2: 'word', 4: 'dword', 6: 'fword', 8: 'qword', 10: 'tword', 16: 'dqword' },
  intel: { 1: 'byte', 2: 'word', 4: 'dword', 6: 'fword', 8: 'qword', 10: 'tbyte', 16: 'xmmword' },
};

const words = (...parts) => parts.filter(Boolean).join(' ');

function registerName({ name, bank, number }, syntax) {
  return bank === 'stack' && (syntax === 'intel' || syntax === 'att') ? `st(${number})` : name;
}

function intelOperand(operand, syntax) {
  const size = SIZE_WORDS[syntax][operand.size];
  if (operand.kind === 'register') return registerName(operand, syntax);
  if (operand.kind === 'far') return words(size, `${operand.segment.number}:${operand.offset.number}`);
  if (operand.kind === 'immediate') {
    const { state, number } = operand.value;
    const here = syntax === 'intel' ? '.' : '$';
    return words(operand.strict && 'strict', operand.distance, size, state === 'constant' ? String(number) : here);
  }
  const { segment, base, index, scale = 1, displacement, distance, displacementSize } = operand;
  const terms = [base?.name, index && (scale === 1 ? index.name : `${index.name}*${scale}`)].filter(Boolean);
  const sum = [...terms, ...(displacement.number !== 0n || terms.length === 0 ? [displacement.number] : [])].join('+');
  if (syntax === 'intel') return words(size && `${size} ptr`, `${segment ? `${segment.name}:` : ''}[${sum}]`);
  const inside = words(SIZE_WORDS[syntax][displacementSize], `${segment ? `${segment.name}:` : ''}${sum}`);
  return words(distance, size, `[${inside}]`);
}

function attOperand(operand, isBranch) {
  const star = isBranch ? '*' : '';
  if (operand.kind === 'register') return `${star}%${registerName(operand, 'att')}`;
  if (operand.kind === 'immediate') return operand.value.state === 'constant' ? `$${operand.value.number}` : '.';
  const { segment, base, index, scale = 1, displacement } = operand;
  const registers = `${base ? `%${base.name}` : ''}${index ? `,%${index.name}${index.size > 2 ? `,${scale}` : ''}` : ''}`;
  const offset = displacement.number !== 0n || registers === '' ? displacement.number : '';
  return `${star}${segment ? `%${segment.name}:` : ''}${offset}${registers && `(${registers})`}`;
}

/** For `att`, the instruction is one that `inAtt` gave. */
export function spell({ mnemonic, operands, prefixes = [] }, syntax) {
  const isBranch = /^l?(jmp|call)/.test(mnemonic);
  const texts = operands.map((each) => (syntax === 'att' ? attOperand(each, isBranch) : intelOperand(each, syntax)));
  return words(...prefixes, mnemonic, texts.join(', '));
}

const SUFFIXES = { 1: 'b', 2: 'w', 4: 'l', 8: 'q' };

function attName({ mnemonic, operands, form, operandSize }) {
  const memory = operands.find(({ kind }) => kind === 'memory');
  if (operands[0]?.kind === 'far' || memory?.distance === 'far') return `l${mnemonic}${SUFFIXES[operandSize]}`;
  if (/^(movs|cmps|stos|lods|scas|ins|outs|pushf|popf|pusha|popa|iret|ret|loop\w*)d$/.test(mnemonic)) {
    return operands.length === 2 ? mnemonic : `${mnemonic.slice(0, -1)}l`;
  }
  if (/^retf[wdq]?$/.test(mnemonic)) return `lret${mnemonic.slice(4).replace('d', 'l')}`;
  // Memory with no size stands for the spelling with no suffix.
  if (memory !== undefined && memory.size === undefined) return mnemonic;
  if (/^mov[sz]x/.test(mnemonic)) return `${mnemonic.slice(0, 4)}${SUFFIXES[operands[1].size]}${SUFFIXES[operandSize]}`;
  if (mnemonic === 'crc32') return mnemonic + SUFFIXES[operands[1].size];
  if (/^fi/.test(mnemonic) && memory) return mnemonic + { 2: 's', 4: 'l', 8: 'll' }[memory.size];
  if (/^f[^b]/.test(mnemonic) && memory?.size > 2) return mnemonic + { 4: 's', 8: 'l', 10: 't' }[memory.size];
  const isInteger =
    form.operands.every(({ bank }) => bank === 'general') &&
    !/^(f|xlatb|prefetch|clflush|cmpxchg\d|..mxcsr)/.test(mnemonic);
  if (/^cvtsi/.test(mnemonic) || (isInteger && memory)) return mnemonic + SUFFIXES[operandSize || memory.size];
  return mnemonic;
}

/** A sample as `encodeAtt` takes it. */
export function inAtt(sample) {
  const operands = sample.operands.flatMap((operand) => {
    if (operand.kind === 'far') return [operand.offset, operand.segment].map((value) => ({ kind: 'immediate', value }));
    return operand.kind === 'memory' ? { ...operand, size: undefined, distance: undefined } : operand;
  });
  const keepsOrder = sample.mnemonic === 'enter' || sample.mnemonic === 'bound';
  return { ...sample, mnemonic: attName(sample), operands: keepsOrder ? operands : operands.toReversed() };
}
