// What hooks are told.

export interface MemoryAccess {
  address: number;
  /** In bytes. */
  size: number;
  /** Unsigned: what is about to be written, or what memory holds for a read. A device has not been asked, so gives 0. */
  value: bigint;
}

export interface SystemCall {
  /** Of the instruction. The pc is past it. */
  address: number;
  number: number;
  /** If the machine knows the call. */
  name: string | undefined;
  /** All that the convention passes in registers, unsigned. */
  args: bigint[];
  /** Serves the call in the machine's place. On Linux, an error is its negative number. */
  answer(result?: bigint | number): void;
}

export interface Fault {
  /** As in a `RunError`. */
  kind: string;
  message: string;
  pc: number;
  /** Of an access or a fetch that was refused. */
  address: number | undefined;
  /** Goes on at the pc, as if there had been no fault. Mend its cause first, or set the pc. */
  resume(): void;
}
