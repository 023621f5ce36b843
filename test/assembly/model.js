// The processor written the plain way, with eager flags and no blocks, for the engines to be compared with.

import { Kind, Operation } from '../../assembly/guests/assembly/opcodes.js';
import { decode } from '../../src/guests/assembly/decode.js';
import { REGISTER_NAMES } from '../../src/guests/assembly/instruction-set.js';

const [RPO, RSO, RSB, RSF, RRV, RFP] = [0, 1, 2, 3, 4, 5];
const FLAG_BITS = { zero: 1n, carry: 2n, sign: 8n, overflow: 16n };
const SIZES = { B: 1, W: 2, D: 4, Q: 8 };
const QUIET = 1n << 51n;

const unsigned = (value) => BigInt.asUintN(64, value);
const signed = (value) => BigInt.asIntN(64, value);
const float = (bits) => new Float64Array(new BigUint64Array([bits]).buffer)[0];
const bitsOf = (value) => new BigUint64Array(new Float64Array([value]).buffer)[0];
const atMost64 = (count) => (count > 64n ? 64n : count);

class Fault extends Error {}
function check(condition) {
  if (!condition) throw new Fault();
}

function integer(value, carry = false, overflow = false) {
  return { value: unsigned(value), zero: unsigned(value) === 0n, sign: signed(value) < 0n, carry, overflow };
}
const sum = (a, b, sign) => {
  const [plain, withSigns] = [a + sign * b, signed(a) + sign * signed(b)];
  return integer(plain, plain !== unsigned(plain), withSigns !== signed(withSigns));
};
const divisor = (a, b) => (check(b !== 0n && !(a === -(2n ** 63n) && b === -1n)), b);
const shiftRight = (a, count) => integer(a >> count, (a < 0n ? ~a : a) % 2n ** count !== 0n);

function floating(result, a, b, carry = false) {
  const nan = [a, b].find((bits = 0n) => Number.isNaN(float(bits))) ?? 0xfff8n << 48n;
  const value = Number.isNaN(result) ? nan | QUIET : bitsOf(result);
  return { ...integer(value, carry), zero: result === 0 };
}
const floatOp =
  (compute, carries = () => false) =>
  (a, b) => {
    const result = compute(float(a), float(b));
    return floating(result, a, b, carries(result, float(a)));
  };
const [fell, rose] = [(result, old) => result < old, (result, old) => result > old];
const toInteger = (round) => (a) => {
  const value = round(float(a));
  return integer(Number.isNaN(value) ? 0n : value >= 2 ** 63 ? 2n ** 63n - 1n : BigInt(Math.max(value, -(2 ** 63))));
};
const roundToEven = (x) => (Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x));

/** Every half that is not negative, by its bits. Past the largest, infinity stands where 2^16 would. */
const HALVES = Array.from({ length: 0x7c01 }, (_, bits) =>
  bits < 0x400 ? bits * 2 ** -24 : ((bits & 0x3ff) + 0x400) * 2 ** ((bits >> 10) - 25),
);
function toHalf(bits) {
  const magnitude = Math.abs(float(bits));
  const above = HALVES.findIndex((half) => half >= magnitude);
  const bias = 2 * magnitude - HALVES[above] - HALVES[above - 1];
  const nearest = above < 0 ? 0x7c00 : bias < 0 || (bias === 0 && above % 2) ? above - 1 : above;
  return ((bits >> 63n) << 15n) | (Number.isNaN(magnitude) ? 0x7e00n | ((bits >> 42n) & 0x3ffn) : BigInt(nearest));
}
function fromHalf(bits) {
  const magnitude = Number(bits & 0x7fffn);
  const special = (0x7ffn << 52n) | (magnitude > 0x7c00 ? ((bits & 0x3ffn) << 42n) | QUIET : 0n);
  return (((bits >> 15n) & 1n) << 63n) | (magnitude >= 0x7c00 ? special : bitsOf(HALVES[magnitude]));
}

