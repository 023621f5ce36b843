// From the stack pointer up: the return address, a `ucontext_t`, a `siginfo_t`, and then an `fxsave` image.

import { FLOAT_IMAGE_SIZE, Gpr, Segment } from '../../../../assembly/guests/x86/state.js';
import { alignDown } from '../../../os/alignment.js';
import type { HandlerCall } from '../../../os/linux/port.js';
import type { LinuxProcess } from '../../../os/linux/process.js';
import { encodeInfo, encodeStack, readSet, restoreStack } from '../../../os/linux/signals/structures.js';
import { SystemError } from '../../../os/system-error.js';
import { Selector, type X86Cpu } from '../cpu.js';
import {
  FLOAT_STATE_ALIGNMENT,
  type LastException,
  SA_RESTORER,
  SIGINFO_SIZE,
  type SignalFrames,
  codeAddress,
  restoreCodeSegment,
  startHandler,
} from './frames.js';

const WORD = 8;
const RED_ZONE = 128;

const UCONTEXT = { stack: 16, context: 40, mask: 296, size: 304 };
/** The frame holds ss. */
const UC_SIGCONTEXT_SS = 2;

/** A `sigcontext` starts with these, and its words go on in the order of `contextWords`. */
const REGISTERS = [8, 9, 10, 11, 12, 13, 14, 15, Gpr.Di, Gpr.Si, Gpr.Bp, Gpr.Bx, Gpr.Dx, Gpr.Ax, Gpr.Cx, Gpr.Sp];
const CONTEXT_WORDS = REGISTERS.length + 8;

export class Frames64 implements SignalFrames {
  constructor(private readonly cpu: X86Cpu) {}

  enter(process: LinuxProcess, call: HandlerCall, exception: LastException): void {
    const { cpu } = this;
    const { user, port } = process;
    const { info, action, mask, alternateTop, lowest } = call;
    const floats = alignDown((alternateTop ?? port.stackPointer - RED_ZONE) - FLOAT_IMAGE_SIZE, FLOAT_STATE_ALIGNMENT);
    const address = alignDown(floats - SIGINFO_SIZE - UCONTEXT.size, 16) - WORD;
    // This ABI has no code of the kernel's to return through.
    if (address < lowest || floats > 2 ** 32 || !(action.flags & SA_RESTORER)) throw new SystemError('EFAULT');
    const handler = codeAddress(action.handler);

    const frame = new Uint8Array(floats + FLOAT_IMAGE_SIZE - address);
    frame.set(user.encodeIntegers([action.restorer, UC_SIGCONTEXT_SS]));
    frame.set(encodeStack(process), WORD + UCONTEXT.stack);
    frame.set(user.encodeIntegers(this.contextWords(exception, mask, floats)), WORD + UCONTEXT.context);
    frame.set(user.encodeIntegers([mask]), WORD + UCONTEXT.mask);
    frame.set(encodeInfo(process, info), WORD + UCONTEXT.size);
    frame.set(cpu.floatImage, floats - address);
    user.write(address, frame);

    cpu.gpr[Gpr.Di] = BigInt(info.signal);
    cpu.gpr[Gpr.Si] = BigInt(address + WORD + UCONTEXT.size);
    cpu.gpr[Gpr.Dx] = BigInt(address + WORD);
    cpu.gpr[Gpr.Ax] = 0n;
    startHandler(cpu, Selector.Code64, handler, address);
  }

  leave(process: LinuxProcess): void {
    const { cpu } = this;
    const { user, port } = process;
    const ucontext = port.stackPointer;
    const words = user.readIntegers(ucontext + UCONTEXT.context, CONTEXT_WORDS);
    const [rip, flags, selectors, , , , , floats] = words.slice(REGISTERS.length);
    const [pc, mask] = [codeAddress(rip), readSet(process, ucontext + UCONTEXT.mask)];
    const image = floats === 0n ? undefined : user.read(Number(floats), FLOAT_IMAGE_SIZE);

    restoreCodeSegment(cpu, Number(selectors & 0xffffn));
    REGISTERS.forEach((register, index) => (cpu.gpr[register] = words[index]));
    cpu.flags = Number(BigInt.asIntN(32, flags));
    if (image) cpu.floatImage = image;
    else cpu.resetFloats();
    cpu.jump(pc);
    process.signals.setMask(process.thread, mask);
    restoreStack(process, ucontext + UCONTEXT.stack);
  }

  private contextWords({ vector, error, address }: LastException, mask: bigint, floats: number): (number | bigint)[] {
    const { gpr, selectors, flags, processor } = this.cpu;
    const segments = BigInt(selectors[Segment.Cs]) | (BigInt(selectors[Segment.Ss]) << 48n);
    const registers = REGISTERS.map((register) => gpr[register]);
    return [...registers, processor.pc, flags, segments, error, vector, mask, address, floats];
  }
}
