/** Deeper than the library's own recursion goes. It ends a walk along frames that the program has overwritten. */
const MAX_FRAMES = 256;

export interface LibraryCall {
  /** An address in the library's function that the program called. */
  inside: number;
  returnAddress: number;
}

/** Finds the program's call that led to `pc`, by the frame pointers that every function of the library keeps. */
export function callIntoLibrary(
  library: { start: number; end: number },
  pc: number,
  framePointer: number,
  readFrame: (address: number) => [outerFrame: number, returnAddress: number] | undefined,
): LibraryCall | undefined {
  const isInside = (address: number): boolean => address >= library.start && address < library.end;
  let [inside, frame] = [pc, framePointer];
  for (let depth = 0; depth < MAX_FRAMES && isInside(inside); depth++) {
    const saved = readFrame(frame);
    if (saved === undefined) return undefined;
    if (!isInside(saved[1])) return { inside, returnAddress: saved[1] };
    [frame, inside] = saved;
  }
  return undefined;
}
