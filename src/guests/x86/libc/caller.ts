/** Deeper than the library's own recursion goes. It ends a walk along frames that the program has overwritten. */
const MAX_FRAMES = 256;

const PUSH_BP = 0x55;
const RET = 0xc3;
/** The end of `mov %sp,%bp`, whose first byte with 64 bits is a prefix. */
const SET_BP = [0x89, 0xe5];

export interface LibraryCall {
  /** An address in the library's function that the program called. */
  inside: number;
  returnAddress: number;
}

export interface StoppedThread {
  pc: number;
  stackPointer: number;
  framePointer: number;
  wordSize: number;
  codeAt(address: number, length: number): Uint8Array;
  /** Undefined where there is no stack. */
  wordAt(address: number): number | undefined;
}

/** Where the return address is while a function has not yet made its frame, or has left it. */
function slotOutsideFrame({ pc, stackPointer, wordSize, codeAt }: StoppedThread): number | undefined {
  const [opcode] = codeAt(pc, 1);
  if (opcode === PUSH_BP || opcode === RET) return stackPointer;
  const setsFrame = codeAt(wordSize === 8 ? pc + 1 : pc, 2).every((byte, i) => byte === SET_BP[i]);
  return setsFrame ? stackPointer + wordSize : undefined;
}

/** Finds the program's call that led into the library, by the frame pointers that all of its functions keep. */
export function callIntoLibrary(
  library: { start: number; end: number },
  thread: StoppedThread,
): LibraryCall | undefined {
  const isInside = (address: number): boolean => address >= library.start && address < library.end;
  let { pc: inside, framePointer: frame } = thread;
  if (!isInside(inside)) return undefined;
  let slot = slotOutsideFrame(thread);
  for (let depth = 0; depth < MAX_FRAMES; depth++) {
    const returnAddress = thread.wordAt(slot ?? frame + thread.wordSize);
    if (returnAddress === undefined) return undefined;
    if (!isInside(returnAddress)) return { inside, returnAddress };
    if (slot === undefined) frame = thread.wordAt(frame) ?? 0;
    [inside, slot] = [returnAddress, undefined];
  }
  return undefined;
}
