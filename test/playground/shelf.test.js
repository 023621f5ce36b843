import { expect, it } from 'vitest';
import { Shelf } from '../../src/playground/page/programs/shelf.js';

function storageOf(entries = {}, { longest = Infinity } = {}) {
  const items = new Map(Object.entries(entries));
  const storage = {
    get length() {
      return items.size;
    },
    key: (index) => [...items.keys()][index],
    getItem: (key) => items.get(key) ?? null,
    removeItem: (key) => items.delete(key),
    setItem(key, value) {
      if (value.length > longest) throw new DOMException('full', 'QuotaExceededError');
      items.set(key, value);
    },
  };
  return () => storage;
}

const program = (name, contents) => ({ guest: 'mips', name, contents, settings: {}, breakpoints: [] });
const listOf = (shelf) => shelf.of('mips').map(({ name, contents }) => [name, contents]);

it('reads a program as this release stores it, and passes over what it cannot read', () => {
  const stored =
    '{"guest":"mips","name":"a.s","contents":"nop","settings":{"args":["x"]},"breakpoints":[{"line":1,"condition":"t0"}]}';
  const storage = storageOf({
    'hotblock.program.1': stored,
    'hotblock.program.2': '{"guest":"mips"',
    'hotblock.program.3': stored.replace('mips', 'z80'),
    other: stored,
  });

  expect(new Shelf(storage).of('mips')).toEqual([{ id: '1', ...JSON.parse(stored) }]);
  expect(storage().length).toBe(4);
});

it("keeps both tabs' programs, numbers a name that is taken, and stores no executable", () => {
  const storage = storageOf();
  const [one, two] = [new Shelf(storage), new Shelf(storage)];
  one.add(program('a.s', 'first'));
  two.add(program('b.s', 'second'));
  one.add(program('a.s', 'third'));
  one.add(program('a.out', Uint8Array.of(1)));

  expect(Object.fromEntries(listOf(new Shelf(storage)))).toEqual({ 'a.s': 'first', 'b.s': 'second', 'a-2.s': 'third' });
});

it('lets a file replace its earlier self, but sets edits aside', () => {
  const shelf = new Shelf(storageOf());
  shelf.import('mips', 'a.s', 'old');
  const { program: opened } = shelf.import('mips', 'a.s', 'new');
  expect(listOf(shelf)).toEqual([['a.s', 'new']]);

  shelf.save({ ...opened, contents: 'edited', isAsOpened: undefined });
  expect(shelf.import('mips', 'a.s', 'newer').setAside.name).toBe('a-2.s');
  expect(Object.fromEntries(listOf(shelf))).toEqual({ 'a.s': 'newer', 'a-2.s': 'edited' });
});

it('knows while a text is not stored, and still has it', () => {
  const shelf = new Shelf(storageOf({}, { longest: 500 }));
  const long = shelf.add(program('a.s', 'x'.repeat(1000)));
  expect([shelf.hasUnsaved, shelf.get(long.id).contents.length]).toEqual([true, 1000]);

  shelf.save({ ...long, contents: 'short' });
  expect(shelf.hasUnsaved).toBe(false);
});

it('works where storage is forbidden', () => {
  const shelf = new Shelf(() => {
    throw new DOMException('denied', 'SecurityError');
  });
  shelf.add(program('a.s', 'nop'));

  expect([shelf.hasUnsaved, listOf(shelf)]).toEqual([true, [['a.s', 'nop']]]);
});
