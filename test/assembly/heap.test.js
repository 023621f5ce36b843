import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Heap } from '../../src/guests/assembly/machine/heap.js';
import { propertySettings } from '../support/machines.js';
import { lines, run } from './support.js';

const [START, CEILING] = [10, 200];

/** First fit the slow way: try every address. */
class PlainHeap {
  blocks = new Map();

  fits(address, size) {
    const isApart = ([start, length]) => start + length <= address || address + size <= start;
    return address + size <= CEILING && [...this.blocks].every(isApart);
  }

  allocate(size, preferred = []) {
    const everywhere = Array.from({ length: CEILING - START }, (_, offset) => START + offset);
    const address = [...preferred, ...everywhere].find((each) => this.fits(each, size)) ?? -1;
    if (address >= 0) this.blocks.set(address, size);
    return address;
  }

  reallocate(address, size) {
    const oldSize = this.blocks.get(address);
    this.blocks.delete(address);
    const moved = this.allocate(size, [address]);
    if (moved < 0) this.blocks.set(address, oldSize);
    return moved;
  }
}

describe('the heap', () => {
  it('places blocks as a plain first fit does', () => {
    const step = fc.tuple(fc.constantFrom('allocate', 'reallocate', 'free'), fc.nat(), fc.integer({ min: 1, max: 60 }));
    const agrees = (steps) => {
      const [heap, plain] = [new Heap(START), new PlainHeap()];
      for (const [action, choice, size] of steps) {
        const block = [...plain.blocks.keys()][choice % plain.blocks.size];
        if (action === 'allocate' || block === undefined) {
          expect(heap.allocate(size, CEILING)).toBe(plain.allocate(size));
        } else if (action === 'reallocate') {
          expect(heap.reallocate(block, size, CEILING)).toBe(plain.reallocate(block, size));
        } else {
          heap.free(block);
          plain.blocks.delete(block);
        }
        expect(heap.top).toBe(Math.max(START, ...Array.from(plain.blocks, ([start, length]) => start + length)));
      }
    };
    fc.assert(fc.property(fc.array(step, { maxLength: 60, size: 'max' }), agrees), propertySettings(150));
  });

  it("copies a block's bytes when it moves down over itself", async () => {
    const source = `HEAP_ALC rg0, 3 | HEAP_ALC rg1, 8 | HEAP_ALC rg2, 1 | MVQ *rg1, 0x0102030405060708
      HEAP_FRE rg0 | HEAP_REA rg1, 10 | MVQ rg2, *rg1 | HLT`;
    const { rg0, rg1, rg2 } = (await run(lines(source))).registers;

    expect([rg1, rg2]).toEqual([rg0, 0x0102030405060708n]);
  });

  it.each([
    ['ends at the stack', false, '-1'],
    ['reaches the end of memory if the stack is unmapped', true, '0'],
  ])('%s', async (_, unmappedStack, stdout) => {
    const source =
      'PSH 0 | MVQ rg1, 8192 | SUB rg1, :&END | HEAP_TRY rg0, rg1 | SIGN_SHR rg0, 63 | SIGN_WCN rg0 | HLT | :END';

    expect((await run(lines(source), { options: { unmappedStack } })).stdout).toBe(stdout);
  });

  it('gives the stack back the room of a freed block', async () => {
    const source = 'HEAP_ALC rg0, 8000 | HEAP_FRE rg0 | SUB rso, 8000 | HLT';

    expect(await run(lines(source))).toMatchObject({ status: 'exited', registers: { rso: 192n } });
  });

  it('tells a lack of room from a bad address, testing the size first', async () => {
    const source = 'HEAP_TRY rg0, 0 | HEAP_TRY rg1, -1 | HEAP_TRE rg2, 0 | HEAP_TRE rg3, 1 | HLT';
    const { rg0, rg1, rg2, rg3 } = (await run(lines(source))).registers;

    expect([rg0, rg1, rg2, rg3].map((value) => BigInt.asIntN(64, value))).toEqual([-1n, -1n, -1n, -2n]);
  });
});
