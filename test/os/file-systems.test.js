import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { CapturedOutput, inputFrom } from '../../src/os/console.js';
import { DescriptorTable } from '../../src/os/files/descriptor-table.js';
import { readWholeFile } from '../../src/os/files/file-system.js';
import { MemoryFileSystem } from '../../src/os/files/memory-file-system.js';
import { HostFileSystem } from '../../src/os/node/host-file-system.js';
import { CREATE, bytesOf, codeOf, read, textOf } from './support/helpers.js';

let top, granted;
beforeEach(() => {
  top = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'hotblock-files-')));
  granted = join(top, 'granted');
  fs.mkdirSync(join(granted, 'dir'), { recursive: true });
  fs.writeFileSync(join(granted, 'dir/inner'), 'inner');
  fs.writeFileSync(join(granted, 'file'), 'hello');
  fs.writeFileSync(join(top, 'secret'), 'secret');
});
afterEach(() => fs.rmSync(top, { recursive: true }));

describe.each([
  ['in memory', () => new MemoryFileSystem({ file: 'hello', 'dir/inner': bytesOf('inner') })],
  ['on the host', () => new HostFileSystem([granted], granted)],
])('a file system %s', (_, create) => {
  let files;
  beforeEach(() => {
    files = create();
  });

  it('resolves paths from the working directory', () => {
    files.changeDirectory('dir');

    expect([read(files, 'inner'), read(files, '.././/file')]).toEqual(['inner', 'hello']);
    expect(files.list('..')).toEqual(['dir', 'file']);
  });

  it('fills gaps with zeros, also after shrinking', () => {
    const file = files.open('file', { write: true });
    file.truncate(4);
    file.write(6, bytesOf('!'));
    file.close();

    expect(read(files, 'file')).toBe('hell\0\0!');
  });

  it('keeps an open file readable after its name is gone', () => {
    const file = files.open('file', { read: true });
    files.rename('dir/inner', 'file');

    expect([textOf(file.read(1, 99)), read(files, 'file')]).toEqual(['ello', 'inner']);
    file.close();
  });

  it.each([
    ['open', ['missing', { read: true }], 'ENOENT'],
    ['open', ['missing/new', CREATE], 'ENOENT'],
    ['open', ['file', { ...CREATE, exclusive: true }], 'EEXIST'],
    ['open', ['dir', { read: true }], 'EISDIR'],
    ['open', ['new/', CREATE], 'EISDIR'],
    ['stat', [''], 'ENOENT'],
    ['stat', ['file/'], 'ENOTDIR'],
    ['stat', ['file/..'], 'ENOTDIR'],
    ['stat', ['missing/../file'], 'ENOENT'],
    ['stat', ['a\0b'], 'EINVAL'],
    ['stat', ['n'.repeat(256)], 'ENAMETOOLONG'],
    ['list', ['file'], 'ENOTDIR'],
    ['readLink', ['file'], 'EINVAL'],
    ['changeDirectory', ['file'], 'ENOTDIR'],
    ['makeDirectory', ['file'], 'EEXIST'],
    ['removeDirectory', ['dir'], 'ENOTEMPTY'],
    ['removeDirectory', ['dir/.'], 'EINVAL'],
    ['removeDirectory', ['file'], 'ENOTDIR'],
    ['unlink', ['dir'], 'EISDIR'],
    ['rename', ['dir', 'dir/below'], 'EINVAL'],
    ['rename', ['dir', 'file'], 'ENOTDIR'],
    ['rename', ['file', 'dir'], 'EISDIR'],
    ['rename', ['file', 'new/'], 'ENOTDIR'],
  ])('refuses %s of %j with %s', (method, args, code) => {
    expect(codeOf(() => files[method](...args))).toBe(code);
  });

  it('refuses to read a whole file that is over the limit', () => {
    expect(codeOf(() => readWholeFile(files, 'file', 4))).toBe('EFBIG');
  });
});

