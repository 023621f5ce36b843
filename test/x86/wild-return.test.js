import { describe, expect, it } from 'vitest';
import { start } from '../support/machines.js';

async function errorOf(...lines) {
  const machine = await start({ guest: 'x86', source: ['bits 64', 'global _start', ...lines].join('\n') });
  return (await machine.run()).error;
}

describe('a jump to where there is no code', () => {
  it('names the call that has not returned, and suspects ret', async () => {
    const { line, details } = await errorOf('_start: nop', 'call f', 'f: push 4', 'push 5', 'ret');

    expect(line).toBe(4);
    expect(details.join()).toContain('must pop all that it pushes');
  });

  it('names a call through a bad pointer, and does not', async () => {
    const { line, details } = await errorOf('_start: mov eax, 5', 'call rax');

    expect(line).toBe(4);
    expect(details.join()).not.toContain('must pop');
  });

  it('says that _start cannot return', async () => {
    expect((await errorOf('_start: ret')).details.join()).toContain('_start cannot return');
  });
});
