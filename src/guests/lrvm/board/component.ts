import { toHex } from '../../../machine/integer-text.js';

export interface ComponentState {
  buffer?: Uint8Array;
  character?: number;
  /** The time of a clock's last reset, in nanoseconds. */
  started?: bigint;
}

/** A device as the motherboard sees it: words at offsets from its start. Its methods may throw Refusal and Blocked. */
export interface Component {
  read(offset: number): number;
  write(offset: number, word: number): void;
  reset?(): void;
  save?(): ComponentState;
  restore?(state: ComponentState): void;
  dispose?(): void;
}

/** A device's answer to an access that it does not take. The guest gets exception 0xA0 with `data`. */
export class Refusal extends Error {
  constructor(
    readonly data: number,
    message: string,
  ) {
    super(message);
  }
}

export function notReadable(): never {
  throw new Refusal(0x2100, 'cannot be read');
}

export function notWritable(): never {
  throw new Refusal(0x3100, 'cannot be written');
}

export function unknownCommand(command: number): never {
  throw new Refusal(0x1000 + (command & 0xff), `has no command ${toHex(command)}`);
}

/** For a device whose only state is a buffer. */
export function keepingBuffer(buffer: Uint8Array): Pick<Component, 'reset' | 'save' | 'restore'> {
  return {
    reset: () => buffer.fill(0),
    save: () => ({ buffer: buffer.slice() }),
    restore: (state) => buffer.set(state.buffer!),
  };
}