const ARITHMETIC = {
  ADD: (a, b) => sum(a, b, 1n),
  ICR: (a) => sum(a, 1n, 1n),
  SUB: (a, b) => sum(a, b, -1n),
  DCR: (a) => sum(a, 1n, -1n),
  MUL: (a, b) => integer(a * b, b !== 0n && unsigned(a * b) < a),
  DIV: (a, b) => integer(a / divisor(a, b)),
  REM: (a, b) => integer(a % divisor(a, b)),
  SHL: (a, b) => integer(a << atMost64(b), (a << atMost64(b)) >> 64n !== 0n),
  SHR: (a, b) => shiftRight(a, atMost64(b)),
  AND: (a, b) => integer(a & b),
  ORR: (a, b) => integer(a | b),
  XOR: (a, b) => integer(a ^ b),
  NOT: (a) => integer(~a),
  TST: (a, b) => ({ zero: (a & b) === 0n, sign: signed(a & b) < 0n }),
  CMP: (a, b) => ({ ...sum(a, b, -1n), value: undefined }),
  SIGN_DIV: (a, b) => integer(signed(a) / divisor(signed(a), signed(b))),
  SIGN_REM: (a, b) => integer(signed(a) % divisor(signed(a), signed(b))),
  SIGN_SHR: (a, b) => shiftRight(signed(a), atMost64(b)),
  SIGN_EXB: (a) => integer(BigInt.asIntN(8, a)),
  SIGN_EXW: (a) => integer(BigInt.asIntN(16, a)),
  SIGN_EXD: (a) => integer(BigInt.asIntN(32, a)),
  SIGN_NEG: (a) => integer(-a),
  FLPT_ADD: floatOp((x, y) => x + y, fell),
  FLPT_SUB: floatOp((x, y) => x - y, rose),
  FLPT_MUL: floatOp((x, y) => x * y, fell),
  FLPT_DIV: floatOp((x, y) => x / y),
  FLPT_REM: floatOp((x, y) => x % y),
  FLPT_NEG: (a) => ({ ...integer(a ^ (1n << 63n)), zero: float(a) === 0 }),
  FLPT_UTF: (a) => floating(Number(a)),
  FLPT_STF: (a) => floating(Number(signed(a))),
  FLPT_FTS: toInteger(Math.trunc),
  FLPT_FCS: toInteger(Math.ceil),
  FLPT_FFS: toInteger(Math.floor),
  FLPT_FNS: toInteger(roundToEven),
  FLPT_EXH: (a) => integer(fromHalf(a)),
  FLPT_SHH: (a) => integer(toHalf(a)),
  FLPT_CMP(a, b) {
    const [x, y] = [float(a), float(b)];
    return { zero: x === y, carry: x < y, sign: floating(x - y, a, b).sign, overflow: false };
  },
};
for (const set of ['', 'SIGN_', 'FLPT_']) {
  ARITHMETIC[`${set}DVR`] = (a, b) => ({
    ...ARITHMETIC[`${set}DIV`](a, b),
    remainder: ARITHMETIC[`${set}REM`](a, b).value,
  });
}

const JUMPS = {
  JMP: () => true,
  JEQ: ({ zero }) => zero,
  JNE: ({ zero }) => !zero,
  JLT: ({ carry }) => carry,
  JLE: ({ carry, zero }) => carry || zero,
  JGT: ({ carry, zero }) => !carry && !zero,
  JGE: ({ carry }) => !carry,
  SIGN_JLT: ({ sign, overflow }) => sign !== overflow,
  SIGN_JLE: ({ sign, overflow, zero }) => sign !== overflow || zero,
  SIGN_JGT: ({ sign, overflow, zero }) => sign === overflow && !zero,
  SIGN_JGE: ({ sign, overflow }) => sign === overflow,
  SIGN_JSI: ({ sign }) => sign,
  SIGN_JNS: ({ sign }) => !sign,
  SIGN_JOV: ({ overflow }) => overflow,
  SIGN_JNO: ({ overflow }) => !overflow,
};

export const ARITHMETIC_NAMES = Object.keys(ARITHMETIC);
export const JUMP_NAMES = Object.keys(JUMPS);

export class Model {
  instructions = 0;
  status = 'limit';
  stdout = '';

  constructor(image, { memorySize = 8192, v1CallStack = false, unmappedStack = false } = {}) {
    Object.assign(this, { v1CallStack, unmappedStack, stackLimit: image.length, memory: new Uint8Array(memorySize) });
    this.memory.set(image);
    this.cells = REGISTER_NAMES.map((_, index) => (index === RSO || index === RSB ? BigInt(memorySize) : 0n));
  }

  get registers() {
    return Object.fromEntries(REGISTER_NAMES.map((name, index) => [name, this.cells[index]]));
  }

  run(count) {
    try {
      for (; count > 0 && this.status === 'limit'; count--, this.instructions++) this.step();
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      this.status = 'fault';
    }
  }