describe('the file system in memory', () => {
  it('treats __proto__ as any other name', () => {
    const files = new MemoryFileSystem(JSON.parse('{ "__proto__": "a", "constructor/x": "b" }'));

    expect(Object.entries(files.contents())).toEqual([
      ['__proto__', bytesOf('a')],
      ['constructor/x', bytesOf('b')],
    ]);
  });

  it('counts a removed file against its size until the file is closed', () => {
    const files = new MemoryFileSystem({ old: '12345678' }, 10);
    const [old, fresh] = [files.open('old', { read: true }), files.open('new', CREATE)];
    files.unlink('old');
    expect(codeOf(() => fresh.write(0, bytesOf('abc')))).toBe('ENOSPC');
    old.close();
    fresh.write(0, bytesOf('abc'));

    expect(files.contents()).toEqual({ new: bytesOf('abc') });
  });

  it('holds 10,000 entries and no more', () => {
    const files = new MemoryFileSystem();
    for (let i = 0; i < 10_000; i++) files.makeDirectory(`d${i}`);

    expect(codeOf(() => files.open('more', CREATE))).toBe('ENOSPC');
  });

  it('lets no rename make a path too long', () => {
    const deep = `${'n'.repeat(200)}/`.repeat(15);
    const files = new MemoryFileSystem({ [`a/${deep}f`]: '', [`b/${deep}f`]: '' });

    expect(codeOf(() => files.rename('a', `b/${deep}a`))).toBe('ENAMETOOLONG');
  });

  it('rejects files that form no tree, or are too large', () => {
    expect(() => new MemoryFileSystem({ a: '', 'a/b': '' })).toThrow('cannot create the file "a/b": not a directory');
    expect(() => new MemoryFileSystem({ a: 'abc' }, 2)).toThrow('limit of 2 bytes');
  });
});

