// For each guest, a good job and jobs that run away in every way that it can. Each has the `expect` that is right.

import { CODE_OFFSET, DATA, buildElf } from '../os/support/build-elf.js';

const hex = (bytes) => Buffer.from(bytes).toString('hex');
const source = (text) => ({ source: text.replaceAll(' | ', '\n') });
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join(' | ');

const stopsAt = (kind, value, more) => ({
  limits: { [kind]: value },
  expect: { status: 'limit', error: { kind }, ...more },
});
const COUNTED = stopsAt('instructions', 50_001, { instructions: 50_001 });
const TIMED = stopsAt('timeMs', 30);
const FLOODS = stopsAt('outputBytes', 1000);
const GROWS = stopsAt('memoryBytes', 1 << 19);
const faults = (error) => ({ expect: { status: 'fault', error } });
const rejected = (kind) => ({ expect: { status: 'rejected', error: { kind } } });
const prints = (stdout) => ({ expect: { stdout } });
const exits = (exitCode) => ({ expect: { exitCode } });

function mips(secret) {
  const main = (text) => source(`main: ${text}`);
  const doubling = times(40, (n) => `.macro m${n + 1} | m${n} | m${n} | .end_macro`);
  const open = `li $v0, 13 | la $a0, path | li $a1, 0 | syscall | move $a0, $v0 | li $v0, 1 | syscall | jr $ra`;
  return {
    good: { ...main('li $a0, 42 | li $v0, 1 | syscall | jr $ra'), ...prints('42') },
    'a counted loop': { ...main('j main'), ...COUNTED },
    'a timed loop': { ...main('j main'), ...TIMED },
    recursion: { ...main('addi $sp, $sp, -4096 | sw $ra, 0($sp) | jal main'), ...GROWS },
    'a flood': { ...main('li $v0, 1 | syscall | j main'), ...FLOODS },
    allocation: { ...main('li $a0, 4096 | li $v0, 9 | syscall | sw $a0, 0($v0) | j main'), ...GROWS },
    'sleep, which is skipped': {
      ...main('li $a0, 0x7fffffff | li $v0, 32 | syscall'),
      options: { dialect: 'mars' },
      ...exits(0),
    },
    'a macro bomb': { ...source(`.macro m0 | .end_macro | ${doubling} | main: m40`), ...rejected('assembly-limit') },
    'huge data': { ...source('.data | .word 1:0x7fffffff | .text | main: nop'), expect: { status: 'rejected' } },
    'a wild load': { ...main('lw $a0, 4($zero)'), options: { dialect: 'mars' }, ...faults({ kind: 'bad-address' }) },
    'including a host file': { ...source(`.include "${secret}"`), ...rejected('include-error') },
    'opening a host file': { ...main(`${open} | .data | path: .asciiz "${secret}"`), ...prints('-1') },
  };
}

function assembly(secret) {
  const roomy = { options: { memorySize: 1 << 24 } };
  const path = `:PATH | %DAT "${secret}\\0"`;
  return {
    good: { ...source('WCN 42 | HLT'), ...prints('42') },
    'a counted loop': { ...source(':L | JMP :L'), ...COUNTED },
    'a timed loop': { ...source(':L | JMP :L'), ...TIMED },
    recursion: { ...source(':L | CAL :L'), ...faults({ kind: 'stack-overflow' }) },
    'a flood': { ...source(':L | WCN 1 | JMP :L'), ...FLOODS },
    allocation: { ...source(':L | HEAP_ALC rg0, 4096 | MVQ *rg0, 1 | JMP :L'), ...roomy, ...GROWS },
    sleep: { ...source('EXTD_SLP -1'), ...TIMED },
    'a macro bomb': {
      ...source('%REPEAT 9999 | %REPEAT 9999 | NOP | %ENDREPEAT | %ENDREPEAT'),
      ...rejected('assembly-limit'),
    },
    'endless assembly': {
      ...source('%WHILE NDEF, X | %ENDWHILE'),
      options: { whileLimit: 1e9 },
      ...stopsAt('timeMs', 1),
    },
    'a wild load': { ...source('MVQ rg0, -8 | MVQ rg0, *rg0'), ...faults({ kind: 'bad-address' }) },
    'including a host file': { ...source(`%IBF "${secret}"`), ...rejected('unreadable-file') },
    'finding a host file': { ...source(`FEX rg0, :PATH | WCN rg0 | HLT | ${path}`), ...prints('0') },
    'filling a file': {
      ...source('OFL :P | :L | WFN -1 | JMP :L | :P | %DAT "a\\0"'),
      limits: { memoryBytes: 1 << 16 },
      ...faults({ kind: 'file-error' }),
    },
  };
}

function lrvm(secret) {
  const [number, ram] = ['cpy ac0, 0x220C', 'cpy ssp, 0x11 | shl ssp, 16'];
  const onFile = [{ type: 'rom' }, { type: 'file', file: secret }];
  return {
    good: { ...source(`${number} | wsa ac0, 8, 42 | halt`), ...prints('42\n') },
    'a counted loop': { ...source('l: jp l'), ...COUNTED },
    'a timed loop': { ...source('l: jp l'), ...TIMED },
    recursion: { ...source(`${ram} | l: call l`), ...GROWS },
    'endless exceptions': { ...source('cpy ev, l | l: itr 1'), ...COUNTED },
    'a flood': { ...source(`${number} | l: wsa ac0, 8, 1 | jp l`), ...FLOODS },
    allocation: { ...source(`${ram} | l: sub ssp, 4096 | push 1 | jp l`), ...GROWS },
    'a huge value': { ...source('#d32 1 << (1 << 40)'), expect: { status: 'rejected' } },
    'including itself': { ...source('#include "a"'), files: { a: '#include "a"' }, expect: { status: 'rejected' } },
    'including a host file': { ...source(`#include "${secret}"`), ...rejected('unreadable-file') },
    'a host file as a device': { ...source('halt'), options: { board: onFile }, ...rejected('storage-file') },
  };
}

