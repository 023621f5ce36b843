import { describe, expect, it } from 'vitest';
import { ENGINES } from '../support/machines.js';
import { folderWith, hotblock } from '../mips/simulator/support.js';

const counting = (times) => `main:  li $s0, ${times}
again: jal spin
       addi $s0, $s0, -1
       bnez $s0, again
       li $v0, 10
       syscall
spin:  li $t0, 10
turn:  addi $t0, $t0, -1
       bnez $t0, turn
       jr $ra
`;

describe('run --profile', () => {
  const profileOf = (times, ...flags) =>
    hotblock(folderWith({ 'a.s': counting(times) }), ['run', '--profile', '--no-cache', ...flags, 'a.s']).stderr;

  it('counts every instruction of a short run, by function, line and mnemonic', () => {
    const profile = profileOf(100);

    expect(profile).toContain('all counted');
    expect(profile).toMatch(/functions\n +[\d.]+% +2200 {2}spin\n +[\d.]+% +303 {2}main\n/);
    expect(profile).toMatch(/ 1000 {2}a\.s:8 {2}turn: addi \$t0, \$t0, -1\n/);
    expect(profile).toMatch(/instruction mix\n +[\d.]+% +1100 {2}(addi|bne)\n/);
  });

  it('estimates a long run closely, and alike on every engine', () => {
    const [profile, ...others] = ENGINES.map((engine) => profileOf(100_000, '--engine', engine));

    expect(profile).toContain('estimated from samples');
    expect(Number(/(\d+) {2}spin\n/.exec(profile)[1]) / 2_200_000).toBeCloseTo(1, 1);
    expect(others).toEqual([profile, profile]);
  });

  it.each(['assembly/hello.asm', 'lrvm/hello.lasm', 'fcsc/factorial.asm'])('names the lines of %s', (name) => {
    const { stderr } = hotblock('.', ['run', '--profile', `examples/${name}`]);

    expect(stderr).toMatch(new RegExp(`source lines\\n +[\\d.]+% +\\d+ {2}examples/${name}:\\d+ `));
  });
});

describe('bench', () => {
  const quickly = ['--time', '1', '--no-cache', '--engine', 'interpreter'];

  it('measures programs side by side, as a table or as JSON', () => {
    const folder = folderWith({ 'a.s': counting(100), 'b.s': counting(200) });
    const { results } = JSON.parse(hotblock(folder, ['bench', 'a.s', 'b.s', '--json', ...quickly]).stdout);

    expect(results).toMatchObject([
      { program: 'a.s', engine: 'interpreter', instructions: 2509, translatedPercent: 0 },
      { program: 'b.s', engine: 'interpreter', instructions: 5009, translatedPercent: 0 },
    ]);
    expect(results[0].instructionsPerSecond).toBeCloseTo((1000 * 2509) / results[0].milliseconds);
    expect(hotblock(folder, ['bench', 'a.s', 'b.s', ...quickly]).stdout).toMatch(
      /relative time\na\.s +interpreter +2509 .* 1\.00\nb\.s/,
    );
  });

  it('times an endless program up to a count', () => {
    const folder = folderWith({ 'a.s': 'main: j main' });
    const { stdout } = hotblock(folder, ['bench', 'a.s', '--json', '--max-instructions', '5000', ...quickly]);

    expect(JSON.parse(stdout).results[0].instructions).toBe(5000);
  });

  it('says why a program that faults cannot be timed', () => {
    const { status, stderr } = hotblock(folderWith({ 'a.s': 'main: jr $zero' }), ['bench', 'a.s', ...quickly]);

    expect(status).toBe(125);
    expect(stderr).toMatch(/a\.s cannot be timed:\n.*jump to 0x00000000/);
  });
});
