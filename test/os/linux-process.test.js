import fc from 'fast-check';
import { beforeEach, describe, expect, it } from 'vitest';
import { USER_LOCAL } from '../../assembly/guests/mips/state.js';
import { o32Abi } from '../../src/guests/mips/linux/abi.js';
import { Blocked, GuestFault } from '../../src/machine/errors.js';
import { Rights } from '../../src/machine/guest-memory.js';
import { CALLS } from '../../src/os/linux/calls/index.js';
import { DATA, DATA_SIZE, TEXT, buildElf } from './support/build-elf.js';
import { BUFFER, Guest, UNMAPPED } from './support/guest.js';
import { bytesOf, textOf, thrownBy } from './support/helpers.js';

const PAGE = 4096;
const READ_WRITE = Rights.Read | Rights.Write;
const [MAP_SHARED, MAP_PRIVATE, MAP_FIXED, MAP_ANONYMOUS] = [1, 2, 0x10, 0x800];
const [SIGABRT, SIGKILL, SIGUSR1, SIGCHLD] = [6, 9, 16, 18];

let guest;
beforeEach(() => {
  guest = new Guest({ files: { file: `${'x'.repeat(PAGE)}second page` } });
});

const allocate = (length, address = 0, flags = 0) =>
  guest.call('mmap2', address, length, READ_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | flags, -1, 0);

