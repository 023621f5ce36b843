import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { hotblockContenders, isInstalled, pathOf, processContender } from '../contenders.js';
import { kernelTables, programTables } from '../kernels.js';

const script = (name) => readFileSync(pathOf(`workloads/large/${name}`), 'utf8');

/** Words of a small vocabulary, in an order that does not repeat. */
function prose(words) {
  const vocabulary = Array.from({ length: 2000 }, (_, index) => createHash('md5').update(`${index}`).digest('hex'));
  let state = 1;
  const word = () => vocabulary[(state = (state * 48_271) % (2 ** 31 - 1)) % 2000].slice(0, 3 + (state % 7));
  return Array.from({ length: words }, word).join(' ');
}

/** The host's own dynamically linked programs, each with its arguments and its input. */
const LARGE_PROGRAMS = {
  python3: () => [['-'], script('objects.py')],
  'lua5.4': () => [['-'], script('tables.lua')],
  perl: () => [['-'], script('records.pl')],
  sqlite3: () => [[':memory:'], script('queries.sql')],
  bzip2: () => [['-9'], prose(3_000_000)],
  xz: () => [['-3', '--threads=1'], prose(600_000)],
};

function largeTable({ folder }) {
  const workloads = Object.entries(LARGE_PROGRAMS).flatMap(([name, invocation]) => {
    const program = `/usr/bin/${name}`;
    if (!existsSync(program)) {
      console.log(`Leaving out ${name}, which is not installed.\n`);
      return [];
    }
    const [args, input] = invocation();
    const contenders = {
      'qemu-x86_64': processContender('qemu-x86_64', [program, ...args], { input }),
      ...hotblockContenders(folder, ['--sysroot', '/', program, '--', ...args], input),
      native: processContender(program, args, { input }),
    };
    return { name, contenders };
  });
  return { title: 'Large dynamic programs', baseline: 'qemu-x86_64', workloads };
}

export function* tables(settings) {
  yield* programTables('x86_64', 'x86_64-linux-gnu-gcc', settings);
  yield* kernelTables({ x86_64: 'x86_64-linux-gnu-gcc', i386: 'i686-linux-gnu-gcc' }, settings);
  if (process.arch === 'x64' && isInstalled('qemu-x86_64')) yield largeTable(settings);
}
