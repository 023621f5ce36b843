import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { runBatch } from '../../src/index.js';
import { DATA } from '../os/support/build-elf.js';
import { workspace } from '../support/command.js';
import { linuxJob } from './runaways.js';
import { resultsOf } from './support.js';

const source = (text) => ({ source: text.replaceAll(' | ', '\n') });
const pages = (...addresses) => addresses.map((address) => ({ address, length: 64 }));
const scribbles = (dump) => dump.map(({ address }) => ({ address, bytes: 'a5'.repeat(64) }));

// Each program reads its input and leaves its mark in every place that it has. It is the same program in the job that
// dirties and in the job that looks, since that is when a worker keeps the most. `patch` changes one of its instructions.
const GUESTS = {
  mips: {
    guest: 'mips',
    ...source(`main: addiu $s1, $s1, 1 | lw $t0, count | addu $t0, $t0, $s1 | sw $t0, count | mtc1 $t0, $f2 | mthi $t0
      li $a0, 64 | li $v0, 9 | syscall | move $s2, $v0 | li $v0, 12 | syscall | move $s3, $v0
      la $a0, name | li $a1, 0 | li $v0, 13 | syscall | move $s4, $v0
      la $a0, name | li $a1, 1 | li $v0, 13 | syscall | move $s5, $v0 | lui $t1, 0xffff | lw $s6, 0($t1) | sw $s1, 0($t1)
      jr $ra | .data | count: .word 7 | name: .asciiz "left"`),
    dump: pages(0x10010100, 0x10000000, 0x7fff0000),
    dirty: { s1: 0x12, s7: 0x55 },
    patch: { address: 0x400024, bytes: '09003126' },
  },
  'mips linux': {
    guest: 'mips',
    ...linuxJob('mips', '01003126 0c000000 25204000 a10f0224 0c000000', [4005, DATA, 0x501, 0o600], 'left\0'),
    dump: pages(DATA + 0x100, DATA + 0x30000),
    dirty: { s1: 0x12, s7: 0x55 },
    patch: { address: 0x400200, bytes: '09003126' },
  },
  'x86 linux': {
    guest: 'x86',
    ...linuxJob('x86', '83c301 660f6ecb 660ffec1 d9e8 fd 0f05 89c7 b83c000000 0f05', [2, DATA, 0xc1, 0o600], 'left\0'),
    dump: pages(DATA + 0x100, DATA + 0x30000),
    dirty: { rbx: 0x12, r15: 0x55 },
    patch: { address: 0x400200, bytes: '83c309' },
  },
  assembly: {
    guest: 'assembly',
    ...source(`ADD rg1, 1 | MVQ rg2, :COUNT | ADD rg2, rg1 | MVQ :COUNT, rg2 | HEAP_ALC rg3, 64 | RCC rg4
      FEX rg5, :NAME | OFL :NAME | WFN rg1 | PSH rg1 | HLT | :COUNT | %NUM 7 | :NAME | %DAT "left\\0"`),
    dump: pages(0x400, 0x1800),
    dirty: { rg1: 0x12, rg9: 0x55 },
    patch: { address: 2, bytes: '09' },
  },
  lrvm: {
    guest: 'lrvm',
    ...source(`add a1, 1 | cpy ac0, 0x1000 | lsa a2, ac0 | add a2, a1 | wsa ac0, a2 | cycles a5
      cpy ac0, 0x2200 | lsa a3, ac0 | wsa ac0, 4, 1 | lsa a4, ac0
      cpy ac0, 0x2000 | wsa ac0, 0xFC, 0xBB | wsa ac0, 65 | halt`),
    dump: pages(0x1100, 0x80000),
    dirty: { a1: 0x12, a7: 0x55 },
    patch: { address: 3, bytes: '09' },
  },
  fcsc: {
    guest: 'fcsc',
    ...source('MOV R2, #1 | ADD R1, R1, R2 | MUL R3, R1, R1 | MOV R4, #200 | RND R4 | CMP R1, R2 | MOVRR R5 | STP'),
    dump: [],
    dirty: { R1: `0x${'7'.repeat(500)}`, R9: 0x55 },
    patch: { address: 2, bytes: '0009' },
  },
};

describe.each(['interpreter', 'jit'])('on %s, one worker', (engine) => {
  it('gives a job the same result before and after others that changed all they could', async () => {
    const jobs = Object.entries(GUESTS).flatMap(([id, { dirty, patch, ...program }]) => {
      const look = { id, ...program, stdin: 'a', seed: 1, report: ['registers', 'files'] };
      const messy = { ...look, stdin: 'xyz', files: { left: 'over' }, registers: { ...look.registers, ...dirty } };
      messy.memory = [...(look.memory ?? []), ...scribbles(look.dump)];
      const patched = { ...look, memory: [...(look.memory ?? []), patch] };
      const stopped = { ...messy, limits: { instructions: 3 } };
      return [look, messy, look, patched, look, stopped, look];
    });
    const results = await resultsOf(jobs, { workers: 1, engine });

    for (const id of Object.keys(GUESTS)) {
      const [first, messy, second, patched, third, stopped, last] = results.filter((result) => result.id === id);
      expect(first).toMatchObject({ status: id === 'fcsc' ? 'fault' : 'exited' });
      expect(first.memory.map(({ bytes }) => bytes)).toEqual(GUESTS[id].dump.map(() => '00'.repeat(64)));
      expect([second, third, last]).toEqual([first, first, first]);
      expect(stopped.status).toBe('limit');
      for (const other of [messy, patched]) {
        expect(other.status).toBe(first.status);
        expect(other.registers).not.toEqual(first.registers);
      }
    }
  });
});

describe('a worker', () => {
  const printing = (n) => `li $a0, ${n}\nli $v0, 1\nsyscall\njr $ra`;

  it("builds the same source anew when a job's files differ", async () => {
    const job = (files) => ({ guest: 'mips', source: 'main:\n.include "part"', files });
    const jobs = [job({ part: printing(1) }), job({ part: printing(2) }), job({}), job({ part: printing(1) })];

    expect((await resultsOf(jobs, { workers: 1 })).map(({ stdout }) => stdout)).toEqual(['1', '2', '', '1']);
  });

  it('sees that a file has changed between two jobs', async () => {
    const { folder } = workspace({ 'a.s': `main: ${printing(1)}` });
    let proceed;
    async function* jobs() {
      const changed = new Promise((resolve) => (proceed = resolve));
      yield { file: 'a.s' };
      await changed;
      yield { file: 'a.s' };
    }
    const printed = [];
    for await (const { stdout } of runBatch(jobs(), { workers: 1, directory: folder })) {
      printed.push(stdout);
      writeFileSync(join(folder, 'a.s'), `main: ${printing(2)}`);
      proceed();
    }

    expect(printed).toEqual(['1', '2']);
  });
});