  step() {
    const { cells, memory } = this;
    const [start, top] = [Number(cells[RPO]), cells[RSO]];
    const instruction = start < memory.length ? decode(memory, start) : undefined;
    check(instruction);
    cells[RPO] += memory[start] === 0xff ? 3n : 1n;
    const next = BigInt(start + instruction.length);
    cells[RPO] = this.execute(Operation[instruction.operation], instruction.operands, next) ?? next;
    check(this.unmappedStack || cells[RSO] === top || (cells[RSO] >= this.stackLimit && cells[RSO] <= memory.length));
  }

  /** Returns the target of a jump. */
  execute(name, operands, next) {
    const { cells } = this;
    const [first, second] = operands;
    if (JUMPS[name]) {
      const flags = Object.entries(FLAG_BITS).map(([flag, bit]) => [flag, (cells[RSF] & bit) !== 0n]);
      return JUMPS[name](Object.fromEntries(flags)) ? this.address(first) : next;
    }
    if (name === 'CAL') return this.call(first, second, next);
    if (name === 'RET') return this.return(first);

    const [, extendsSign, width] = /^(SIGN_)?MV(.)$/.exec(name) ?? [];
    if (width) {
      const cut = extendsSign ? BigInt.asIntN : BigInt.asUintN;
      this.write(first, cut(8 * SIZES[width], this.read(second, SIZES[width])), SIZES[width]);
    } else if (ARITHMETIC[name]) this.compute(name, operands);
    else if (name === 'PSH') this.push(this.read(first));
    else if (name === 'POP') this.pop((value) => this.write(first, value));
    else if (name === 'EXTD_MPA') this.write(first, this.address(second));
    else if (name === 'EXTD_BSW')
      this.write(first, Buffer.from(new BigUint64Array([this.read(first)]).buffer).readBigUInt64BE());
    else if (name === 'WCN') this.stdout += this.read(first);
    else if (name === 'HLT') this.status = 'exited';
    else if (name !== 'NOP') throw new Error(`the model has no ${name}`);
  }

  compute(name, operands) {
    const { value, remainder, ...flags } = ARITHMETIC[name](this.read(operands[0]), this.read(operands.at(-1)));
    if (remainder !== undefined) this.write(operands[1], remainder);
    if (value !== undefined) this.write(operands[0], value);
    for (const [flag, isSet] of Object.entries(flags)) {
      this.cells[RSF] = (this.cells[RSF] & ~FLAG_BITS[flag]) | (isSet ? FLAG_BITS[flag] : 0n);
    }
  }

  call(first, second, next) {
    const { cells } = this;
    const [target, top] = [this.address(first), cells[RSO]];
    if (second) cells[RFP] = this.read(second);
    for (const value of [next, cells[RSB], ...(this.v1CallStack ? [top] : [])]) this.push(value);
    cells[RSB] = cells[RSO];
    return target;
  }

  return(result) {
    if (result) this.cells[RRV] = this.read(result);
    if (this.v1CallStack) this.pop(() => {});
    this.pop((value) => (this.cells[RSB] = value));
    return this.pop((value) => value);
  }

  push(value) {
    this.cells[RSO] = unsigned(this.cells[RSO] - 8n);
    this.store(this.cells[RSO], 8, value);
  }

  pop(use) {
    const result = use(this.load(this.cells[RSO], 8));
    this.cells[RSO] = unsigned(this.cells[RSO] + 8n);
    return result;
  }

  address({ register, constant, indexRegister: index }) {
    const scaled = index ? this.cells[index.register] << BigInt(index.shift) : 0n;
    return unsigned((this.cells[register] ?? 0n) + (constant?.bits ?? 0n) + (index?.subtracts ? -scaled : scaled));
  }

  read(operand, size = 8 >> (operand.sizeCode ?? 0)) {
    if (operand.kind === Kind.Register) return this.cells[operand.register];
    return operand.kind === Kind.Literal ? operand.constant.bits : this.load(this.address(operand), size);
  }

  write(operand, value, size = 8) {
    if (operand.kind !== Kind.Register) return this.store(this.address(operand), size, value);
    check(operand.register !== RPO);
    this.cells[operand.register] = unsigned(value);
  }

  bytesAt(address, size) {
    check(address + BigInt(size) <= this.memory.length);
    return this.memory.subarray(Number(address), Number(address) + size);
  }

  load(address, size) {
    return this.bytesAt(address, size).reduceRight((value, byte) => (value << 8n) | BigInt(byte), 0n);
  }

  store(address, size, value) {
    this.bytesAt(address, size).set(new Uint8Array(new BigUint64Array([value]).buffer, 0, size));
  }
}
