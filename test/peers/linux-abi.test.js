import { spawnSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { o32Abi } from '../../src/guests/mips/linux/abi.js';

const HEADERS = ['errno', 'fcntl', 'ioctls', 'mman', 'resource', 'signal', 'stat', 'termios', 'unistd'];

/** Numbers that share the code of another call. */
const ALIASES = { 4152: 'fdatasync', 4220: 'fcntl64' };

const member = (struct, name, [offset, size]) => [
  `__builtin_offsetof(struct ${struct}, ${name}) == ${offset}`,
  `sizeof(((struct ${struct} *)0)->${name}) == ${size}`,
];

function layout(struct, { size, fields }, memberName) {
  const members = Object.entries(fields).flatMap(([name, place]) => member(struct, memberName(name), place));
  return [`sizeof(struct ${struct}) == ${size}`, ...members];
}

describe.each(['mipsel', 'mips'])('the o32 ABI for %s', (architecture) => {
  it("has the numbers and layouts of the kernel's headers", () => {
    const abi = o32Abi(architecture === 'mips');
    const tables = [abi.errors, abi.open, abi.mmap, abi.ioctl, abi.limits, abi.signals, abi.signalConstants];
    const statMember = (name) => `st_${name.replace('Nsec', '_nsec')}`;
    const claims = [
      ...tables.flatMap(Object.entries).map(([name, value]) => `${name} == ${value}`),
      ...Object.entries(abi.calls).map(([number, name]) => `__NR_${ALIASES[number] ?? name} == ${number}`),
      `sizeof(sigset_t) == ${abi.signalSetSize}`,
      ...layout('stat', abi.stat, statMember),
      ...layout('stat64', abi.stat64, statMember),
      ...layout('sigaction', abi.sigaction, (name) => `sa_${name}`),
      ...layout('termios', abi.termios, (name) => (name.startsWith('V') ? `c_cc[${name}]` : `c_${name}`)),
    ];
    const input = [
      ...HEADERS.map((name) => `#include <asm/${name}.h>`),
      ...claims.map((claim) => `_Static_assert(${claim}, "${claim}");`),
    ].join('\n');

    const compiler = `${architecture}-linux-gnu-gcc`;
    const result = spawnSync(compiler, ['-fsyntax-only', '-xc', '-'], { input, encoding: 'utf8' });

    expect(result).toMatchObject({ stderr: '', status: 0 });
  });
});
