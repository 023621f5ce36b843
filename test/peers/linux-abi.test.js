import { spawnSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { o32Abi } from '../../src/guests/mips/linux/abi.js';
import { SIGCONTEXT, SIGCONTEXT_SIZE } from '../../src/guests/mips/linux/signal-frames.js';
import { I386, X86_64 } from '../../src/guests/x86/linux/abi.js';

const HEADERS = 'errno fcntl ioctls mman resource sigcontext signal siginfo stat statfs termios unistd'.split(' ');

const member = (type, name, [offset, size]) => [
  `__builtin_offsetof(${type}, ${name}) == ${offset}`,
  `sizeof(((${type} *)0)->${name}) == ${size}`,
];

function layout(type, { size, fields }, memberName) {
  const members = Object.entries(fields).flatMap(([name, place]) => member(type, memberName(name), place));
  return [`sizeof(${type}) == ${size}`, ...members];
}

const statMember = (name) => `st_${name.replace('Nsec', '_nsec')}`;

/** The x86 headers have older forms of these than the calls take. */
const ofMips = (abi) => [
  `sizeof(sigset_t) == ${abi.signalSetSize}`,
  ...layout('struct sigaction', abi.sigaction, (name) => `sa_${name}`),
  `sizeof(struct sigcontext) == ${SIGCONTEXT_SIZE}`,
  ...Object.entries(SIGCONTEXT).map(([name, at]) => `__builtin_offsetof(struct sigcontext, sc_${name}) == ${at}`),
];

describe.each([
  ['mipsel-linux-gnu-gcc', o32Abi(false)],
  ['mips-linux-gnu-gcc', o32Abi(true)],
  ['i686-linux-gnu-gcc', I386],
  ['x86_64-linux-gnu-gcc', X86_64],
])('the ABI for %s', (compiler, abi) => {
  it("has the numbers and layouts of the kernel's headers", () => {
    const is32 = abi.wordSize === 4;
    const tables = [abi.errors, abi.open, abi.mmap, abi.ioctl, abi.limits, abi.signals, abi.signalConstants];
    const claims = [
      ...[...tables, is32 ? abi.locks : {}].flatMap(Object.entries).map(([name, value]) => `${name} == ${value}UL`),
      ...Object.entries(abi.calls).map(([number, name]) => `__NR_${name} == ${number}`),
      ...layout('struct stat', abi.stat, statMember),
      ...layout(is32 ? 'struct stat64' : 'struct stat', abi.stat64, statMember),
      ...layout('struct statfs', abi.statfs, (name) => `f_${name}`),
      ...layout('struct statfs64', abi.statfs64, (name) => `f_${name}`),
      ...layout('stack_t', abi.signalStack, (name) => `ss_${name}`),
      ...layout('siginfo_t', abi.siginfo, (name) => `si_${name}`),
      ...layout('struct termios', abi.termios, (name) => (name.startsWith('V') ? `c_cc[${name}]` : `c_${name}`)),
      `sizeof(struct epoll_event) == ${abi.epollEventSize}`,
      ...(abi.machineName === 'mips' ? ofMips(abi) : []),
    ];
    const input = [
      '#include <stddef.h>',
      '#include <asm/bitsperlong.h>',
      '#include <linux/eventpoll.h>',
      ...HEADERS.map((name) => `#include <asm/${name}.h>`),
      ...claims.map((claim) => `_Static_assert(${claim}, "${claim}");`),
    ].join('\n');

    const result = spawnSync(compiler, ['-fsyntax-only', '-xc', '-'], { input, encoding: 'utf8' });

    expect(result).toMatchObject({ stderr: '', status: 0 });
  });
});
