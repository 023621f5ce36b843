// Random programs that never end. A handler notes each fault and goes on after its instruction.

import { Field, Trait, Unit } from '../../../assembly/guests/x86/decode/forms.js';
import { Integer } from '../../../assembly/guests/x86/integer/forms.js';
import { Gpr } from '../../../assembly/guests/x86/state.js';
import { absolute, code, fullWidth, littleEndian, setRegister } from './bytes.js';
import { executable } from './elf.js';
import { encode, formsOf, hasField, kindOf, placed } from './encoding.js';
import { flagWriter } from './flag-trials.js';
import { inspect } from './iced.js';
import { SAVED_PC, SIGNAL_STACK, catchFaults } from './signals.js';
import { float, integer } from './values.js';

const PAGE = 4096;
/** Within reach of 16-bit addresses, with no memory on either side. */
export const DATA = { address: 0x6000, size: 2 * PAGE };
export const TEXT = { address: 0x400000, size: 2 * PAGE };
/** Loop counters, and the sum of all faults. */
export const VARIABLES = { address: 0x500000, size: PAGE };
/** For each byte of the text, how far the handler skips. */
const SKIPS = TEXT.address + TEXT.size;
const SETUP = 0x300000;

const MIDDLE = DATA.address + PAGE;
const STACK = DATA.address + 0x800;
const FAULT_SUM = VARIABLES.address;
const MAX_DEPTH = 2;

/** Each has the low half of a good address, or is at an edge of the guest's memory or of the engine's. */
export const WILD_ADDRESSES = [
  ...[1n, 2n, 0x7fffn, 0x8000n, 0x8000_0000n, 0xffff_8000n, 0xffff_ffffn].map((high) => (high << 32n) | BigInt(MIDDLE)),
  ...[0n, 0x7fff_fffdn, 0xa000_0000n, 0xf800_0000n, 0xf800_0080n, 0xffff_fffdn, -0x800_0000n, -3n, 2n ** 63n],
];

class Writer {
  bytes = [];
  skips = new Uint8Array(TEXT.size);
  functions = [];
  counters = 0;

  constructor(bits, random) {
    this.bits = bits;
    this.random = random;
    const isStraight = (form) => {
      const kind = kindOf(form);
      const isTransfer = kind >= Integer.Movs && kind <= Integer.Iret;
      return !isTransfer && !/^(popf|syscall|int$)/.test(form.name) && !hasField(form, Field.Relative);
    };
    const forms = formsOf(bits).filter(isStraight);
    const movesStack = (form) => form.traits & Trait.Default64 || /^(push|pop)a/.test(form.name);
    this.stackForms = forms.filter(movesStack);
    const integers = forms.filter((form) => form.unit === Unit.Integer && !movesStack(form));
    this.integerKinds = [...new Set(integers.map(kindOf))].map((kind) =>
      integers.filter((form) => kindOf(form) === kind),
    );
    this.floatForms = forms.filter(({ unit }) => unit !== Unit.Integer);
  }

  get here() {
    return TEXT.address + this.bytes.length;
  }

  at(register, address) {
    return absolute(this.bits, register, address);
  }

  /** A fault anywhere in `bytes` goes on after them. */
  emit(bytes) {
    bytes.forEach((byte, index) => (this.skips[this.bytes.push(byte) - 1] = bytes.length - index));
  }

  jumpOver(opcode, write) {
    this.emit(code`${opcode} ${0}`);
    const from = this.bytes.length;
    write();
    this.bytes.splice(from - 4, 4, ...littleEndian(this.bytes.length - from, 4));
  }

  jumpTo(opcode, target) {
    this.emit(code`${opcode} ${target - (this.here + opcode.length + 4)}`);
  }

  statements(count, depth) {
    const choices = [
      [16, () => this.instruction(this.random.pick(this.random.pick(this.integerKinds)))],
      [8, () => this.instruction(this.random.pick(this.floatForms))],
      [6, () => this.emit(flagWriter(this.bits, this.random).bytes)],
      [depth === 0 ? 2 : 0, () => this.instruction(this.random.pick(this.stackForms))],
      [depth < MAX_DEPTH ? 5 : 0, () => this.branch(depth)],
      [depth < MAX_DEPTH ? 4 : 0, () => this.loop(depth)],
      [this.functions.length > 0 ? 3 : 0, () => this.call()],
      [2, () => this.repeatedString()],
      [1, () => this.wildAccess()],
      [depth === 0 ? 1 : 0, () => this.changeOfCode()],
    ].flatMap(([weight, write]) => Array(weight).fill(write));
    for (let index = 0; index < count; index++) this.random.pick(choices)();
  }

  instruction(form) {
    const { bits, random } = this;
    const target = MIDDLE - 16 * random.below(10);
    const encoding = encode(form, bits, random, { target, isNear: true });
    const { text, memorySize } = inspect(encoding.bytes, bits);
    if (/\b[er]?spl?\b/.test(text)) return;
    const { base, index, displacement } = encoding.memory ?? {};
    // These keep the flags. An address that comes from the data is no constant to the translator.
    const keepLowByte = (register) =>
      this.emit(
        code`${bits === 64 ? [0x40 | (register > 7 ? 4 : 0)] : []} 0f b6 ${[0xc0 | ((register & 7) << 3) | random.below(4)]}`,
      );
    const point = (register, value) => {
      if (memorySize >= 16 || random.oneIn(3)) return this.emit(setRegister(bits, register, value));
      keepLowByte(register);
      const rex = bits === 64 ? [register > 7 ? 0x4d : 0x48] : [];
      this.emit(code`${rex} 8d ${[0x84 | ((register & 7) << 3), 0x20 | (register & 7)]} ${value}   ; lea`);
    };
    if (!random.oneIn(20)) {
      if (index !== undefined) point(index, 0);
      if (base !== undefined) point(base, target - Number(displacement));
    }
    this.emit(placed(encoding, this.here));
  }