function fcsc() {
  const huge = `0x${'f'.repeat(16_000)}`;
  const power = { registers: { R1: '0x3', RC: huge, RD: huge }, options: { maxBits: 65_536 } };
  const endless = { ...TIMED, limits: { ...TIMED.limits, instructions: 1e15 } };
  return {
    good: { ...source('MOV R1, #42 | STP'), expect: { registers: { R1: '0x2a' } } },
    'a counted loop': { ...source('l: | JR l'), ...COUNTED },
    'a loop with no limit given': { ...source('l: | JR l'), expect: { status: 'limit', instructions: 65_536 } },
    'a timed loop': { ...source('l: | JR l'), ...endless },
    recursion: { ...source('l: | CR l'), ...COUNTED },
    'one long instruction': { ...source('POW R0, R1 | STP'), ...power, ...TIMED },
    'a growing number': { ...source('MOV R1, #3 | l: | MUL R1, R1, R1 | JR l'), ...faults({ kind: 'overflow' }) },
    'a huge shift': { ...source('SLL R0, R1, R1'), registers: { R1: '0xffffffffff' }, ...faults({ kind: 'overflow' }) },
    'a wild load': { ...source('MOV R1, #60000 | MOVCW R1 | STP'), ...faults({ kind: 'bad-address' }) },
  };
}

const words = (...values) => hex(new Uint32Array(values).buffer);

/** `call` makes the system call that the registers describe, and exits with its error number. */
const LINUX_ABIS = {
  mips: {
    elf: { machine: 8, flags: 0x70001000 },
    registers: ['v0', 'a0', 'a1', 'a2'],
    numbers: { write: 4004, open: 4005, nanosleep: 4166, socket: 4183, fork: 4002 },
    loop: words(0x1000ffff, 0),
    call: words(0x0000000c, 0x00402025, 0x24020fa1, 0x0000000c),
    writeForEver: words(0x24020fa4, 0x0000000c, 0x1000fffd, 0),
    recurse: words(0x27bdf000, 0x0411fffe, 0xafbf0000),
    loadTop: words(0x8c04fffc),
    noSuchCall: 89,
  },
  x86: {
    elf: { machine: 62, wordSize: 8 },
    registers: ['rax', 'rdi', 'rsi', 'rdx'],
    numbers: { write: 1, open: 2, nanosleep: 35, socket: 41, fork: 57 },
    loop: 'ebfe',
    call: '0f05 f7d8 89c7 b83c000000 0f05',
    writeForEver: 'b801000000 0f05 ebf7',
    recurse: '4881ec00100000 e8f4ffffff',
    loadTop: '488b0425f8ffffff',
    noSuchCall: 38,
  },
};

export function linuxJob(guest, code, values = [], data = '') {
  const { elf, registers } = LINUX_ABIS[guest];
  const image = Buffer.from(buildElf(elf));
  image.write(code.replaceAll(' ', ''), CODE_OFFSET, 'hex');
  if (elf.flags) image.writeUint32LE(elf.flags, 36);
  return {
    image: hex(image),
    registers: Object.fromEntries(values.map((value, index) => [registers[index], value])),
    memory: [{ address: DATA, bytes: hex(data) }],
  };
}

function linux(guest, secret) {
  const { numbers, loop, call, writeForEver, recurse, loadTop, noSuchCall } = LINUX_ABIS[guest];
  const job = (...parts) => linuxJob(guest, ...parts);
  const aDay = new BigUint64Array([86_400n, 0n]).buffer;
  const [ENOENT, SIGSEGV] = [2, 11];
  return {
    good: { ...job(call, [numbers.write, 1, DATA, 2], '42'), ...prints('42') },
    'a counted loop': { ...job(loop), ...COUNTED },
    'a timed loop': { ...job(loop), ...TIMED },
    recursion: { ...job(recurse), ...faults({ signal: SIGSEGV }) },
    allocation: { ...job(recurse), ...GROWS },
    'a flood': { ...job(writeForEver, [0, 1, DATA, 64]), ...FLOODS },
    sleep: { ...job(call, [numbers.nanosleep, DATA, 0], aDay), ...TIMED },
    'a wild load': { ...job(loadTop), expect: { status: 'fault' } },
    'opening a host file': { ...job(call, [numbers.open, DATA, 0], `${secret}\0`), ...exits(ENOENT) },
    'a new process': { ...job(call, [numbers.fork]), ...exits(noSuchCall) },
  };
}

/** Good jobs and runaways in turn. `secret` is the absolute path of a file that exists, and that no job may see. */
export function alternatingJobs(secret) {
  const kinds = [
    ['mips', 'mips', mips(secret)],
    ['mips', 'mips linux', linux('mips', secret)],
    ['x86', 'x86 linux', linux('x86', secret)],
    ['assembly', 'assembly', assembly(secret)],
    ['lrvm', 'lrvm', lrvm(secret)],
    ['fcsc', 'fcsc', fcsc()],
  ];
  return kinds.flatMap(([guest, label, { good, ...runaways }]) =>
    Object.entries(runaways).flatMap(([name, job]) => [
      { id: `${label}: ${name}`, guest, ...job },
      { id: `${label}: a good job after ${name}`, guest, ...good },
    ]),
  );
}
