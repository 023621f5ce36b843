import fc from 'fast-check';
import { expect, it } from 'vitest';
import { MAX_KEPT_BYTES, MAX_SHOWN_BYTES, Transcript } from '../../src/playground/worker/transcript.js';

const bytesOf = (text) => new TextEncoder().encode(text);
const textOf = ({ bytes }) => new TextDecoder().decode(bytes);

it('shows what had been written at each moment, however the program moves through its history', () => {
  const text = fc.stringMatching(/^[a-z]{1,5}$/);
  const action = fc.oneof(
    fc.record({ write: text }),
    fc.record({ note: text.map((letters) => letters.toUpperCase()) }),
    fc.record({ visit: fc.nat() }),
    fc.record({ editAt: fc.nat() }),
  );
  const holds = (actions) => {
    const transcript = new Transcript();
    const moments = [{ now: 0, outputBytes: 0, text: '' }];
    let shown = '';
    for (const { write = '', note = '', visit, editAt } of actions) {
      const last = moments.at(-1);
      if (write) transcript.write(bytesOf(write));
      if (note) transcript.note(bytesOf(note), last.now + 1);
      moments.push({ now: last.now + 1, outputBytes: last.outputBytes + write.length, text: last.text + write + note });
      if ((visit ?? editAt) === undefined) continue;

      const moment = moments[(visit ?? editAt) % moments.length];
      const update = transcript.update(moment);
      shown = (update.isFresh ? '' : shown) + textOf(update);
      expect(shown).toBe(moment.text);
      if (editAt === undefined) continue;
      transcript.forgetAfter(moment);
      moments.length = moment.now + 1;
    }
  };
  fc.assert(fc.property(fc.array(action, { maxLength: 40, size: 'max' }), holds), { seed: 11, numRuns: 300 });
});

it('gives a glimpse of a flood, more once it stops, and then goes on from there', () => {
  const transcript = new Transcript();
  transcript.update({ now: 0, outputBytes: 0 });
  transcript.write(new Uint8Array(2 * MAX_KEPT_BYTES).fill(0x2e));
  transcript.write(bytesOf('end'));
  const moment = { now: 1, outputBytes: 2 * MAX_KEPT_BYTES + 3 };
  const [glimpse, whole, nothing] = [1, 2, 3].map(() => transcript.update(moment));
  transcript.write(bytesOf('more'));

  expect([glimpse, whole]).toMatchObject([
    { isFresh: true, isGlimpse: true },
    { isFresh: true, isGlimpse: false },
  ]);
  expect([glimpse, whole, nothing].map(({ bytes }) => bytes.length >> 10)).toEqual([8, MAX_SHOWN_BYTES >> 10, 0]);
  for (const update of [glimpse, whole]) expect(textOf(update)).toMatch(/earlier output is not shown.*\n\.+end$/);
  expect(textOf(transcript.update({ now: 2, outputBytes: moment.outputBytes + 4 }))).toBe('more');
});

it('shows the whole of a burst that the console can hold', () => {
  const transcript = new Transcript();
  const text = Array.from({ length: 4000 }, (_, line) => `${line}\n`).join('');
  transcript.write(bytesOf(text));
  const [glimpse, whole] = [1, 2].map(() => textOf(transcript.update({ now: 1, outputBytes: text.length })));

  expect(glimpse).toMatch(/shown.*\n3900\n/);
  expect(whole).toBe(text);
});

it('shows nothing of a moment whose output is no longer kept, and goes on from an edit there', () => {
  const transcript = new Transcript();
  transcript.write(new Uint8Array(2 * MAX_KEPT_BYTES).fill(0x2e));
  const early = { now: 1, outputBytes: 10 };

  expect(textOf(transcript.update(early))).not.toContain('.');
  transcript.forgetAfter(early);
  transcript.write(bytesOf('new'));
  expect(textOf(transcript.update({ now: 2, outputBytes: 13 }))).toBe('new');
});
