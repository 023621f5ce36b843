import { PAGE_SIZE } from '../../../machine/guest-memory.js';
import type { MemoryLayout } from '../../../machine/guest.js';
import type { Slot } from './bus.js';
import { MemoryChip, swapped } from './memory-chip.js';
import { ADDRESS_SPACE, endOf } from './placement.js';

/** Only the addresses of devices count: the empty ones have no hooks. */
export function layoutOf(slots: readonly Slot[]): MemoryLayout {
  return {
    spansOf: (physical) =>
      slots.flatMap((slot) => {
        const first = Math.max(physical.from, slot.address);
        const from = (slot.start + first - slot.address) >>> 0;
        const to = from + Math.min(physical.to, endOf(slot)) - first;
        const parts = [
          { from, to: Math.min(to, ADDRESS_SPACE) },
          { from: 0, to: to - ADDRESS_SPACE },
        ];
        return parts.filter((part) => part.from < part.to);
      }),

    addressOf(engineAddress) {
      const slot = slots.find(({ start, size }) => (engineAddress - start) >>> 0 < size);
      return slot && slot.address + ((engineAddress - slot.start) >>> 0);
    },

    contentsOf: (engineAddress, page) =>
      slots.flatMap(({ component, address, start, size }) => {
        const [from, to] = [Math.max(start, engineAddress), Math.min(start + size, engineAddress + PAGE_SIZE)];
        if (!(component instanceof MemoryChip) || from >= to) return [];
        const bytes = swapped(page.subarray(from - engineAddress, to - engineAddress));
        return { address: address + from - start, bytes };
      }),
  };
}
