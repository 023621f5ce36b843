import { describe, expect, it } from 'vitest';
import { inputFrom } from '../../src/os/console.js';
import { lines, run } from './support.js';

describe('the console', () => {
  it.each([
    ['3.0', '3'],
    ['-0.0', '-0'],
    ['0.0001', '0.0001'],
    ['0.000012345', '1.2345E-05'],
    ['9007199254740992.0', '9007199254740992'],
    [`15${'0'.repeat(299)}.0`, '1.5E+300'],
    ['0x8010000000000000', '-2.2250738585072014E-308'],
    ['0xFFF0000000000000', '-Infinity'],
    ['0xFFF8000000000000', 'NaN'],
  ])('prints the float %s as %s', async (literal, stdout) => {
    expect((await run(`FLPT_WCN ${literal}`)).stdout).toBe(stdout);
  });

  it('passes input on as bytes, and echoes it only while the flag is set', async () => {
    const source = lines('RCC rg0 | RCC rg1 | TERM_AED | RCC rg2 | TERM_AEE | RCC rg3');

    expect(await run(source, { stdin: 'éab', options: { autoEcho: true } })).toMatchObject({
      stdout: 'éb',
      registers: { rg0: 0xc3n, rg1: 0xa9n, rg2: 97n },
    });
  });

  it('sends control sequences to a terminal, and nothing to anything else', async () => {
    const source = lines('TERM_CLS | TERM_SCX 4 | TERM_SCY -1 | TERM_SFC 12 | TERM_SBC 1 | TERM_BEP | TERM_RSC');
    let sent = '';
    const stdout = { isTerminal: true, write: (bytes) => (sent += Buffer.from(bytes)) };
    await run(source, { console: { stdin: inputFrom(''), stdout, stderr: stdout } });

    expect(sent).toBe('^[H^[2J^[5G^[10000d^[91m^[44m\x07^[39;49m'.replaceAll('^', '\x1b'));
    expect((await run(source)).stdout).toBe('');
  });
});

it('RNG gives one sequence for a seed on every engine, and another for another', async () => {
  const numbers = async (seed, engine) =>
    (await run(lines('RNG rg0 | RNG rg1 | WCN rg0 | WCN rg1'), { engine, options: { seed } })).stdout;

  expect(await numbers(1, 'jit')).toBe(await numbers(1, 'interpreter'));
  expect(await numbers(2, 'interpreter')).not.toBe(await numbers(1, 'interpreter'));
  expect(await numbers(undefined, 'interpreter')).not.toBe(await numbers(undefined, 'interpreter'));
});
