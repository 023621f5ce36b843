// Instructions drawn from every form of the encoder's table, with operands at the edges of their encodings.
import { V, Z } from '../../../src/guests/x86/assembler/encoder/form.js';
import { RIP, findRegister, mnemonicNames, registerNames } from '../../../src/guests/x86/assembler/encoder/index.js';
import { existsIn } from '../../../src/guests/x86/assembler/encoder/match.js';
import { formsOf } from '../../../src/guests/x86/assembler/encoder/table.js';

export const constant = (number) => ({ number: BigInt(number), state: 'constant' });

const REGISTERS = [...registerNames()].map(findRegister);
const SYSTEM_REGISTERS = /^(cr[02348]|dr[0-367])$/;
const DISPLACEMENTS = [0, 0, 1, 127, 128, -128, -129, 0x1234];
const NUMBERS = {
  1: [0, 1, 3, 127, 128, 255, -1, -128],
  2: [0, 1, 127, 128, -128, -129, 0x7fff, 0xff80, 0xffff, -0x8000],
  4: [0, 1, 127, 128, -128, -129, 0x12345678, 0x80000000, 0xffffff80, 0xffffffff, -0x80000000],
  8: [0, 1, -1, 128, 0x7fffffff, 0x80000000, 0xffffffff, 2 ** 32, -0x80000001, 0x123456789abcdef0n, 2n ** 64n - 2n],
};

class Drawer {
  constructor(bits, seed) {
    this.bits = bits;
    this.seed = seed;
  }

  pick(items) {
    this.seed = (Math.imul(this.seed, 1664525) + 1013904223) >>> 0;
    return items[Math.floor((this.seed / 2 ** 32) * items.length)];
  }

  registers(bank, size) {
    return REGISTERS.filter(
      (each) =>
        each.bank === bank &&
        (bank !== 'general' || each.size === size) &&
        (this.bits === 64 || !each.only64) &&
        (each.size > 0 || SYSTEM_REGISTERS.test(each.name)),
    );
  }

  addressSize() {
    return this.pick({ 16: [2, 2, 4], 32: [4, 4, 4, 2], 64: [8, 8, 8, 4] }[this.bits]);
  }

  segment() {
    return this.pick([false, false, false, true]) ? this.pick(this.registers('segment')) : undefined;
  }

  memory(size) {
    const memory = { kind: 'memory', size, segment: this.segment(), displacement: constant(this.pick(DISPLACEMENTS)) };
    const addressSize = this.addressSize();
    if (addressSize === 2) {
      const [base, index] = this.pick(['bx si', 'bx di', 'bp si', 'bp di', 'si', 'di', 'bp', 'bx']).split(' ');
      return { ...memory, base: findRegister(base), index: findRegister(index) };
    }
    const registers = this.registers('general', addressSize);
    const base = this.pick(registers);
    const index = this.pick(registers.filter((each) => each.number !== 4 && each !== base));
    const shapes = [{ base }, { base }, { base, index, scale: this.pick([1, 2, 4, 8]) }, { index, scale: 4 }];
    if (this.bits === 64) shapes.push({ base: RIP });
    return { ...memory, ...this.pick([...shapes, { displacement: constant(0x1234) }]) };
  }

  /** `shared` holds what the operands of one instruction have in common. */
  operand({ field, bank, size: own, number }, operandSize, shared) {
    const size = own === V || own === Z ? operandSize : own;
    const sized = shared.sizesMemory && size > 0 ? size : undefined;
    const immediate = (value) => ({ kind: 'immediate', value: constant(value) });
    switch (field) {
      case 'fixed':
        return this.registers(bank, size).find((each) => each.number === number);
      case 'rm':
        return this.pick([true, false]) ? this.memory(sized) : this.pick(this.registers(bank, size));
      case 'memory':
        return this.memory(sized);
      case 'pointer':
        return { ...this.memory(), distance: shared.isAlone ? 'far' : undefined };
      case 'offset':
        return { kind: 'memory', size: sized, segment: this.segment(), displacement: constant(0x1234) };
      case 'string': {
        const base = this.registers('general', shared.addressSize).find((each) => each.number === number);
        const segment = number === 7 ? findRegister('es') : this.segment();
        return { kind: 'memory', size, segment, base, displacement: constant(0) };
      }
      case 'literal':
        return immediate(number);
      case 'immediate':
      case 'signed':
      case 'unsigned':
        return immediate(this.pick(NUMBERS[field === 'immediate' ? size : operandSize]));
      case 'relative':
        return { kind: 'immediate', value: { number: 0n, state: 'relocatable' } };
      case 'far':
        return { kind: 'far', segment: constant(8), offset: constant(0x1234) };
      default:
        return this.pick(this.registers(bank, size));
    }
  }
}

/**
 * `draws` instructions for each form of the dialect and each of its operand sizes. The encoder may refuse some, such as
 * one with both ah and r8b. A jump's target is the jump itself.
 */
export function samples(dialect, bits, draws, seed = 1) {
  const drawer = new Drawer(bits, seed);
  const drawn = [];
  for (const mnemonic of mnemonicNames()) {
    for (const form of formsOf(mnemonic, dialect).filter((each) => existsIn(each, bits))) {
      const sizes = form.sizes === 0 ? [0] : [2, 4, 8].filter((size) => form.sizes & size && (size < 8 || bits === 64));
      for (const size of sizes) {
        for (let draw = 0; draw < (form.operands.length === 0 ? 1 : draws); draw++) {
          const shared = {
            sizesMemory: drawer.pick([true, true, false]),
            addressSize: drawer.addressSize(),
            isAlone: form.operands.length === 1,
          };
          const operands = form.operands.map((spec) => drawer.operand(spec, size, shared));
          if (operands.includes(undefined) || (mnemonic === 'mov' && operands[0].name === 'cs')) continue;
          const locks =
            form.lock && operands.some(({ kind }) => kind === 'memory') && drawer.pick([true, false, false]);
          const repeats = /^(movs|stos|lods|cmps|scas)[bwq]?$/.test(mnemonic) && drawer.pick([true, false]);
          const prefixes = locks ? ['lock'] : repeats ? ['rep'] : undefined;
          drawn.push({ mnemonic, operands, prefixes, short: true, form, operandSize: size });
        }
      }
    }
  }
  return drawn;
}

/** Each sample that the encoder takes, with its encoding. */
export function encodable(list, encode) {
  return list.flatMap((sample) => {
    try {
      return [[sample, encode(sample)]];
    } catch (error) {
      if (error.kind === undefined) throw error;
      return [];
    }
  });
}
