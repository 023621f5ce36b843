import { spawnSync } from 'node:child_process';
import { readFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { HOTBLOCK, workspace } from '../support/command.js';

const WORDS = Array.from({ length: 3000 }, (_, i) => `${(i * 7919) % 1009} wörd${(i * i) % 97},${i}\n`).join('');
const FILES = { words: WORDS, 'other/words': WORDS.replace('wörd4,', 'changed'), 'packed.gz': gzipSync(WORDS) };

const PYTHON = `
import asyncio, decimal, hashlib, json, re, signal, threading, zlib
words = open('words', encoding='utf-8').read()
print(json.dumps({'count': len(re.findall(r'd\\d+', words)), 'root': 2 ** 0.5}), decimal.Decimal(1) / 7, 3 ** 200)
print(hashlib.sha256(zlib.compress(words.encode())).hexdigest())
sums = []
threads = [threading.Thread(target=lambda n: sums.append(sum(range(n))), args=(n,)) for n in (50000, 70000)]
[t.start() for t in threads], [t.join() for t in threads]
signal.signal(signal.SIGUSR1, lambda *_: print(sorted(sums)))
signal.raise_signal(signal.SIGUSR1)
print(asyncio.run(asyncio.sleep(0.01, 'slept')))`;

const SQL = `
pragma journal_mode = wal;
create table squares as with recursive n(i) as (select 1 union all select i + 1 from n where i < 2000) select i, i * i % 97 as s from n;
create index by_square on squares(s);
select s, count(*), avg(i) from squares group by s order by 2 desc, 1 limit 3;`;

/** Each is run in a folder with FILES, and with WORDS as its input. */
const COMMANDS = [
  ['sort', '-k2,2', '-k1,1n'],
  ['wc', 'words', '-'],
  ['sha256sum', 'words'],
  ['od', '-tfD', '-N64', 'words'],
  ['seq', '-f', '%.20g', '1', '0.1', '2'],
  ['factor', '1234567890123456789012'],
  ['date', '-ud', '2001-02-03 04:05 +100 days'],
  ['ls', '-RF'],
  ['stat', '-c', '%n %A %h %s %b %i %y %z', '/usr/bin/stat', '/lib64'],
  ['cp', '-r', 'other', 'copy'],
  ['cat', 'missing'],
  ['find', '.', '-name', '*.gz', '-size', '+1k'],
  ['diff', '-u', '--label=old', '--label=new', 'words', 'other/words'],
  ['grep', '-nE', '^1[0-9]? w.rd'],
  ['sed', '-i', 's/\\([0-9]*\\),/<\\1>/', 'words'],
  ['mawk', '{ sum[$1 % 3] += sqrt($1) } END { for (i = 0; i < 3; i++) printf "%.9f\\n", sum[i] }'],
  ['gzip', '-d', 'packed.gz'],
  ['bzip2', '-c', 'words'],
  ['xz', '-1', '-T2', '-c'],
  ['tar', '--numeric-owner', '--owner=0', '--group=0', '--mtime=@0', '-c', 'other'],
  [
    'bash',
    '--norc',
    '-c',
    'trap "echo caught" USR1; kill -USR1 $$; read -r a b; printf "%5d %q %s\\n" $((a + 2 ** 20)) "$b" p*',
  ],
  ['perl', '-MPOSIX', '-ne', '$n{$1}++ if /d(\\d+)/; END { print join(",", map { ceil($n{$_} / 3) } sort keys %n) }'],
  ['lua5.4', '-e', 'local t = {} for l in io.lines() do t[#t + 1] = l end table.sort(t) print(t[99], math.sin(1))'],
  ['sqlite3', 'data.db', SQL],
  ['python3', '-c', PYTHON],
];

/** All that a command leaves: its output, its exit code and the files in its folder. */
function outcomeOf(command, args) {
  const { folder } = workspace(FILES);
  const options = {
    cwd: folder,
    input: Buffer.from(WORDS),
    env: { LC_ALL: 'C.UTF-8' },
    encoding: 'latin1',
    timeout: 50_000,
  };
  const { stdout, stderr, status, error } = spawnSync(command, args, options);
  if (error && error.code !== 'EPIPE') throw error;
  const names = readdirSync(folder, { recursive: true }).filter((name) => statSync(join(folder, name)).isFile());
  const files = Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name), 'latin1')]));
  return { stdout, stderr, status, files };
}

describe.runIf(process.arch === 'x64')("Debian's own programs", () => {
  it.each(COMMANDS)('do what they do natively: %s', (name, ...args) => {
    const program = `/usr/bin/${name}`;
    const run = [HOTBLOCK, 'run', '--no-cache', '--sandbox', '--dir', '.', '--sysroot', '/', '--env', 'LC_ALL=C.UTF-8'];

    expect(outcomeOf(process.execPath, [...run, program, '--', ...args])).toEqual(outcomeOf(program, args));
  });
});
