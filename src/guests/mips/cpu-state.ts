// The processor as a snapshot holds it.

import * as state from '../../../assembly/guests/mips/state.js';
import { Context } from '../../../assembly/guests/mips/state.js';
import { WORD, type MipsCpu } from './cpu.js';

const REGISTER_COUNT = 32;

export interface CpuState {
  pc: number;
  gpr: number[];
  hi: number;
  lo: number;
  /** Words, low first: 32 of them, or 64 if the registers are wide. */
  fpr: number[];
  fcsr: number;
  userLocal: number;
  linkBroken: boolean;
  /** In a delay slot: where control goes after it. */
  branchTarget?: number;
  /** A load that has yet to reach its register, which is a word of `gpr` or of `fpr`. */
  delayedLoad?: { file: 'gpr' | 'fpr'; index: number; words: number[] };
  /** The address of the last jump to a register, in the simulators. */
  lastJump: number;
  /** What SPIM's floating-point control registers hold, by number. */
  floatControls: number[];
}

export function saveCpu(cpu: MipsCpu): CpuState {
  const { pc, context } = cpu.processor;
  const words = (offset: number, count: number): number[] =>
    Array.from({ length: count }, (_, index) => cpu.word(offset + index * WORD));
  const target = context & Context.LoadTarget;
  const isFloat = target >= state.FPR;
  return {
    pc,
    gpr: words(state.GPR, REGISTER_COUNT),
    hi: cpu.word(state.HI),
    lo: cpu.word(state.LO),
    fpr: words(state.FPR, (cpu.fprOffset(REGISTER_COUNT) - state.FPR) / WORD),
    fcsr: cpu.fcsr,
    userLocal: cpu.word(state.USER_LOCAL),
    linkBroken: cpu.word(state.LINK_BROKEN) !== 0,
    branchTarget: cpu.inDelaySlot ? cpu.word(state.BRANCH_TARGET) : undefined,
    delayedLoad: target
      ? {
          file: isFloat ? 'fpr' : 'gpr',
          index: (target - (isFloat ? state.FPR : state.GPR)) / WORD,
          words: words(state.LOADED_VALUE, context & Context.LoadIsDouble ? 2 : 1),
        }
      : undefined,
    lastJump: cpu.word(state.LAST_JUMP),
    floatControls: words(state.SPARE_FLOAT_CONTROLS, REGISTER_COUNT),
  };
}

export function restoreCpu(cpu: MipsCpu, saved: CpuState): void {
  const { branchTarget, delayedLoad: load } = saved;
  const setWords = (offset: number, words: number[], most: number): void => {
    for (let index = 0; index < Math.min(words.length, most); index++) cpu.setWord(offset + index * WORD, words[index]);
  };
  cpu.fcsr = saved.fcsr;
  cpu.gpr.set(saved.gpr);
  cpu.gpr[0] = 0;
  setWords(state.FPR, saved.fpr, 2 * REGISTER_COUNT);
  setWords(state.SPARE_FLOAT_CONTROLS, saved.floatControls, REGISTER_COUNT);
  cpu.setWord(state.HI, saved.hi);
  cpu.setWord(state.LO, saved.lo);
  cpu.setWord(state.USER_LOCAL, saved.userLocal);
  cpu.setWord(state.LINK_BROKEN, Number(saved.linkBroken));
  cpu.setWord(state.LAST_JUMP, saved.lastJump);
  cpu.setWord(state.BRANCH_TARGET, branchTarget ?? 0);
  let context = branchTarget === undefined ? 0 : Context.DelaySlot;
  if (load) {
    setWords(state.LOADED_VALUE, load.words, 2);
    context |= ((load.file === 'fpr' ? state.FPR : state.GPR) + load.index * WORD) & Context.LoadTarget;
    if (load.words.length === 2) context |= Context.LoadIsDouble;
  }
  cpu.processor.pc = saved.pc;
  cpu.processor.context = context;
}
