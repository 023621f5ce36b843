import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Exit } from '../../assembly/layout.js';
import * as hotblock from '../../src/index.js';
import { testFolder } from '../support/folders.js';
import { ENGINES, registersOf, run, start } from '../support/machines.js';
import { linuxExecutable } from '../support/mips-elf.js';

const DATA = 0x10010000;

describe('the package', () => {
  it('exports only what is promised to last', () => {
    const promised = ['HotblockError', 'RejectedError', 'createMachine', 'faultCampaign', 'runBatch'];

    expect(Object.keys(hotblock).sort()).toEqual(promised);
  });
});

describe('a slip that no type checker has caught', () => {
  const source = 'main: jr $ra';

  it.each([
    [{ source, limits: { timeMS: 1 } }, /no limit 'timeMS'.*timeMs/],
    [{ source, limits: 5 }, /limits takes an object/],
    [{ file: new URL(import.meta.url) }, /file takes a path/],
    [{ image: new ArrayBuffer(4) }, /image takes a Uint8Array/],
    [{ source, stdout: process.stdout }, /stdout takes a function/],
    [{ source, stdin: 5 }, /stdin takes a string/],
    [{ source, args: [1] }, /args takes a list of strings/],
    ['a.s', /createMachine takes an object/],
  ])('in the options is refused: %#', async (options, message) => {
    await expect(hotblock.createMachine(options)).rejects.toMatchObject({
      kind: 'bad-option',
      message: expect.stringMatching(message),
    });
  });

  it('is refused by run and writeMemory', async () => {
    const machine = await start({ source });

    await expect(machine.run(100)).rejects.toThrow(/run takes an object/);
    expect(() => machine.writeMemory(DATA, 'abc')).toThrow(/takes a Uint8Array/);
  });

  it("with an executable's arguments is explained", async () => {
    await expect(
      hotblock.createMachine({ file: [join(testFolder({ a: linuxExecutable('nop') }), 'a'), '1'] }),
    ).rejects.toThrow(/after --/);
  });
});

describe('a machine', () => {
  it('has registers and memory that can be read and written between runs', async () => {
    const machine = await start({
      source: 'main: lui $s0, 0x1001\nlw $t1, 0($s0)\naddu $t1, $t1, $t0\nsw $t1, 4($s0)\njr $ra',
    });
    machine.setRegister('t0', -2);
    machine.writeMemory(DATA, Uint8Array.of(7));

    expect(await machine.run()).toEqual({ status: 'exited', exitCode: 0, instructions: 14 });
    expect(machine.getRegister('t0')).toBe(0xfffffffen);
    expect([...machine.readMemory(DATA + 4, 2)]).toEqual([5, 0]);
  });

  it('refuses addresses and registers that do not exist', async () => {
    const machine = await start({ source: 'nop' });

    for (const address of [0, -4096, 2 ** 32 + DATA, 0.5, NaN, 2n ** 64n]) {
      expect(() => machine.readMemory(address, 4)).toThrow(hotblock.HotblockError);
      expect(() => machine.writeMemory(address, Uint8Array.of(1))).toThrow(hotblock.HotblockError);
    }
    expect(() => machine.getRegister('spp')).toThrow("did you mean 'sp'");
  });

  it('hands output to a callback as it is made', async () => {
    const chunks = [];
    const result = await run({
      source: 'main: li $a0, 65\nli $v0, 11\nsyscall\nsyscall\njr $ra',
      stdout: (bytes) => chunks.push([...bytes]),
    });

    expect(chunks).toEqual([[65], [65]]);
    expect(result.stdout).toBe('');
  });

  it('lets the event loop turn, stops on an abort, and can run on', async () => {
    const machine = await start({ source: 'main: addiu $t0, $t0, 1\nj main', engine: 'interpreter' });
    const running = machine.run({ signal: AbortSignal.timeout(30) });

    await expect(machine.run()).rejects.toThrow('the machine is running');
    await expect(running).rejects.toMatchObject({ name: 'TimeoutError' });
    const { instructions } = machine.statistics;
    expect(await machine.run({ instructions: 5 })).toMatchObject({ status: 'limit', instructions: instructions + 5 });
  });

  it('rejects a bad program with its place', async () => {
    const failure = await start({ source: 'nop\n  add $t0' }).catch((error) => error);

    expect(failure).toBeInstanceOf(hotblock.RejectedError);
    expect(failure.place).toMatchObject({ line: 2 });
  });

  it('cannot be used once it is disposed of, as its memory is then another machine’s', async () => {
    const machine = await start({ source: 'nop' });
    machine.dispose();

    expect(() => machine.readMemory(DATA, 1)).toThrow('disposed');
    expect(() => machine.setRegister('t0', 1)).toThrow('disposed');
    await expect(machine.run()).rejects.toThrow('disposed');
  });

  it('shows nothing of the machine whose memory it reuses', async () => {
    const source = 'main: lw $t1, 0x10010000\nlw $t2, -4096($sp)\nmfc1 $t3, $f3\njr $ra';
    const fresh = await run({ source, engine: 'jit' });
    await run({
      source: 'main: li $t1, -1\nsw $t1, 0x10010000\nsw $t1, -4096($sp)\nmtc1 $t1, $f3\nmthi $t1\njr $ra',
      engine: 'jit',
    });
    const reused = await run({ source, engine: 'jit' });

    expect(reused.registers).toEqual(fresh.registers);
    expect(reused.registers).toMatchObject({ t1: 0, t2: 0, t3: 0, hi: 0 });
  });

  it('reads the same clock and random bytes in every run with one seed', async () => {
    const calls = [
      'li $a0, 0; move $a1, $sp; li $v0, 4263; syscall; lw $s0, 4($sp)',
      'move $a0, $sp; li $a1, 4; li $a2, 0; li $v0, 4353; syscall; lw $s1, 0($sp)',
    ];
    const image = linuxExecutable(`${calls.join('\n')}\nli $v0, 4001; syscall`);
    const [first, again, other] = [
      await run({ image, seed: 1 }),
      await run({ image, seed: 1 }),
      await run({ image, seed: 2 }),
    ];

    expect(again.registers).toEqual(first.registers);
    expect(other.registers.s1).not.toBe(first.registers.s1);
  });
});