describe("the host's file system", () => {
  let files;
  beforeEach(() => {
    files = new HostFileSystem([granted], granted);
    fs.mkdirSync(join(top, 'granted-too'));
    fs.symlinkSync('../secret', join(granted, 'out'));
    fs.symlinkSync(top, join(granted, 'up'));
    fs.symlinkSync('../created', join(granted, 'dangling'));
  });

  it.each([
    '..',
    '../secret',
    '../missing',
    '../granted-too/x',
    '../granted-too/../granted/file',
    'out',
    'up/secret',
    'dangling',
  ])('neither opens nor tells of %s', (path) => {
    expect([codeOf(() => files.open(path, CREATE)), codeOf(() => files.stat(path))]).toEqual(['EACCES', 'EACCES']);
    expect(fs.readdirSync(top)).toEqual(['granted', 'granted-too', 'secret']);
  });

  it('judges a link by where it leads after a rename', () => {
    fs.writeFileSync(join(granted, 'secret'), 'harmless');
    fs.symlinkSync('../secret', join(granted, 'dir/link'));
    expect(read(files, 'dir/link')).toBe('harmless');
    files.rename('dir/link', 'link');

    expect(codeOf(() => read(files, 'link'))).toBe('EACCES');
  });

  it('moves nothing in or out, and leaves the granted directory where it is', () => {
    expect(codeOf(() => files.rename('file', 'up/file'))).toBe('EACCES');
    expect(codeOf(() => files.rename('../secret', 'mine'))).toBe('EACCES');
    expect(codeOf(() => files.removeDirectory(granted))).toBe('EBUSY');
  });

  it('removes a link, not what it leads to', () => {
    files.unlink('out');

    expect([fs.existsSync(join(granted, 'out')), fs.existsSync(join(top, 'secret'))]).toEqual([false, true]);
  });

  it('reaches a grant by the path it was given, and from a working directory that is not granted', () => {
    fs.symlinkSync('granted', join(top, 'alias'));
    files = new HostFileSystem([join(top, 'alias')], join(top, 'granted-too'));

    expect([read(files, join(top, 'alias/file')), read(files, '../granted/file')]).toEqual(['hello', 'hello']);
    expect(codeOf(() => files.list('.'))).toBe('EACCES');
  });

  it('gives up on a loop of links', () => {
    fs.symlinkSync('loop', join(granted, 'loop'));

    expect(codeOf(() => files.stat('loop'))).toBe('ELOOP');
  });

  it('does not open a FIFO', () => {
    execFileSync('mkfifo', [join(granted, 'fifo')]);

    expect(codeOf(() => files.open('fifo', { read: true }))).toBe('EACCES');
  });

  it('neither creates nor changes a setuid file', () => {
    files.open('new', { ...CREATE, permissions: 0o6700 }).close();
    fs.chmodSync(join(granted, 'file'), 0o4755);

    expect(fs.statSync(join(granted, 'new')).mode & 0o7777).toBe(0o700);
    expect(codeOf(() => files.open('file', { write: true }))).toBe('EACCES');
  });

  it.each([
    ['that exists', 'dir/cache', ['EACCES', 'EACCES', 'EBUSY', undefined]],
    ['that is yet to be made', 'dir/cache/later', ['EACCES', 'EACCES', 'EBUSY', undefined]],
    ['that a link leads to', 'link/cache', ['EACCES', 'EACCES', 'EBUSY', 'EBUSY']],
  ])('lets no guest put code in a translation cache %s', (_, cache, codes) => {
    if (!cache.endsWith('later')) fs.mkdirSync(join(granted, 'dir/cache'));
    fs.symlinkSync('dir', join(granted, 'link'));
    vi.stubEnv('HOTBLOCK_CACHE_DIR', join(granted, cache));
    onTestFinished(vi.unstubAllEnvs);
    files.open('dir/beside', CREATE).close();

    expect(
      [
        () => files.open(cache.endsWith('later') ? 'dir/cache' : 'link/cache/a.hbt', CREATE),
        () => files.rename('file', 'dir/cache'),
        () => files.rename('dir', 'moved'),
        () => files.unlink('link'),
      ].map(codeOf),
    ).toEqual(codes);
  });

  it('rejects a grant that is no directory', () => {
    expect(() => new HostFileSystem([join(top, 'secret')], top)).toThrow(/secret: not a directory/);
    expect(() => new HostFileSystem([join(top, 'missing')], top)).toThrow(/missing: no such file or directory/);
  });
});

describe('the descriptor table', () => {
  let files, table;
  beforeEach(() => {
    files = new MemoryFileSystem({ file: 'hello' });
    const console = { stdin: inputFrom(bytesOf('')), stdout: new CapturedOutput(), stderr: new CapturedOutput() };
    table = new DescriptorTable(console, files);
  });

  it('gives the lowest free descriptor', () => {
    expect(table.open('file', { read: true })).toBe(3);
    table.close(1);

    expect([table.dup(3), table.dup(3)]).toEqual([1, 4]);
  });

  it('shares the position between duplicates, and keeps the file open for the last', () => {
    const copy = table.dup(table.open('file', { read: true }));
    files.unlink('file');
    table.read(3, 2);
    table.close(3);

    expect(textOf(table.read(copy, 2 ** 31))).toBe('llo');
  });

  it('honours the flags', () => {
    const fd = table.open('file', { write: true, append: true });
    table.write(fd, bytesOf('!'));

    expect(read(files, 'file')).toBe('hello!');
    expect([codeOf(() => table.read(fd, 1)), codeOf(() => table.write(0, bytesOf('x')))]).toEqual(['EBADF', 'EBADF']);
  });

  it('does not truncate a file that it has no room for', () => {
    for (let fd = 3; fd < 1024; fd++) table.dup(0);

    expect(codeOf(() => table.open('file', { write: true, truncate: true }))).toBe('EMFILE');
    expect(read(files, 'file')).toBe('hello');
  });
});
