// A software interrupt that the host serves: the caller's registers, flags and memory.

import { Flag, Gpr, Segment } from '../../../../../assembly/guests/x86/state.js';
import { hex } from '../numbers.js';
import type { Board } from '../board.js';

const SEGMENT_BYTES = 0x1_0000;
/** In the frame that `int` pushes. */
const FLAGS_OFFSET = 4;

export type Service = (call: Call) => void;
/** By the value of AH. */
export type Services = Record<number, Service | undefined>;

const WORDS = { ax: Gpr.Ax, bx: Gpr.Bx, cx: Gpr.Cx, dx: Gpr.Dx, si: Gpr.Si, di: Gpr.Di, bp: Gpr.Bp, sp: Gpr.Sp };
type RegisterName =
  keyof typeof WORDS | `e${keyof typeof WORDS}` | `${'a' | 'b' | 'c' | 'd'}${'l' | 'h'}` | 'ds' | 'es';

// eslint-disable-next-line @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unsafe-declaration-merging
export interface Call extends Record<RegisterName, number> {}

// eslint-disable-next-line @typescript-eslint/no-unsafe-declaration-merging
export class Call {
  constructor(
    readonly board: Board,
    readonly vector: number,
  ) {}

  /** The flags that the caller gets back. */
  set carry(isSet: boolean) {
    this.setFlag(Flag.Carry, isSet);
  }

  set zero(isSet: boolean) {
    this.setFlag(Flag.Zero, isSet);
  }

  /** The offset wraps, as the processor's does. Where there is no memory, the bytes are FFh. */
  read(segment: number, offset: number, length: number): Uint8Array {
    const bytes = new Uint8Array(length).fill(0xff);
    const first = Math.min(length, SEGMENT_BYTES - (offset & 0xffff));
    bytes.set(this.board.cpu.peekLinear(BigInt(16 * segment + (offset & 0xffff)), first));
    if (first < length) bytes.set(this.read(segment, 0, length - first), first);
    return bytes;
  }

  write(segment: number, offset: number, bytes: ArrayLike<number>): void {
    const all = Uint8Array.from(bytes);
    const first = Math.min(all.length, SEGMENT_BYTES - (offset & 0xffff));
    this.writeLinear(16 * segment + (offset & 0xffff), all.subarray(0, first));
    if (first < all.length) this.write(segment, 0, all.subarray(first));
  }

  writeLinear(address: number, bytes: Uint8Array): void {
    this.board.cpu.pokeLinear(BigInt(address), bytes);
  }

  view(segment: number, offset: number, length: number): DataView {
    return new DataView(this.read(segment, offset, length).buffer);
  }

  /** The bytes before `end`, or undefined if the segment has none. */
  readUntil(segment: number, offset: number, end: number): Uint8Array | undefined {
    for (const length of [0x100, SEGMENT_BYTES]) {
      const bytes = this.read(segment, offset, length);
      if (bytes.includes(end)) return bytes.subarray(0, bytes.indexOf(end));
    }
    return undefined;
  }

  /** Lets interrupts in, and is made again after the first, or at the time `alarm`. */
  repeatLater(alarm?: number): void {
    const { cpu } = this.board;
    cpu.rip &= ~15n;
    this.board.idle(alarm);
  }

  /** As a message names it. `detail` tells the functions of one value of AH apart. */
  describe(detail?: 'al' | 'bl'): string {
    const more = detail ? `, ${detail.toUpperCase()} = ${hex(this[detail])}` : '';
    return `int ${hex(this.vector)} with AH = ${hex(this.ah)}${more}`;
  }

  reportUnmodelled(detail?: 'al' | 'bl', what?: string): void {
    this.board.warn(`${this.describe(detail)}${what ? ` (${what})` : ''} is not modelled`);
  }

  private setFlag(flag: Flag, isSet: boolean): void {
    const stack = this.board.cpu.selectors[Segment.Ss];
    const [flags] = this.read(stack, this.sp + FLAGS_OFFSET, 1);
    this.write(stack, this.sp + FLAGS_OFFSET, [isSet ? flags | flag : flags & ~flag]);
  }
}

function define(
  name: string,
  get: (cpu: Board['cpu']) => number,
  set: (cpu: Board['cpu'], value: number) => void,
): void {
  Object.defineProperty(Call.prototype, name, {
    get(this: Call) {
      return get(this.board.cpu);
    },
    set(this: Call, value: number) {
      set(this.board.cpu, value);
    },
  });
}

for (const [word, register] of Object.entries(WORDS)) {
  const sizes: [string, 1 | 2 | 4][] = [
    [word, 2],
    [`e${word}`, 4],
  ];
  if (word.endsWith('x')) {
    sizes.push([`${word[0]}l`, 1]);
    define(
      `${word[0]}h`,
      (cpu) => cpu.read(register, 2) >> 8,
      (cpu, value) => cpu.write(register, 2, ((value & 0xff) << 8) | cpu.read(register, 1)),
    );
  }
  for (const [name, size] of sizes) {
    define(
      name,
      (cpu) => cpu.read(register, size),
      (cpu, value) => cpu.write(register, size, (value & (2 ** (8 * size) - 1)) >>> 0),
    );
  }
}

for (const [name, segment] of Object.entries({ ds: Segment.Ds, es: Segment.Es })) {
  define(
    name,
    (cpu) => cpu.selectors[segment],
    (cpu, value) => cpu.loadSegment(segment, value),
  );
}

/** Little-endian fields, each given with its size in bytes. */
export function pack(...fields: [value: number, size: number][]): number[] {
  return fields.flatMap(([value, size]) =>
    Array.from({ length: size }, (_, index) => Math.floor(value / 2 ** (8 * index)) & 0xff),
  );
}