  branch(depth) {
    this.jumpOver([0x0f, 0x80 + this.random.below(16)], () => this.statements(this.random.between(1, 3), depth + 1));
  }

  loop(depth) {
    const counter = VARIABLES.address + 4 * ++this.counters;
    this.emit(code`c7 ${this.at(0, counter)} ${this.random.between(2, 12)}`);
    const head = this.here;
    this.statements(this.random.between(1, 5), depth + 1);
    if (this.random.oneIn(2)) {
      this.emit(code`ff ${this.at(1, counter)}   ; dec, which carries the carry round the loop`);
      return this.jumpTo([0x0f, 0x8f], head);
    }
    this.emit(
      code`8b ${this.at(Gpr.Cx, counter)} e2 02 eb ${[this.at(0, 0).length + 6]} 89 ${this.at(Gpr.Cx, counter)}   ; loop`,
    );
    this.jumpTo([0xe9], head);
  }

  call() {
    const { random } = this;
    if (random.oneIn(2)) return this.jumpTo([0xe8], random.pick(this.functions));
    // One of two functions, as a condition says.
    const [first, second] = [random.pick(this.functions), random.pick(this.functions)];
    this.emit(code`be ${first} bf ${second} 0f ${[0x40 + random.below(16)]} f7 ff d6`);
  }

  repeatedString() {
    const { bits, random } = this;
    const place = () => random.pick([MIDDLE, MIDDLE, DATA.address + DATA.size]) - random.below(100);
    const source = place();
    this.emit(code`be ${source} bf ${random.oneIn(2) ? source + random.between(-9, 9) : place()}`);
    this.emit(random.oneIn(2) ? code`b9 ${random.below(80)}` : code`0f b6 c8   ; movzx ecx, al`);
    const size = random.pick([[], [], [0x66], [0x67], fullWidth(bits)]);
    const opcode = random.pick([0xa4, 0xa4, 0xa6, 0xaa, 0xac, 0xae]) + random.below(2);
    this.emit([random.pick([0xf2, 0xf3, 0xf3]), ...size, opcode]);
  }

  wildAccess() {
    const { bits, random } = this;
    // Only a condition makes it wild, so that the access is translated before it faults.
    this.emit(code`${setRegister(bits, Gpr.Si, random.pick(WILD_ADDRESSES))} bf ${MIDDLE}`);
    this.emit(code`${fullWidth(bits)} 0f ${[0x40 + random.below(16)]} fe   ; cmovcc rdi, rsi`);
    const access = random.pick([code`8b 07`, code`89 07`, code`01 47 f8`, code`0f 11 07`, code`ab`]);
    this.emit([...fullWidth(bits), ...access]);
  }

  /** Changes the immediate of an instruction just before or after, so seldom that translating anew stays cheap. */
  changeOfCode() {
    const counter = VARIABLES.address + 4 * ++this.counters;
    const add = code`81 c2 ${1}   ; add edx, 1`;
    const before = this.here + 2;
    this.emit(add);
    this.emit(code`80 ${this.at(0, counter)} 20   ; a carry every eighth time`);
    this.jumpOver([0x0f, 0x83], () => {
      const after = this.here + this.at(0, 0).length + 3;
      this.emit(code`fe ${this.at(0, this.random.pick([before, after]))}   ; inc`);
      this.emit(add);
    });
  }
}

/** Returns the executable and its text. */
export function randomProgram(bits, random) {
  const writer = new Writer(bits, random);
  for (let count = 0; count < 3; count++) {
    const start = writer.here;
    writer.statements(random.between(1, 4), 1);
    writer.emit(code`c3`);
    writer.functions.push(start);
  }
  const main = writer.here;
  writer.emit(code`bc ${STACK}`);
  writer.statements(random.between(8, 20), 0);
  writer.jumpTo([0xe9], main);

  const registers = Array.from({ length: bits === 64 ? 16 : 8 }, (_, index) => [
    ...(index === Gpr.Sp ? [] : setRegister(bits, index, integer(random, bits))),
    ...code`${index > 7 ? [0x44] : []} 0f 10 ${absolute(bits, index, MIDDLE + 16 * index)}   ; movups`,
    ...(index < 5 ? code`dd ${absolute(bits, 0, MIDDLE + 8 * index)}   ; fld` : []),
  ]).flat();
  const handler = code`
    8b 82 ${SAVED_PC[bits]} 01 c7 01 ${absolute(bits, Gpr.Di, FAULT_SUM)}   ; add the pc and the signal to the sum
    2d ${TEXT.address} 3d ${TEXT.size} 73 0e                      ; beyond the text, start again
    0f b6 80 ${SKIPS} 01 82 ${SAVED_PC[bits]} c3
    ${fullWidth(bits)} c7 82 ${SAVED_PC[bits]} ${main} c3`;
  const setup = code`${catchFaults(bits, SETUP, handler)} ${registers} 68 ${main} c3`;

  const value = () => random.pick([integer, float])(random, 64);
  const data = Buffer.alloc(DATA.size, Buffer.from(BigUint64Array.from({ length: 61 }, value).buffer));
  const image = executable(bits, SETUP, [
    { ...DATA, rights: 'rw', bytes: data },
    { address: SETUP, rights: 'rx', bytes: setup },
    { ...TEXT, rights: 'rwx', bytes: writer.bytes },
    { address: SKIPS, rights: 'r', bytes: writer.skips },
    { ...VARIABLES, rights: 'rw' },
    SIGNAL_STACK,
  ]);
  return { image, text: writer.bytes };
}
