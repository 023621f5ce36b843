// From the stack pointer up: the return address and the handler's arguments; a `sigcontext`, or with SA_SIGINFO a
// `siginfo_t` and a `ucontext_t`; and then the floating-point state.

import { Gpr, Segment } from '../../../../assembly/guests/x86/state.js';
import { alignDown } from '../../../os/alignment.js';
import type { HandlerCall } from '../../../os/linux/port.js';
import type { LinuxProcess } from '../../../os/linux/process.js';
import { encodeInfo, encodeSet, encodeStack, readSet, restoreStack } from '../../../os/linux/signals/structures.js';
import { SystemError } from '../../../os/system-error.js';
import { Selector, type X86Cpu } from '../cpu.js';
import { FLOAT_STATE_SIZE, OLD_PART_SIZE, floatStateOf, imageOf } from './float-state-32.js';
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

const WORD = 4;

/** A `sigcontext` starts with these, and its words go on in the order of `contextWords`. */
const SEGMENTS = [Segment.Gs, Segment.Fs, Segment.Es, Segment.Ds];
const REGISTERS = [Gpr.Di, Gpr.Si, Gpr.Bp, Gpr.Sp, Gpr.Bx, Gpr.Dx, Gpr.Cx, Gpr.Ax];
const CONTEXT_WORDS = 22;

/** The mask's low word is in the context, and its high one follows a gap. */
const PLAIN_FRAME = { context: 8, highMask: 720, size: 732 };
const INFO = 16;
const UCONTEXT = INFO + SIGINFO_SIZE;
const FRAME_WITH_INFO = { stack: UCONTEXT + 8, context: UCONTEXT + 20, mask: UCONTEXT + 108, size: UCONTEXT + 124 };

/** For an action without a restorer. Unwinders know a frame by these very bytes. */
const PLAIN_RETURN = [0x58, 0xb8, 119, 0, 0, 0, 0xcd, 0x80]; // pop eax; mov eax, 119; int 0x80
const RETURN_WITH_INFO = [0xb8, 173, 0, 0, 0, 0xcd, 0x80]; // mov eax, 173; int 0x80

export class Frames32 implements SignalFrames {
  private returnCode?: number;

  constructor(private readonly cpu: X86Cpu) {}

  enter(process: LinuxProcess, call: HandlerCall, exception: LastException): void {
    const { cpu } = this;
    const { user, port, abi } = process;
    const { info, action, mask, alternateTop, lowest } = call;
    const hasInfo = (action.flags & abi.signalConstants.SA_SIGINFO) !== 0;
    const layout = hasInfo ? FRAME_WITH_INFO : PLAIN_FRAME;
    const top = alternateTop ?? port.stackPointer;
    const floats = alignDown(top - FLOAT_STATE_SIZE + OLD_PART_SIZE, FLOAT_STATE_ALIGNMENT) - OLD_PART_SIZE;
    const address = alignDown(floats - layout.size + WORD, 16) - WORD;
    if (address < lowest || top > 2 ** 32) throw new SystemError('EFAULT');
    const handler = codeAddress(action.handler);

    const frame = new Uint8Array(floats + FLOAT_STATE_SIZE - address);
    const pointers = hasInfo ? [address + INFO, address + UCONTEXT] : [0, 0];
    const restorer = action.flags & SA_RESTORER ? action.restorer : this.ownRestorer(process, hasInfo);
    frame.set(user.encodeIntegers([restorer, info.signal, ...pointers]));
    frame.set(user.encodeIntegers(this.contextWords(exception, mask, floats)), layout.context);
    if (hasInfo) {
      frame.set(encodeInfo(process, info), INFO);
      frame.set(encodeStack(process), FRAME_WITH_INFO.stack);
      frame.set(encodeSet(process, mask), FRAME_WITH_INFO.mask);
    } else {
      frame.set(user.encodeIntegers([mask >> 32n]), PLAIN_FRAME.highMask);
    }
    frame.set(floatStateOf(cpu.floatImage), floats - address);
    user.write(address, frame);

    cpu.gpr[Gpr.Ax] = BigInt(info.signal);
    [cpu.gpr[Gpr.Dx], cpu.gpr[Gpr.Cx]] = pointers.map(BigInt);
    for (const segment of [Segment.Ds, Segment.Es]) cpu.loadSegment(segment, Selector.Data);
    startHandler(cpu, Selector.Code32, handler, address);
  }

  leave(process: LinuxProcess, hasInfo: boolean): void {
    const { cpu } = this;
    const { user, port } = process;
    // The return address has been popped, and from a plain frame the signal too.
    const frame = port.stackPointer - (hasInfo ? WORD : 2 * WORD);
    const words = user.readIntegers(frame + (hasInfo ? FRAME_WITH_INFO : PLAIN_FRAME).context, CONTEXT_WORDS);
    const [, , eip, cs, flags, , ss, floats, lowMask] = words.slice(SEGMENTS.length + REGISTERS.length).map(Number);
    const mask = hasInfo
      ? readSet(process, frame + FRAME_WITH_INFO.mask)
      : BigInt(lowMask) | (user.readIntegers(frame + PLAIN_FRAME.highMask, 1)[0] << 32n);
    const image = floats === 0 ? undefined : imageOf(user.read(floats, FLOAT_STATE_SIZE));

    restoreCodeSegment(cpu, cs);
    cpu.loadSegment(Segment.Ss, ss);
    SEGMENTS.forEach((segment, index) => {
      const selector = Number(words[index] & 0xffffn);
      if (selector !== cpu.selectors[segment] && !cpu.loadSegment(segment, selector)) cpu.loadSegment(segment, 0);
    });
    REGISTERS.forEach((register, index) => (cpu.gpr[register] = words[SEGMENTS.length + index]));
    cpu.flags = flags;
    if (image) cpu.floatImage = image;
    else cpu.resetFloats();
    cpu.jump(eip);
    process.signals.setMask(process.thread, mask);
    if (hasInfo) restoreStack(process, frame + FRAME_WITH_INFO.stack);
  }

  private ownRestorer({ space }: LinuxProcess, hasInfo: boolean): number {
    this.returnCode ??= space.addCode(Uint8Array.of(...PLAIN_RETURN, ...RETURN_WITH_INFO));
    return this.returnCode + (hasInfo ? PLAIN_RETURN.length : 0);
  }

  private contextWords({ vector, error, address }: LastException, mask: bigint, floats: number): (number | bigint)[] {
    const { gpr, selectors, flags, processor } = this.cpu;
    return [
      ...SEGMENTS.map((segment) => selectors[segment]),
      ...REGISTERS.map((register) => gpr[register]),
      ...[vector, error, processor.pc, selectors[Segment.Cs], flags, gpr[Gpr.Sp], selectors[Segment.Ss]],
      ...[floats, mask, address],
    ];
  }
}
