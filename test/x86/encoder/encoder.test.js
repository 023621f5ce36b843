import iced from 'iced-x86';
import { describe, expect, it } from 'vitest';
import * as encoder from '../../../src/guests/x86/assembler/encoder/index.js';
import { absentRows } from '../../../src/guests/x86/assembler/encoder/table.js';
import { formsOf as decodedForms } from '../support/encoding.js';
import { withDecoded } from '../support/iced.js';
import { flatHex, hex, lines, refusal } from './assembling.js';
import { constant, encodable, samples } from './samples.js';
import { spell } from './spelling.js';

const STYLES = { nasm: encoder.NASM_STYLE, gas: encoder.GAS_STYLE, fasm: encoder.FASM_STYLE, masm: encoder.MASM_STYLE };
const MODES = [16, 32, 64];

const CONDITIONS = {
  c: 'b',
  nae: 'b',
  nb: 'ae',
  nc: 'ae',
  z: 'e',
  nz: 'ne',
  na: 'be',
  nbe: 'a',
  pe: 'p',
  po: 'np',
  nge: 'l',
  nl: 'ge',
  ng: 'le',
  nle: 'g',
};
const OTHER_NAMES = {
  sal: 'shl',
  movabs: 'mov',
  xlat: 'xlatb',
  icebp: 'int1',
  ud2a: 'ud2',
  fwait: 'wait',
  pmulhrwa: 'pmulhrw',
};

/** Whether iced's name is the sample's, but for aliases and the letters that give sizes. */
function isNamedAlike({ mnemonic, operands }, name) {
  const plain = (OTHER_NAMES[mnemonic] ?? mnemonic)
    .replace(/^(j|set|cmov)(.+)/, (_, stem, code) => stem + (CONDITIONS[code] ?? code))
    .replace(/^loop(n?)z/, 'loop$1e')
    .replace(/^retn/, 'ret')
    .replace(/^cmp(?:eq|n?l[te]|neq|(?:un)?ord)/, 'cmp')
    .replace(/^fn?(?=st(env|[cs]w)|save|eni|disi|clex|init|setpm)/, 'fn');
  const stem = (text) => text.replace(/[bwdq]$/, '');
  const isSpecialCase =
    { xchg: 'nop', int: 'int3', [mnemonic[0] === 'f' && operands.length === 0 && mnemonic]: `${mnemonic}p` }[
      mnemonic
    ] === name;
  return [plain, stem(plain)].some((each) => each === name || each === stem(name)) || isSpecialCase;
}

function decode(bytes, bits) {
  const waits = bytes[0] === 0x9b && bytes.length > 1 ? 1 : 0;
  return withDecoded(bytes.slice(waits), bits, (found) => {
    const nameOf = (register) =>
      register === 0 ? undefined : iced.Register[register].toLowerCase().replace(/(\d)l$/, '$1b');
    const places = Array.from({ length: found.opCount }, (_, index) => index);
    const isNumber = (index) => iced.OpKind[found.opKind(index)].startsWith('Immediate');
    const hasMemory = places.some((index) => found.opKind(index) === iced.OpKind.Memory);
    return {
      name: iced.Mnemonic[found.mnemonic].toLowerCase(),
      length: waits + found.length,
      registers: places
        .filter((index) => found.opKind(index) === iced.OpKind.Register)
        .map((index) => nameOf(found.opRegister(index))),
      numbers: places.filter(isNumber).map((index) => found.immediate(index)),
      memory: hasMemory && {
        base: nameOf(found.memoryBase),
        index: nameOf(found.memoryIndex),
        scale: found.memoryIndexScale,
        displacement: found.memoryDisplacement - (found.isIpRelMemoryOperand ? found.nextIP : 0n),
      },
    };
  });
}

