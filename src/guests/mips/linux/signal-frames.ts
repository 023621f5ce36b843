// A frame starts with room for the handler's arguments. Then come a `sigcontext` and the mask, or with SA_SIGINFO a
// `siginfo_t` and a `ucontext_t`, which ends in those two.

import { FPR, HI, LINK_BROKEN, LO } from '../../../../assembly/guests/mips/state.js';
import { alignDown } from '../../../os/alignment.js';
import type { HandlerCall } from '../../../os/linux/port.js';
import type { LinuxProcess } from '../../../os/linux/process.js';
import { leaveHandler } from '../../../os/linux/signals/delivery.js';
import { encodeInfo, encodeSet, encodeStack, readSet, restoreStack } from '../../../os/linux/signals/structures.js';
import { SystemError } from '../../../os/system-error.js';
import { Gpr, type MipsCpu, WORD } from '../cpu.js';
import { SYSCALL } from '../instruction-word.js';

const HEADER_SIZE = 24;
const UCONTEXT_OFFSET = HEADER_SIZE + 128;
const UCONTEXT = { stack: 8, context: 24 };

/** Registers have 8 bytes each, also in a 32-bit program. */
export const SIGCONTEXT = { pc: 8, regs: 16, fpregs: 272, fpc_csr: 532, used_math: 540, mdhi: 552, mdlo: 560 };
export const SIGCONTEXT_SIZE = 592;
const REGISTER_COUNT = 32;

/** Linux leaves this much below the stack pointer. */
const STACK_GAP = 32;
const FRAME_ALIGNMENT = 16;

/** `li $v0, N; syscall` for `sigreturn` and for `rt_sigreturn`. Unwinders know a frame by these very words. */
const LOAD_V0 = 0x2402_0000;
const RETURN_CODE = [LOAD_V0 | 4119, SYSCALL, LOAD_V0 | 4193, SYSCALL];

export class SignalFrames {
  private returnCode?: number;

  constructor(private readonly cpu: MipsCpu) {}

  enter(process: LinuxProcess, { info, action, mask, alternateTop, lowest }: HandlerCall): void {
    const { cpu } = this;
    const { user, abi, space } = process;
    const hasInfo = (action.flags & abi.signalConstants.SA_SIGINFO) !== 0;
    const contextAt = contextOffset(hasInfo);
    const frame = new Uint8Array(contextAt + SIGCONTEXT_SIZE + abi.signalSetSize);
    if (hasInfo) {
      frame.set(encodeInfo(process, info), HEADER_SIZE);
      frame.set(encodeStack(process), UCONTEXT_OFFSET + UCONTEXT.stack);
    }
    this.saveContext(new DataView(frame.buffer, contextAt));
    frame.set(encodeSet(process, mask), contextAt + SIGCONTEXT_SIZE);

    const top = alternateTop ?? cpu.address(Gpr.Sp) - STACK_GAP;
    const address = alignDown(top - frame.length, FRAME_ALIGNMENT);
    if (address < lowest) throw new SystemError('EFAULT');
    user.write(address, frame);
    this.returnCode ??= space.addCode(user.encodeIntegers(RETURN_CODE));

    const pointers = hasInfo ? [address + HEADER_SIZE, address + UCONTEXT_OFFSET] : [0, address + contextAt];
    cpu.gpr.set([info.signal, ...pointers], Gpr.A0);
    cpu.gpr[Gpr.Sp] = address;
    cpu.gpr[Gpr.Ra] = this.returnCode + (hasInfo ? 2 * WORD : 0);
    cpu.gpr[Gpr.T9] = Number(action.handler);
    cpu.jump(Number(action.handler));
  }

  leave(process: LinuxProcess, hasInfo: boolean): null {
    const frame = this.cpu.address(Gpr.Sp);
    const contextAt = frame + contextOffset(hasInfo);
    return leaveHandler(process, () => {
      const { buffer, byteOffset } = process.user.read(contextAt, SIGCONTEXT_SIZE);
      process.signals.setMask(process.thread, readSet(process, contextAt + SIGCONTEXT_SIZE));
      this.restoreContext(new DataView(buffer, byteOffset));
      if (hasInfo) restoreStack(process, frame + UCONTEXT_OFFSET + UCONTEXT.stack);
    });
  }

  private saveContext(context: DataView): void {
    const { cpu } = this;
    const little = !cpu.bigEndian;
    const put = (offset: number, value: number): void => context.setBigInt64(offset, BigInt(value | 0), little);
    // An instruction in a delay slot is resumed from its branch.
    put(SIGCONTEXT.pc, cpu.processor.pc - (cpu.inDelaySlot ? WORD : 0));
    cpu.gpr.forEach((value, index) => put(SIGCONTEXT.regs + 8 * index, value));
    put(SIGCONTEXT.mdhi, cpu.word(HI));
    put(SIGCONTEXT.mdlo, cpu.word(LO));
    for (const [offset, register] of this.doubles()) {
      context.setBigUint64(offset, cpu.processor.registers.getBigUint64(register, true), little);
    }
    context.setUint32(SIGCONTEXT.fpc_csr, cpu.fcsr, little);
    context.setUint32(SIGCONTEXT.used_math, 1, little);
  }

  private restoreContext(context: DataView): void {
    const { cpu } = this;
    const little = !cpu.bigEndian;
    const get = (offset: number): number => context.getUint32(offset + (little ? 0 : WORD), little);
    for (let index = 1; index < REGISTER_COUNT; index++) cpu.gpr[index] = get(SIGCONTEXT.regs + 8 * index);
    cpu.setWord(HI, get(SIGCONTEXT.mdhi));
    cpu.setWord(LO, get(SIGCONTEXT.mdlo));
    for (const [offset, register] of this.doubles()) {
      cpu.processor.registers.setBigUint64(register, context.getBigUint64(offset, little), true);
    }
    cpu.fcsr = context.getUint32(SIGCONTEXT.fpc_csr, little);
    cpu.setWord(LINK_BROKEN, 1);
    cpu.jump(get(SIGCONTEXT.pc));
  }

  /** Each double's offset in a context and among the registers. A pair of narrow registers takes the even one's place. */
  private doubles(): [number, number][] {
    const step = this.cpu.fprOffset(1) - FPR === WORD ? 2 : 1;
    const indices = Array.from({ length: REGISTER_COUNT / step }, (_, i) => i * step);
    return indices.map((index) => [SIGCONTEXT.fpregs + 8 * index, this.cpu.fprOffset(index)]);
  }
}

function contextOffset(hasInfo: boolean): number {
  return hasInfo ? UCONTEXT_OFFSET + UCONTEXT.context : HEADER_SIZE;
}
