// The HEAP_ instructions.

import { Operation } from '../../../../assembly/guests/assembly/opcodes.js';
import { Register, Setting } from '../../../../assembly/guests/assembly/state.js';
import { GuestFault } from '../../../machine/errors.js';
import { toHex } from '../../../machine/integer-text.js';
import type { Cpu } from './cpu.js';
import { type Heap, NO_ROOM } from './heap.js';
import type { Services } from './services.js';

const NOT_A_BLOCK = -2;

export function heapServices(cpu: Cpu, heap: Heap): Services {
  const ceiling = (): number =>
    cpu.has(Setting.UnmappedStack) ? cpu.memorySize : Math.min(Number(cpu.get(Register.rso)), cpu.memorySize);
  const isBlock = (address: number): boolean => address !== 0 && heap.sizeOf(address) !== undefined;

  const allocate = (): number => heap.allocate(Number(cpu.argument(1)), ceiling());
  const reallocate = (): number => {
    const [address, size] = [Number(cpu.argument(0)), BigInt.asIntN(64, cpu.argument(1))];
    if (size <= 0n) return NO_ROOM;
    if (!isBlock(address)) return NOT_A_BLOCK;
    const oldSize = heap.sizeOf(address)!;
    const moved = heap.reallocate(address, Number(size), ceiling());
    if (moved !== address && moved !== NO_ROOM) copyWithin(cpu, moved, address, oldSize);
    return moved;
  };
  const notABlock = (): GuestFault =>
    new GuestFault('bad-heap-block', `no heap block starts at ${toHex(cpu.argument(0))}`);

  const service = (place: () => number, mustSucceed: boolean) => () => {
    const result = place();
    if (mustSucceed && result === NOT_A_BLOCK) throw notABlock();
    if (mustSucceed && result === NO_ROOM) {
      const size = cpu.argument(1);
      const cause = size === 0n ? '' : `: no free range is so large in ${cpu.memorySize} bytes (the option memorySize)`;
      throw new GuestFault('out-of-memory', `cannot allocate ${size} bytes${cause}`);
    }
    cpu.stackLimit = heap.top;
    cpu.answer(result);
  };
  return {
    [Operation.HEAP_ALC]: service(allocate, true),
    [Operation.HEAP_TRY]: service(allocate, false),
    [Operation.HEAP_REA]: service(reallocate, true),
    [Operation.HEAP_TRE]: service(reallocate, false),
    [Operation.HEAP_FRE]() {
      if (!isBlock(Number(cpu.argument(0)))) throw notABlock();
      heap.free(Number(cpu.argument(0)));
      cpu.stackLimit = heap.top;
    },
  };
}

function copyWithin({ processor: { memory } }: Cpu, to: number, from: number, length: number): void {
  // Setting a typed array from another in the same buffer allows for their overlap.
  memory.write(to, memory.read(from, length));
}