/** What differs between a sample and what its bytes decode to. */
function mismatch(sample, { bytes, warning }, bits) {
  const { name, length, registers, numbers, memory } = decode(bytes, bits);
  if (length !== bytes.length || !isNamedAlike(sample, name)) return `decodes as ${name}, of ${length} bytes`;
  const { form, operands } = sample;
  const given = (kind, ...skipped) =>
    operands.filter((each, i) => each.kind === kind && !skipped.includes(form.operands[i].field));
  // Some instructions take a register under a name of another size.
  const numberOf = (register) => `${register.bank}${register.number}`;
  const isAnySize =
    form.quiet ||
    form.noW ||
    /^(mov|movd|pinsr.|pextrw|pmovmskb|lar|lsl|crc32|jmp|call|lldt|ltr|ver.|lmsw|arpl)$/.test(sample.mnemonic);
  const found = registers.map((each) => (isAnySize ? numberOf(encoder.findRegister(each)) : each));
  const lost = given('register', 'fixed').find((each) => !found.includes(isAnySize ? numberOf(each) : each.name));
  if (lost !== undefined && name !== 'nop') return `has no ${lost.name}`;
  const width =
    8 *
    (form.operands.at(-1)?.field === 'immediate' && form.operands.at(-1).size > 0
      ? form.operands.at(-1).size
      : sample.operandSize);
  const last = given('immediate', 'relative', 'literal').at(-1)?.value.number;
  // A number alone takes the mode's size, whichever the sample was drawn for.
  const isCut =
    (sample.mnemonic === 'push' && 8 * sample.operandSize !== bits) ||
    warning !== undefined ||
    numbers.length === 0 ||
    operands.at(-1)?.kind !== 'immediate';
  if (last !== undefined && !isCut && BigInt.asUintN(width, numbers.at(-1) - last) !== 0n)
    return `has the number ${numbers.at(-1)}`;
  const [address] = given('memory', 'string');
  if (address === undefined) return undefined;
  const isSame =
    memory.base === address.base?.name && memory.index === address.index?.name && memory.scale === (address.scale ?? 1);
  return isSame && BigInt.asUintN(16, memory.displacement - address.displacement.number) === 0n
    ? undefined
    : 'has another address';
}

describe.each(MODES)('the table in %i-bit mode', (bits) => {
  it.each(Object.keys(STYLES))('gives bytes that decode to what was asked for, in the style of %s', (dialect) => {
    const encoded = encodable(samples(dialect, bits, 2), (sample) => encoder.encode(sample, bits, STYLES[dialect]));
    const wrong = encoded.flatMap(([sample, encoding]) => {
      const cause = mismatch(sample, encoding, bits);
      return cause === undefined ? [] : `${spell(sample, 'nasm')}: ${hex(encoding.bytes)} ${cause}`;
    });

    expect(encoded.length).toBeGreaterThan(2000);
    expect(wrong).toEqual([]);
  });

  it("has the instructions of the processor's decoder, and names the others as absent", () => {
    const encoded = ['nasm', 'gas'].flatMap((dialect) =>
      encodable(samples(dialect, bits, 3), (sample) => encoder.encode(sample, bits, STYLES[dialect])),
    );
    const assembled = new Set(encoded.map(([, { bytes }]) => decode(bytes, bits).name));
    const run = new Set(decodedForms(bits).map(({ name }) => name));
    // Undocumented encodings have no name in the assemblers.
    const unnamed = /^(reservednop|cldemote|sal|fstpnce|invalid)$/i;
    // The decoder's rows stand for these under another prefix or operand, or it leaves them undefined on purpose.
    const shared =
      /^(c[bw]w?de?|cbw|cdqe?|cqo|j[er]?cxz|(push|pop)[af][dq]?|iret[dq]?|(movs|cmps|stos|lods|scas|ins|outs)[wdq]|prefetch.*|pause|endbr..|nop|ud2|sys.*|movq|movsxd|p(extr|insr)q|cmpxchg16b|fx.*64)$/;
    const absent = new Set(absentRows().map((row) => row.split(' ')[0]));

    expect([...run].filter((name) => !assembled.has(name) && !unnamed.test(name))).toEqual([]);
    expect([...assembled].filter((name) => !run.has(name) && !shared.test(name) && !absent.has(name))).toEqual([]);
  });
});

describe('fields that the caller fills', () => {
  const { NASM_STYLE, encode, findRegister } = encoder;
  const label = { number: 0n, state: 'relocatable' };

  it('are given with their places, and a relative one is measured from the end', () => {
    const operands = [
      { kind: 'memory', size: 8, displacement: label, relative: true },
      { kind: 'immediate', value: label },
    ];

    const { bytes, fixups } = encode({ mnemonic: 'mov', operands }, 64, NASM_STYLE);

    expect(hex(bytes)).toBe('48c7050000000000000000');
    expect(fixups).toMatchObject([
      { offset: 3, size: 4, relative: true },
      { offset: 7, size: 4, relative: false, signed: true },
    ]);
  });

  it('are short for a value that is not known yet, and full for an address', () => {
    const add = (value) =>
      encode({ mnemonic: 'add', operands: [findRegister('ebx'), { kind: 'immediate', value }] }, 32, NASM_STYLE);

    expect([{ number: 0n, state: 'unknown' }, label, constant(1)].map((value) => add(value).bytes.length)).toEqual([
      3, 6, 3,
    ]);
  });

  it('leave the choice of a short jump to the caller, unless the source makes it', () => {
    const jump = (short, distance) =>
      encode({ mnemonic: 'jz', operands: [{ kind: 'immediate', value: label, distance }], short }, 32, NASM_STYLE);

    const results = [jump(true), jump(false), jump(true, 'near'), jump(false, 'short')];

    expect(results.map(({ bytes, relaxable }) => [bytes.length, relaxable])).toEqual([
      [2, true],
      [6, true],
      [6, false],
      [2, false],
    ]);
  });
});

