export type Bank = 'general' | 'segment' | 'control' | 'debug' | 'stack' | 'mmx' | 'xmm' | 'avx' | 'pointer';

/** There is one object for each register, so they compare by identity. A register is its own operand. */
export interface Register {
  readonly kind: 'register';
  readonly name: string;
  readonly bank: Bank;
  /** In bytes. */
  readonly size: number;
  /** As instructions encode it. */
  readonly number: number;
  readonly only64: boolean;
  /** `ah`, `ch`, `dh` and `bh`, whose numbers mean other registers after a REX prefix. */
  readonly highByte: boolean;
}

const REGISTERS = new Map<string, Register>();

function add(name: string, bank: Bank, size: number, number: number, only64 = number > 7): Register {
  const highByte = size === 1 && number > 3 && !only64;
  const register: Register = { kind: 'register', name, bank, size, number, only64, highByte };
  REGISTERS.set(name, register);
  return register;
}

['ax', 'cx', 'dx', 'bx', 'sp', 'bp', 'si', 'di'].forEach((name, number) => {
  add(name, 'general', 2, number);
  add(`e${name}`, 'general', 4, number);
  add(`r${name}`, 'general', 8, number, true);
  if (number > 3) add(`${name}l`, 'general', 1, number, true);
  else {
    add(`${name[0]}l`, 'general', 1, number);
    add(`${name[0]}h`, 'general', 1, number + 4);
  }
  add(`r${number + 8}b`, 'general', 1, number + 8);
  add(`r${number + 8}w`, 'general', 2, number + 8);
  add(`r${number + 8}d`, 'general', 4, number + 8);
  add(`r${number + 8}`, 'general', 8, number + 8);
  add(`st${number}`, 'stack', 10, number);
  add(`mm${number}`, 'mmx', 8, number);
});
['es', 'cs', 'ss', 'ds', 'fs', 'gs'].forEach((name, number) => add(name, 'segment', 2, number));
for (let number = 0; number < 16; number++) {
  add(`cr${number}`, 'control', 0, number);
  add(`dr${number}`, 'debug', 0, number);
  add(`xmm${number}`, 'xmm', 16, number);
  // Known only so that the refusal can name AVX.
  add(`ymm${number}`, 'avx', 32, number);
  add(`zmm${number}`, 'avx', 64, number);
}

/** These two are not found by name, since in NASM the names are free for labels. */
export const RIP: Register = { ...REGISTERS.get('rbp')!, name: 'rip', bank: 'pointer' };
export const EIP: Register = { ...RIP, name: 'eip', size: 4 };

/** `name` is in lower case. The x87 registers are `st0` to `st7`. */
export function findRegister(name: string): Register | undefined {
  return REGISTERS.get(name);
}

export function registerNames(): Iterable<string> {
  return REGISTERS.keys();
}
