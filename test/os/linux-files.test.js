import { beforeEach, describe, expect, it } from 'vitest';
import { Blocked } from '../../src/machine/errors.js';
import { createClock } from '../../src/os/environment.js';
import { DATA, DATA_SIZE, DATA_TEXT, TEXT } from './support/build-elf.js';
import { BUFFER, Guest, UNMAPPED } from './support/guest.js';
import { TypedInput, textOf, thrownBy } from './support/helpers.js';

const [O_RDWR, O_NONBLOCK, O_CREAT, O_EXCL, O_DIRECTORY, O_TMPFILE] = [2, 0x80, 0x100, 0x400, 0x10000, 0x410000];
const PIPE = 4042;
const TCGETS = 0x540d;

describe.each([false, true])('file calls, big-endian: %s', (bigEndian) => {
  let guest;
  beforeEach(() => {
    guest = new Guest({ bigEndian, stdin: 'typed input', files: { file: 'hello world', 'dir/a': '', 'dir/b': '' } });
  });
  const pair = (low, high = 0) => (bigEndian ? [high, low] : [low, high]);

  it('gather and scatter', () => {
    expect(guest.call('readv', 0, [BUFFER, 5, 0, 0, BUFFER + 8, 99], 3)).toBe(11);
    expect(guest.call('writev', 1, [BUFFER + 9, 5, BUFFER, 5], 2)).toBe(10);
    expect(guest.stdout).toBe('inputtyped');
  });

  it('lose no input to a bad pointer, and fill a buffer as far as it is mapped', () => {
    expect([guest.call('read', 0, UNMAPPED, 4), guest.call('read', 0, TEXT, 4)]).toEqual(['EFAULT', 'EFAULT']);
    expect(guest.call('read', 0, DATA + DATA_SIZE - 2, 1000)).toBe(2);
    expect(guest.text(BUFFER, guest.call('read', 0, BUFFER, -1))).toBe('ped input');
  });

  it('take 64-bit offsets from aligned pairs, and leave the position alone', () => {
    const fd = guest.call('open', 'file', O_RDWR);
    expect(guest.call('pwrite64', fd, 'W', 1, 0, ...pair(6))).toBe(1);
    expect(guest.call('pread64', fd, BUFFER, 9, 0, ...pair(6, 1))).toBe(0);
    expect(guest.call('ftruncate64', fd, 0, ...pair(8))).toBe(0);

    expect(guest.text(BUFFER, guest.call('read', fd, BUFFER, 99))).toBe('hello Wo');
  });

  it('seek beyond 4 GiB, where the file system has no room', () => {
    const fd = guest.call('open', 'file', O_RDWR);
    expect(guest.call('_llseek', fd, 1, 0x80000000, BUFFER, 2)).toBe(0);

    expect(guest.words(BUFFER, 1, 8)).toEqual([0x1_8000_000b]);
    expect([guest.call('lseek', fd, 0, 1), guest.call('write', fd, DATA, 1)]).toEqual(['EOVERFLOW', 'ENOSPC']);
    expect([guest.call('lseek', fd, -1, 0), guest.call('lseek', 0, 0, 0)]).toEqual(['EINVAL', 'ESPIPE']);
  });

  it('describe a file in each layout', () => {
    guest.call('stat', 'file', BUFFER);
    expect([guest.words(BUFFER + 20, 1), guest.words(BUFFER + 48, 1)]).toEqual([[0o100644], [11]]);
    guest.call('stat64', 'file', BUFFER);
    expect([guest.words(BUFFER + 24, 1), guest.words(BUFFER + 56, 1, 8)]).toEqual([[0o100644], [11]]);
    guest.call('statx', guest.call('open', 'file', 0), '', 0x1000, 0x7ff, BUFFER);
    expect([guest.words(BUFFER + 28, 1, 2), guest.words(BUFFER + 40, 1, 8)]).toEqual([[0o100644], [11]]);
  });

  it('list a directory an entry at a time while it is emptied', () => {
    const fd = guest.call('open', 'dir', O_DIRECTORY);
    expect(guest.call('getdents64', fd, BUFFER, 8)).toBe('EINVAL');
    const entries = [];
    while (guest.call('getdents64', fd, BUFFER, 24) === 24) {
      entries.push([guest.text(BUFFER + 19), guest.memory.bytes[BUFFER + 18]]);
      guest.call('unlinkat', fd, BUFFER + 19, 0);
    }

    expect(entries.join(' ')).toBe('.,4 ..,4 a,8 b,8');
    expect(guest.call('rmdir', 'dir')).toBe(0);
  });

  it('redirect standard output into a file in another directory', () => {
    guest.call('chdir', 'dir');
    guest.call('dup2', guest.call('open', 'log', O_RDWR | O_CREAT, 0o666), 1);
    guest.call('write', 1, DATA, DATA_TEXT.length);

    expect(textOf(guest.files.contents()['dir/log'])).toBe(DATA_TEXT);
    expect([guest.call('getcwd', BUFFER, 4), guest.call('getcwd', BUFFER, 5), guest.text(BUFFER)]).toEqual([
      'ERANGE',
      5,
      '/dir',
    ]);
  });

  it('refuse paths that are unmapped, too long or not UTF-8', () => {
    const results = [UNMAPPED, 'a/'.repeat(3000), [-1, 0]].map((path) => guest.call('open', path, 0));

    expect(results).toEqual(['EFAULT', 'ENAMETOOLONG', 'EILSEQ']);
  });

  it('keep unnamed files outside the file system, within a limit of their own', () => {
    const create = () => guest.call('open', '/tmp', O_TMPFILE | O_RDWR, 0o600);
    const [first, second] = [create(), create()];
    expect([guest.call('ftruncate', first, 64 << 20), guest.call('write', second, DATA, 1)]).toEqual([0, 'ENOSPC']);
    guest.call('close', first);

    expect(guest.call('write', second, DATA, 1)).toBe(1);
  });

  it('keep what mkstemp makes in /tmp in memory, and nothing else', () => {
    const create = (path, flags, mode) => guest.call('open', path, O_RDWR | O_CREAT | flags, mode);
    guest.call('write', create('/tmp/a', O_EXCL, 0o600), 'kept', 4);
    const refused = [create('/tmp/a', O_EXCL, 0o600), create('/tmp/b', 0, 0o600), create('/tmp/b', O_EXCL, 0o666)];

    expect(refused).toEqual(['EEXIST', 'ENOENT', 'ENOENT']);
    expect(guest.text(BUFFER, guest.call('read', guest.call('open', '/tmp/a', 0), BUFFER, 9))).toBe('kept');
    expect([guest.call('unlink', '/tmp/a'), guest.call('stat', '/tmp/a', BUFFER)]).toEqual([0, 'ENOENT']);
  });

  it('have the usual devices', () => {
    const read = (path) => guest.call('read', guest.call('open', path, 0), DATA, 4);

    expect([read('/dev/null'), read('/dev/zero'), guest.words(DATA, 1)]).toEqual([0, 4, [0]]);
    expect(read('/dev/urandom')).toBe(4);
    expect(guest.words(DATA, 1)).not.toEqual([0]);
  });

  it("return a pipe's second descriptor in $v1", () => {
    expect([guest.call(PIPE), guest.gpr[3]]).toEqual([3, 4]);
    guest.call('write', 4, 'abc', 3);
    expect(guest.call('read', 3, BUFFER, 99)).toBe(3);
    guest.call('close', 4);
    expect(guest.call('read', 3, BUFFER, 99)).toBe(0);
  });

  it('end the run rather than wait for ever on a pipe', () => {
    guest.call(PIPE);

    expect(thrownBy(() => guest.call('read', 3, BUFFER, 1))).toMatchObject({ kind: 'deadlock' });
  });

  it('fill a pipe, and raise SIGPIPE', () => {
    guest.call(PIPE);
    guest.call('fcntl', 4, 4, O_NONBLOCK);
    expect([guest.call('write', 4, DATA, DATA_SIZE), guest.call('write', 4, DATA, 1)]).toEqual([65536, 'EAGAIN']);
    guest.call('close', 3);
    expect(thrownBy(() => guest.call('write', 4, DATA, 1))).toMatchObject({ signal: 13 });
  });
});

