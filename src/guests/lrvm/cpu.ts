import { Flag, Reg, WORD, ZERO_FLAG_BIT } from '../../../assembly/guests/lrvm/architecture.js';
import * as state from '../../../assembly/guests/lrvm/state.js';
import { Helper } from '../../../assembly/guests/lrvm/state.js';
import type { Register } from '../../machine/guest.js';
import type { Processor } from '../../machine/processor.js';
import { REGISTER_NAMES } from './names.js';

/** For the IR's printer. */
const HIDDEN_NAMES: Readonly<Record<number, string>> = {
  [state.FLAG_RESULT]: 'flagResult',
  [state.FLAG_LEFT]: 'flagLeft',
  [state.FLAG_RIGHT]: 'flagRight',
  [state.FLAGS_ARE_EXPLICIT]: 'flagsAreExplicit',
  [state.CAUSE]: 'cause',
  [state.RESET_MODE]: 'resetMode',
  [state.NEXT_CONTEXT]: 'nextContext',
};

/** A processor whose core is the LRVM one. */
export class LrvmCpu {
  /** The instruction count at the last reset. */
  private awokeAt = 0;

  constructor(readonly processor: Processor) {
    this.reset();
  }

  word(offset: number): number {
    return this.processor.registers.getUint32(offset, true);
  }

  setWord(offset: number, value: number): void {
    this.processor.registers.setUint32(offset, value, true);
  }

  get(code: Reg): number {
    if (code === Reg.Pc) return this.processor.pc;
    return code === Reg.Af && this.word(state.FLAGS_ARE_EXPLICIT) === 0 ? this.lazyFlags() : this.word(code * WORD);
  }

  set(code: Reg, value: number): void {
    if (code === Reg.Pc) this.processor.pc = value;
    else this.setWord(code * WORD, value);
    if (code === Reg.Af) this.setWord(state.FLAGS_ARE_EXPLICIT, 1);
    if (code === Reg.Pc || code === Reg.Af || code >= Reg.Mtt) this.updateContext();
  }

  reset(): void {
    for (let offset = 0; offset <= state.FLAGS_ARE_EXPLICIT; offset += WORD) this.setWord(offset, 0);
    this.setWord(state.FLAG_RESULT, state.FLAGLESS_RESULT);
    this.processor.pc = 0;
    this.set(Reg.Smt, 1);
    this.awokeAt = this.processor.instructions;
  }

  /** Since the last reset. */
  get cycles(): number {
    return this.processor.instructions - this.awokeAt;
  }

  set cycles(count: number) {
    this.awokeAt = this.processor.instructions - count;
  }

  /** By name. */
  saveRegisters(): Record<string, number> {
    return Object.fromEntries(REGISTER_NAMES.map((name, code) => [name, this.get(code)]));
  }

  restoreRegisters(registers: Record<string, number>): void {
    REGISTER_NAMES.forEach((name, code) => this.set(code, registers[name]));
  }

  /** Call before each slice. */
  updateCycles(): void {
    this.setWord(state.EARLIER_CYCLES, this.cycles);
  }

  /** The physical address of the code at a virtual one, if the tables allow it to run. */
  locateCode(address: number, userland: boolean): number | undefined {
    const found = this.processor.core.exports.helper(Helper.LocateCode, BigInt(address), BigInt(userland));
    return found < 0n ? undefined : Number(found);
  }

  registers(): Map<string, Register> {
    const register = (code: Reg): Register => ({
      bits: 32,
      get: () => BigInt(this.get(code)),
      set: (value) => this.set(code, Number(value)),
    });
    return new Map(REGISTER_NAMES.map((name, code) => [name, register(code)]));
  }

  nameRegister(offset: number): string {
    return REGISTER_NAMES[offset / WORD] ?? HIDDEN_NAMES[offset];
  }

  private updateContext(): void {
    this.processor.core.exports.helper(Helper.UpdateContext, 0n, 0n);
    this.processor.context = this.word(state.NEXT_CONTEXT);
  }

  private lazyFlags(): number {
    const [result, left, right] = [state.FLAG_RESULT, state.FLAG_LEFT, state.FLAG_RIGHT].map((at) => this.word(at));
    const difference = (left | 0) - (right | 0);
    const flags: [Flag, boolean][] = [
      [Flag.Zero, result === 0],
      [Flag.Carry, left < right],
      [Flag.Overflow, difference !== (difference | 0)],
      [Flag.Sign, (result | 0) < 0],
      [Flag.Even, result % 2 === 0],
      [Flag.ZeroUpper, result >>> 16 === 0],
      [Flag.ZeroLower, result << 16 === 0],
    ];
    return flags.reduce((all, [flag, isSet]) => (isSet ? all | (ZERO_FLAG_BIT >> flag) : all), 0);
  }
}
