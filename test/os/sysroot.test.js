import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { MemoryFileSystem } from '../../src/os/files/memory-file-system.js';
import { HostFileSystem } from '../../src/os/node/host-file-system.js';
import { openSysroot } from '../../src/os/node/sysroot.js';
import { workspace } from '../support/command.js';
import { run } from '../support/machines.js';
import { CODE_OFFSET, DATA_OFFSET, buildElf } from './support/build-elf.js';
import { CREATE, bytesOf, codeOf, read } from './support/helpers.js';

function layOut(own = (work) => new HostFileSystem([work], work), root = 'root') {
  const top = fs.realpathSync(
    workspace({
      'root/usr/lib/real': 'library',
      'root/proc/1': '',
      'root/dev/x': '',
      'work/mine': 'mine',
      secret: 'secret',
    }).folder,
  );
  const links = { lib: '/usr/lib', up: '../../..', out: join(top, 'secret'), loop: '/loop', kernel: 'proc' };
  for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, join(top, 'root', name));
  return { top, files: openSysroot(root === '/' ? root : join(top, root), own(join(top, 'work'))).files };
}

describe('a sysroot', () => {
  it('is the root for paths and links', () => {
    const { top, files } = layOut();

    expect(['/lib/real', '/up/../lib/real', '/../../usr/lib/real'].map((path) => read(files, path))).toEqual(
      Array(3).fill('library'),
    );
    expect([files.realPath('/lib/real'), files.readLink('/lib')]).toEqual(['/usr/lib/real', '/usr/lib']);
    expect(
      ['/out', '/up/secret', '../secret', `${top}/secret`, '/loop'].map((path) => codeOf(() => read(files, path))),
    ).toEqual([...Array(4).fill('ENOENT'), 'ELOOP']);
  });

  it('cannot be changed in any way', () => {
    const { top, files } = layOut();
    const before = fs.statSync(join(top, 'root/usr/lib/real'));
    const handle = files.open('/lib/real', { read: true });
    const changes = [
      () => files.open('/lib/real', { write: true }),
      () => files.open('/lib/real', { read: true, truncate: true }),
      () => files.open('/lib/new', { read: true, create: true }),
      () => files.unlink('/lib/real'),
      () => files.rename('/lib/real', 'taken'),
      () => files.makeDirectory('/new'),
      () => files.removeDirectory('/usr/lib'),
      () => files.setTimes('/lib/real', { modifiedMs: 0 }),
      () => files.setPermissions('/lib/real', 0),
      () => handle.setTimes({ modifiedMs: 0 }),
      () => handle.setPermissions(0),
      () => files.rename('mine', '/lib/real'),
    ];

    expect(changes.map(codeOf)).toEqual(changes.map(() => 'EROFS'));
    expect(fs.statSync(join(top, 'root/usr/lib/real'))).toMatchObject({ ctimeMs: before.ctimeMs, size: 7 });
    handle.close();
  });

  it("hides its own /proc and /dev, and the host's", () => {
    const [inner, host] = [layOut().files, layOut(undefined, '/').files];

    expect(['/proc/1', '/kernel/1', '/dev/x'].map((path) => codeOf(() => inner.stat(path)))).toEqual(
      Array(3).fill('ENOENT'),
    );
    expect(['/proc/self', '/sys', '/dev/null'].map((path) => codeOf(() => host.stat(path)))).toEqual(
      Array(3).fill('ENOENT'),
    );
    expect(() => openSysroot('/proc/self', new MemoryFileSystem())).toThrow('/proc/self');
  });

  it('leaves the granted folders writable, also when it is /', () => {
    const { top, files } = layOut(undefined, '/');
    files.open('new', CREATE).close();
    files.changeDirectory('..');

    expect([files.list('work'), read(files, 'secret'), codeOf(() => files.open('secret', CREATE))]).toEqual([
      ['mine', 'new'],
      'secret',
      'EROFS',
    ]);
    expect([files.stat(`${top}/work/mine`).isReadOnly, files.stat('secret').isReadOnly]).toEqual([false, true]);
  });

  it('lies behind files in memory, and in front of a grant of the whole host', () => {
    const { files } = layOut(() => new MemoryFileSystem({ 'usr/lib/real': 'own', 'usr/more': '' }));
    const onHost = layOut(() => new HostFileSystem(['/'], '/')).files;

    expect([read(files, '/usr/lib/real'), files.list('/usr')]).toEqual(['own', ['lib', 'more']]);
    expect(onHost.readLink('/lib')).toBe('/usr/lib');
  });
});

describe('a dynamically linked program', () => {
  const program = buildElf({ headers: [{ type: 3, offset: DATA_OFFSET, fileSize: 12 }] });
  program.set(bytesOf('/lib/ld.so\0'), DATA_OFFSET);
  const loaderWith = (...words) => {
    const loader = buildElf({ type: 3, base: 0, dynamic: [14, 1] });
    loader.set(new Uint8Array(Uint32Array.from(words).buffer), CODE_OFFSET);
    return loader;
  };
  // li $a0, 9; li $v0, 4001; syscall
  const loader = loaderWith(0x24040009, 0x24020fa1, 0xc);

  it('starts in its loader, also in a sandbox, and --strace shows its calls', () => {
    const { hotblock } = workspace({ program, 'root/lib/ld.so': loader });

    expect(hotblock(['run', '--sandbox', '--strace', '--sysroot', 'root', 'program'])).toMatchObject({
      status: 9,
      stdout: '',
      stderr: 'exit(9) = ?\n',
    });
  });

  it("names a fault in its loader by the loader's symbols", async () => {
    const { folder } = workspace({ 'lib/ld.so': loaderWith(0, 0xfc000000) });

    expect((await run({ image: program, sysroot: folder })).error.details[0]).toContain('main+0x4 in ld.so');
  });

  it.each([
    [undefined, loader, /program: the program is dynamically linked: pass --sysroot .* \/lib\/ld\.so /],
    ['lib', loader, /loader \/lib\/ld\.so in the sysroot .*lib: no such file/],
    ['missing', loader, /cannot use the directory .*missing: no such file/],
    ['.', loader.slice(0, 99), /loader \/lib\/ld\.so: the ELF file is truncated/],
    ['.', buildElf({ machine: 3 }), /loader \/lib\/ld\.so: this is an ELF file for i386/],
    ['.', buildElf(), /no room for it beside the program/],
  ])('is rejected with the sysroot %s (%#)', async (sysroot, contents, message) => {
    const { folder } = workspace({ program, 'lib/ld.so': contents });

    await expect(run({ file: join(folder, 'program'), sysroot: sysroot && join(folder, sysroot) })).rejects.toThrow(
      message,
    );
  });
});
