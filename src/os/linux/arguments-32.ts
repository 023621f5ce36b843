import type { CallArguments } from './abi.js';

/** A call's arguments on a 32-bit port, wherever it keeps them. */
export class Arguments32 implements CallArguments {
  protected taken = 0;

  constructor(private readonly at: (index: number) => number) {}

  int(): number {
    return this.at(this.taken++) | 0;
  }

  long(): number {
    return this.int();
  }

  word(): number {
    return this.int() >>> 0;
  }

  int64(): number {
    return this.word() + this.int() * 2 ** 32;
  }

  rewind(): void {
    this.taken = 0;
  }
}