describe.each(ENGINES)('on %s', (engine) => {
  // Consecutive limits end at each position in the loop; the loop is hot long before the last ones.
  it.each([0, 1, 7, 1_000_000, 1_000_001, 1_000_002])(
    'a run stops after exactly %i instructions',
    async (instructions) => {
      const result = await run({
        image: linuxExecutable('top: addiu $t0, $t0, 1\nb top\naddiu $t1, $t1, 1'),
        engine,
        limits: { instructions },
      });

      expect(result).toMatchObject({
        status: 'limit',
        instructions,
        registers: { t0: Math.ceil(instructions / 3), t1: Math.floor(instructions / 3) },
      });
    },
  );

  it('a fault in a hot loop leaves the state of that instruction', async () => {
    const source =
      'lui $s0, 0x7f80\nmove $s0, $sp\ntop: addiu $t0, $t0, 1\nsw $t0, 0($s0)\naddiu $t1, $t1, 1\nb top\naddiu $s0, $s0, -4';
    const { error, instructions, registers } = await run({ image: linuxExecutable(source), engine });

    expect(error).toMatchObject({ kind: 'stack-overflow', pc: '0x40000c', signal: 11 });
    expect(registers.t0).toBe(registers.t1 + 1);
    expect(instructions).toBe(2 + 5 * registers.t1 + 1);
  });

  it('recursion far deeper than the host’s stack returns', async () => {
    const source = `
      main: move $s0, $ra; li $a0, 1000000; jal sum; jr $s0
      sum:  li $v0, 0; beqz $a0, done
            addiu $sp, $sp, -8; sw $ra, 0($sp); sw $a0, 4($sp)
            addiu $a0, $a0, -1; jal sum
            lw $a0, 4($sp); addu $v1, $v1, $a0; lw $ra, 0($sp); addiu $sp, $sp, 8
      done: jr $ra`;

    expect((await run({ source, engine })).registers.v1).toBe(500000500000 % 2 ** 32);
  });

  it('a callee can overwrite the code that it returns to', async () => {
    const source = `
      main:  move $s0, $ra; li $s1, 600000
      again: jal patch
      site:  addiu $t0, $t0, 1
             addiu $s1, $s1, -1; bnez $s1, again; jr $s0
      patch: bne $s1, 1000, done; lw $t1, spare; sw $t1, site
      done:  jr $ra
      spare: addiu $t0, $t0, 1000`;

    expect((await run({ source, engine })).registers.t0).toBe(599000 + 1000 * 1000);
  });

  it('code that the host overwrites between runs takes effect', async () => {
    const machine = await start({ image: linuxExecutable('top: b top\naddiu $t0, $t0, 1'), engine });
    await machine.run({ instructions: 1_000_000 });
    machine.writeMemory(0x400004, Uint8Array.of(0));
    await machine.run({ instructions: 1_000_000 });

    expect(registersOf(machine).t0).toBe(500_000);
  });
});

describe('a guest that generates more code than the arena holds', () => {
  it('runs on after its blocks are dropped', async () => {
    // It fills 16 MiB with an instruction, and runs that twice.
    const source = `
      li $a0, 0; li $a1, 0x1000010; li $a2, 7; li $a3, 0x802; li $v0, 4210; syscall
      move $s0, $v0; move $t0, $v0; lui $t1, 0x100; addu $t1, $t1, $t0; lw $t2, model; lw $t3, model+4
      fill: addiu $t0, $t0, 4; bne $t0, $t1, fill; sw $t2, -4($t0)
      sw $t3, 0($t0)
      jalr $s0; nop; jalr $s0; nop
      li $v0, 4001; syscall
      model: madd $s0, $s0; jr $ra`;
    const { status, registers } = await run({ image: linuxExecutable(source), engine: 'interpreter' });

    expect(status).toBe('exited');
    expect((BigInt(registers.hi) << 32n) | BigInt(registers.lo)).toBe(
      BigInt.asUintN(64, BigInt(registers.s0) ** 2n * 2n ** 23n),
    );
  });
});

describe('a slice that was sized for fast code', () => {
  it('ends early if the guest takes to rewriting itself, so that the time limit holds', async () => {
    const source = `main: lw $t0, site; sw $t0, site; site: ${'addiu $s0, $s0, 1; '.repeat(100)} j main`;
    const machine = await start({ source, engine: 'interpreter' });
    const { processor } = machine.system.cpu;

    expect(processor.runSlice(1 << 23, false)).toBe(Exit.Budget);
    expect(processor.instructions).toBeLessThan(1 << 17);
  });
});