describe('a terminal that has no input yet', () => {
  let stdin, guest;
  beforeEach(() => {
    stdin = new TypedInput();
    guest = new Guest({ stdin, clock: createClock(undefined, () => 0) });
  });

  it('blocks a read, which has its result only once input comes', () => {
    expect(() => guest.call('read', 0, BUFFER, 9)).toThrow(Blocked);
    expect([...guest.gpr.subarray(2, 8)]).toEqual([4003, 0, 0, BUFFER, 9, 0]);
    stdin.type('hi\n');
    expect(guest.resume()).toBe(3);
  });

  it('gives EAGAIN in non-blocking mode', () => {
    guest.call('fcntl', 0, 4, O_NONBLOCK);

    expect(guest.call('read', 0, BUFFER, 9)).toBe('EAGAIN');
  });

  it('ends a long poll as soon as input comes', async () => {
    guest.process.user.writeIntegers(BUFFER, [0, 1]);
    expect(guest.call('poll', BUFFER, 1, 0)).toBe(0);
    const blocked = thrownBy(() => guest.call('poll', BUFFER, 1, 1e9));
    stdin.type('x');
    await blocked.until;

    expect([guest.resume(), guest.words(BUFFER + 6, 1, 2)]).toEqual([1, [1]]);
  });

  it('answers the terminal queries that a pipe refuses', () => {
    expect([guest.call('ioctl', 0, TCGETS, BUFFER), guest.call('ioctl', 1, TCGETS, BUFFER)]).toEqual([0, 'ENOTTY']);
    expect([guest.call('ioctl', 0, 0x40087468, BUFFER), guest.words(BUFFER, 2, 2)]).toEqual([0, [24, 80]]);
  });
});
