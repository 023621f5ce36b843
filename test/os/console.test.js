import { describe, expect, it } from 'vitest';
import { Blocked } from '../../src/machine/errors.js';
import { CapturedOutput, inputFrom, limitOutput } from '../../src/os/console.js';
import { createClock, createRandom } from '../../src/os/environment.js';
import { TypedInput, bytesOf, textOf, thrownBy } from './support/helpers.js';

describe('input', () => {
  it('gives lines and bytes from one position, and then nothing', () => {
    const input = inputFrom(bytesOf('one\ntwo\nend'));
    const pieces = [input.readLine(99), input.readLine(2), input.read(2), input.readLine(99), input.read(9)];

    expect(pieces.map(textOf)).toEqual(['one\n', 'tw', 'o\n', 'end', '']);
  });

  it('keeps half a line while it waits for the rest', () => {
    const input = new TypedInput();
    input.type('hel');
    expect(() => input.readLine(99)).toThrow(Blocked);
    input.type('lo\n');

    expect(textOf(input.readLine(99))).toBe('hello\n');
  });
});

describe('output', () => {
  it('is copied when it is captured', () => {
    const output = new CapturedOutput();
    const bytes = bytesOf('a'.repeat(300));
    output.write(bytes);
    output.write(bytes.fill(0x62));

    expect(textOf(output.bytes())).toBe('a'.repeat(300) + 'b'.repeat(300));
  });

  it('stops at a limit that both streams share, after writing what fits', () => {
    const [stdout, stderr] = [new CapturedOutput(), new CapturedOutput()];
    const limited = limitOutput({ stdin: inputFrom(bytesOf('')), stdout, stderr }, 5);
    limited.stdout.write(bytesOf('abc'));

    expect(thrownBy(() => limited.stderr.write(bytesOf('def')))).toMatchObject({ kind: 'outputBytes' });
    expect([stdout.bytes(), stderr.bytes()].map(textOf)).toEqual(['abc', 'de']);
  });
});

describe('the clock', () => {
  it('follows instructions and sleeps alone when it has a seed', () => {
    const clock = createClock(0, () => 500);
    clock.sleep(2000n);

    expect([clock.busy(), clock.elapsed(), clock.now()]).toEqual([500n, 2500n, 946_684_800_000_002_500n]);
  });

  it('blocks until a real sleep is over, however often it is asked', async () => {
    const clock = createClock(undefined, () => 0);
    const sleep = () => thrownBy(() => clock.sleep(20_000_000n));
    expect(sleep()).toBeInstanceOf(Blocked);
    for (let blocked = sleep(); blocked; blocked = sleep()) await blocked.until;

    expect(clock.elapsed() - clock.busy()).toBeGreaterThanOrEqual(20_000_000n);
  });

  it('leaves no timer behind when a sleep is cancelled', () => {
    const timers = () => process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length;
    const clock = createClock(undefined, () => 0);
    const before = timers();
    expect(() => clock.sleep(10n ** 30n)).toThrow(Blocked);
    expect(timers()).toBe(before + 1);
    clock.cancel();

    expect(timers()).toBe(before);
  });
});

describe('random bytes', () => {
  function draw(seed, length = 32) {
    const bytes = new Uint8Array(length);
    createRandom(seed).fill(bytes);
    return bytes;
  }

  it('depend on the seed and nothing else', () => {
    expect(draw(7)).toEqual(draw(7));
    expect(draw(7)).not.toEqual(draw(8));
    expect(draw(7)).not.toEqual(draw(7 + 2 ** 32));
  });

  it.each([0, undefined])('take every value, to the end of a long request, with the seed %s', (seed) => {
    expect(new Set(draw(seed, 100_000).subarray(70_000)).size).toBe(256);
  });
});