describe('the styles', () => {
  it.each([
    ['mov rax,1', 'b801000000', '48c7c001000000', '48c7c001000000'],
    ['lea eax,[rbx*2]', '8d041b', '8d045d00000000', '8d041b'],
    ['lock add word [fs:ebx],cx', 'f0646667010b', '646766f0010b', 'f0646766010b'],
    ['mov al,[ds:rbx]', '3e8a03', '8a03', '8a03'],
    ['int 3', 'cd03', 'cc', 'cd03'],
    ['xchg ebx,ecx', '87d9', '87cb', '87d9'],
  ])('choose for %s as NASM, GAS and FASM do', async (line, ...expected) => {
    const forGas = line.replace('word', 'word ptr').replace(/\[(.s):/, '$1:[');

    const found = [
      flatHex(`bits 64\n${line}`, 'nasm'),
      flatHex(`.code64\n.intel_syntax noprefix\n${forGas}`, 'gas'),
      flatHex(`use64\n${line}`, 'fasm'),
    ];

    expect(await Promise.all(found)).toEqual(expected);
  });
});

describe('a refusal', () => {
  it.each([
    ['bits 32 | mov eax,bl', 'the operand sizes disagree: eax has 32 bits, but bl has 8 bits'],
    ['bits 32 | mov al,word [ebx]', 'the operand sizes disagree: al has 8 bits, but the memory operand has 16 bits'],
    ['bits 64 | bt edx,rax', 'the operand sizes disagree: edx has 32 bits, but rax has 64 bits'],
    ['bits 32 | inc [ebx]', "the operand size of 'inc' is not given"],
    ['bits 32 | movzx eax,[ebx]', "the operand size of 'movzx' is not given"],
    ['bits 32 | mov r8d,1', 'the register r8d is not available in 32-bit mode'],
    ['bits 32 | mov eax,[rbx]', 'the register rbx is not available in 32-bit mode'],
    ['bits 64 | mov ah,sil', 'ah cannot be used in an instruction that needs a REX prefix'],
    ['bits 64 | movzx rax,ah', 'ah cannot be used in an instruction that needs a REX prefix'],
    ['bits 64 | push eax', "'push' cannot take a 32-bit operand in 64-bit mode"],
    ['bits 64 | pusha', "'pusha' is not available in 64-bit mode"],
    ['bits 64 | vaddps xmm0,xmm1,xmm2', "'vaddps' is an AVX instruction, and AVX is not supported"],
    ['bits 64 | movaps ymm0,[rax]', 'ymm0 is an AVX register, and AVX is not supported'],
    ['bits 32 | psubsd mm0,mm1', 'did you mean'],
    ['bits 32 | mov [eax],[ebx]', 'at most one operand may be in memory'],
    ['bits 32 | shl eax,bl', 'the count must be a number or cl'],
    ['bits 32 | enter 4', "'enter' takes 2 operands, but found 1"],
    ['bits 32 | into 4', "'into' takes no operands, but found 1"],
    ['bits 32 | mov ds,5', 'load a segment register from a general register'],
    ['mov ax,[cx]', 'a 16-bit address may use bx or bp, and si or di'],
    ['bits 32 | mov eax,[ebx+ecx*3]', 'an index may be multiplied by 1, 2, 4 or 8, but not by 3'],
    ['bits 32 | mov eax,[esp*4]', 'esp cannot be an index'],
    ['bits 64 | mov eax,[rbx+ecx]', 'the registers of an address must have one size'],
  ])('of %s gives the cause', async (source, cause) => {
    expect(await refusal(flatHex(lines(source), 'nasm'))).toContain(cause);
  });

  it.each([
    ['movl %ax,%bx', 'the suffix says 32 bits, but bx has 16 bits'],
    ['movzbl %ax,%ebx', 'the suffix says 8 bits, but ax has 16 bits'],
    ['addq $0x100000000,%rax', 'does not fit in 32 bits with a sign'],
    ['lock nop', "'lock' needs an instruction that reads and then writes memory"],
  ])('of %s in AT&T syntax gives the cause', async (source, cause) => {
    expect(await refusal(flatHex(`.code64\n${source}`, 'gas'))).toContain(cause);
  });
});