describe('memory calls', () => {
  it('move the break exactly, and leave it when they cannot', () => {
    const start = guest.call('brk', 0);
    expect([start, guest.call('brk', start + 5)]).toEqual([DATA + DATA_SIZE, start + 5]);
    expect(guest.memory.rightsAt(start)).toBe(READ_WRITE);
    allocate(PAGE, start + 2 * PAGE, MAP_FIXED);

    expect([guest.call('brk', start + 3 * PAGE), guest.call('brk', -1)]).toEqual([start + 5, start + 5]);
    expect([guest.call('brk', start), guest.memory.rightsAt(start)]).toEqual([start, undefined]);
  });

  it('reuse a hole, with zeros in it', () => {
    const block = allocate(3 * PAGE);
    guest.memory.write(block + PAGE, bytesOf('old'));
    guest.call('munmap', block + PAGE, 1);

    expect([allocate(2 * PAGE), allocate(PAGE)]).toEqual([block - 2 * PAGE, block + PAGE]);
    expect(guest.text(block + PAGE)).toBe('');
  });

  it('refuse what does not fit, and page 0', () => {
    expect([allocate(-1), allocate(0), allocate(PAGE, 0, MAP_FIXED)]).toEqual(['ENOMEM', 'EINVAL', 'EPERM']);
    expect([allocate(PAGE, 0xfffff000, MAP_FIXED), guest.call('mprotect', UNMAPPED, 1, 1)]).toEqual([
      'ENOMEM',
      'ENOMEM',
    ]);
  });

  it('map a copy of a file, and share one only if it is open for writing', () => {
    const fd = guest.call('open', 'file', 2);
    const address = guest.call('mmap2', 0, 2 * PAGE, Rights.Read, MAP_PRIVATE, fd, 1);

    expect([guest.text(address), guest.memory.rightsAt(address)]).toEqual(['second page', Rights.Read]);
    expect(guest.call('mmap2', 0, PAGE, READ_WRITE, MAP_SHARED, guest.call('open', 'file', 0), 0)).toBe('EACCES');
  });

  it('keep a shared mapping and its file in step, also once the file is closed', () => {
    const fd = guest.call('open', 'file', 2);
    const address = guest.call('mmap2', 0, 2 * PAGE, READ_WRITE, MAP_SHARED, fd, 0);
    guest.memory.write(address + 1, bytesOf('mapped'));
    guest.call('write', fd, 'W', 1);
    expect([guest.text(BUFFER, guest.call('read', fd, BUFFER, 7)), guest.text(address, 3)]).toEqual(['mappedx', 'Wma']);
    guest.call('close', fd);
    guest.memory.write(address + PAGE, bytesOf('SECOND page and more'));
    guest.call('munmap', address, 2 * PAGE);

    expect(textOf(guest.files.contents().file.subarray(PAGE))).toBe('SECOND page');
  });

  it('keep shared mappings right through any mapping calls', () => {
    const page = fc.nat(7).map((index) => DATA + DATA_SIZE + index * PAGE);
    const length = fc.integer({ min: 1, max: 3 }).map((pages) => pages * PAGE);
    const step = fc.oneof(
      fc.tuple(fc.constant('brk'), page),
      fc.tuple(fc.constantFrom('munmap', 'msync'), page, length),
      fc.tuple(page, length, length, page).map(([from, old, size, to]) => ['mremap', from, old, size, 3, to]),
      fc.tuple(page, length).map((range) => ['mmap2', ...range, READ_WRITE, MAP_SHARED | MAP_FIXED, 3, 0]),
    );
    const property = fc.property(fc.array(step, { minLength: 20 }), (steps) => {
      guest = new Guest({ files: { file: '\0' } });
      guest.call('open', 'file', 2);
      let written = 0;
      for (const [name, ...args] of steps) {
        const result = guest.call(name, ...args);
        if (name !== 'mmap2') continue;
        expect(guest.memory.bytes[result]).toBe(written);
        guest.memory.write(result, Uint8Array.of(++written));
      }
      guest.process.sharedMappings.flush();
      expect([...guest.files.contents().file]).toEqual([written]);
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });

  it('move a block without touching its empty pages', () => {
    const block = allocate(100 * PAGE);
    guest.memory.write(block + 50 * PAGE, bytesOf('kept'));
    const written = guest.memory.written.size;
    expect(guest.call('mremap', block, 100 * PAGE, 101 * PAGE, 0)).toBe('ENOMEM');
    const moved = guest.call('mremap', block, 100 * PAGE, 101 * PAGE, 1);

    expect([guest.text(moved + 50 * PAGE), guest.memory.rightsAt(block)]).toEqual(['kept', undefined]);
    expect(guest.memory.written.size).toBe(written);
  });

  it('seldom move a block that grows a page at a time', () => {
    const places = [allocate(PAGE)];
    for (let pages = 1; pages < 1000; pages++)
      places.push(guest.call('mremap', places.at(-1), pages * PAGE, (pages + 1) * PAGE, 1));

    expect(places.every(Number.isInteger)).toBe(true);
    expect(places.filter((place, i) => place !== places[i - 1]).length).toBeLessThan(15);
  });

  it('zero anonymous pages that are not needed, and keep their rights', () => {
    const block = allocate(2 * PAGE);
    guest.memory.write(block, bytesOf('old'));
    guest.call('mprotect', block, PAGE, Rights.Read);
    guest.call('madvise', block, 2 * PAGE, 4);
    guest.call('madvise', TEXT, PAGE, 4);

    expect([guest.text(block), guest.text(TEXT + 1, 3)]).toEqual(['', 'ELF']);
    expect([guest.memory.rightsAt(block), guest.memory.rightsAt(block + PAGE)]).toEqual([Rights.Read, READ_WRITE]);
  });
});

describe('signals', () => {
  const raise = (signal) => guest.call('kill', guest.call('getpid'), signal);
  const handle = (signal, handler) => guest.call('rt_sigaction', signal, [0, handler, 0, 0, 0, 0], BUFFER, 16);

  it('end the run with the generic number', () => {
    expect(thrownBy(() => raise(SIGABRT))).toMatchObject({ message: 'aborted (SIGABRT)', signal: 6 });
    expect(thrownBy(() => raise(SIGUSR1))).toMatchObject({ message: 'ended by a signal (SIGUSR1)', signal: 10 });
  });

  it('do nothing when ignored, and reach no other process', () => {
    handle(SIGUSR1, 1);

    expect([raise(SIGUSR1), raise(SIGCHLD), raise(0), raise(129)]).toEqual([0, 0, 0, 'EINVAL']);
    expect([guest.call('kill', 1, SIGKILL), handle(SIGKILL, 1)]).toEqual(['ESRCH', 'EINVAL']);
  });

  it('wait while they are blocked', () => {
    guest.call('rt_sigprocmask', 1, [-1, -1, -1, -1], 0, 16);
    raise(SIGABRT);
    guest.call('rt_sigpending', BUFFER, 16);

    expect(guest.words(BUFFER, 4)).toEqual([1 << (SIGABRT - 1), 0, 0, 0]);
    expect(thrownBy(() => guest.call('rt_sigprocmask', 3, [0, 0, 0, 0], 0, 16))).toMatchObject({ signal: 6 });
  });

  it('hand back the old action', () => {
    handle(SIGUSR1, TEXT);
    handle(SIGUSR1, TEXT + 4);

    expect(guest.words(BUFFER, 2)).toEqual([0, TEXT]);
  });
});

describe('other calls', () => {
  it('tell the time by instructions and sleeps', () => {
    guest.instructions = 1234;
    guest.call('nanosleep', [2, 1000], 0);
    guest.call('clock_gettime64', 0, BUFFER);
    guest.call('clock_gettime', 2, BUFFER + 16);

    expect([guest.words(BUFFER, 2, 8), guest.words(BUFFER + 16, 2)]).toEqual([
      [946_684_802, 2234],
      [0, 1234],
    ]);
    expect([guest.call('nanosleep', [0, 1e9], 0), guest.call('clock_gettime', 99, BUFFER)]).toEqual([
      'EINVAL',
      'EINVAL',
    ]);
  });

  it('let a lone thread wait on a futex only with a timeout', () => {
    expect([guest.call('futex', BUFFER, 0, 1, 0), guest.call('futex', BUFFER, 0, 0, [1, 0])]).toEqual([
      'EAGAIN',
      'ETIMEDOUT',
    ]);
    expect(thrownBy(() => guest.call('futex', BUFFER, 128, 0, 0))).toMatchObject({ kind: 'deadlock' });
  });

  it('report limits, which can only be lowered', () => {
    expect([guest.call('setrlimit', 3, [1 << 30, 1 << 30]), guest.call('setrlimit', 3, [PAGE, 8 << 20])]).toEqual([
      'EPERM',
      0,
    ]);
    guest.call('getrlimit', 3, BUFFER);
    guest.call('getrlimit', 0, BUFFER + 8);

    expect(guest.words(BUFFER, 4)).toEqual([PAGE, 8 << 20, 0x7fffffff, 0x7fffffff]);
  });

  it('set the thread pointer and the exit code, also indirectly', () => {
    guest.call(4283, 0x1234);
    expect([guest.port.cpu.word(USER_LOCAL), guest.process.exitCode]).toEqual([0x1234, undefined]);
    guest.call(4000, 4246, 0x1ff);
    expect(guest.process.exitCode).toBe(255);
  });

  it('give ENOSYS for processes, the network and unknown numbers', () => {
    expect([4002, 4011, 4120, 4183, 0, -1].map((number) => guest.call(number))).toEqual(Array(6).fill('ENOSYS'));
  });
});

describe.each([4, 8])('wild arguments with words of %i bytes', (wordSize) => {
  it('give a result, an error number or a fault', () => {
    const abi = { ...o32Abi(false), wordSize };
    const likely = [0, 1, 2, 3, 4, 16, 100, -1, -100, 0x802, 0x812, PAGE, 0x10000, TEXT, DATA, BUFFER, 2 ** 31, -PAGE];
    const value = fc.oneof(
      { arbitrary: fc.constantFrom(...likely.map(BigInt), 2n ** 53n - 1n, 2n ** 62n), weight: 6 },
      { arbitrary: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), weight: 1 },
    );
    const call = fc.tuple(
      fc.constantFrom(...Object.keys(abi.calls).filter((number) => CALLS[abi.calls[number]])),
      fc.array(value, { minLength: 6, maxLength: 6 }),
    );
    const property = fc.property(fc.array(call, { minLength: 300, maxLength: 300 }), (calls) => {
      const guest = new Guest({ elf: buildElf({ wordSize }), abi, stdin: 'input', files: { file: 'text' } });
      const { process } = guest;
      guest.port.setResult = (result) => expect(Number.isInteger(result)).toBe(true);
      process.descriptors.open('file', { read: true, write: true });
      for (const [number, values] of calls) {
        let left = values.values();
        const next = (convert, bits) => () => Number(convert(bits, left.next().value));
        const [int, int64] = [next(BigInt.asIntN, 32), next(BigInt.asIntN, 64)];
        const [long, word] = [next(BigInt.asIntN, 8 * wordSize), next(BigInt.asUintN, 8 * wordSize)];
        try {
          process.serve(number, { int, int64, long, word, rewind: () => (left = values.values()) }, 0, {});
          guest.resume();
        } catch (error) {
          if (!(error instanceof GuestFault || error instanceof Blocked)) throw error;
          // The next call is made as if this one had returned.
          process.thread.call = undefined;
        }
      }
    });
    fc.assert(property, { seed: 1, numRuns: 60, endOnFailure: true });
  });
});
