import { describe, expect, it } from 'vitest';
import { nearestName } from '../../src/asm/nearest-name.js';

describe('nearestName', () => {
  const names = ['print_int', 'print_string', 'loop', 'loops', 'j'];

  it.each([
    ['lopo', 'loop'],
    ['LOOPS', 'loops'],
    ['printstrng', 'print_string'],
    ['J', 'j'],
  ])('finds that %s means %s', (name, meant) => {
    expect(nearestName(name, names)).toBe(meant);
  });

  it.each(['k', 'main', 'print_char'])('offers nothing for %s', (name) => {
    expect(nearestName(name, names)).toBeUndefined();
  });
});
