import { describe, expect, it } from 'vitest';
import { excerpt } from '../../src/asm/excerpt.js';

describe('an excerpt', () => {
  it('keeps the caret under its character after tabs and wide characters', () => {
    expect(excerpt('漢\tx', 7, 2)).toBe('    7 | 漢      x\n      |         ^');
  });

  it('shows only the part of a long line around the caret', () => {
    const [shown, caret] = excerpt(`${'a'.repeat(5000)}X${'b'.repeat(5000)}`, 1, 5000).split('\n');
    expect(shown.length).toBeLessThan(160);
    expect(shown[caret.indexOf('^')]).toBe('X');
  });

  it('never passes control characters to the terminal', () => {
    expect(excerpt('\x1b[2J\u202e', 1, 0)).toContain('\ufffd[2J\ufffd');
  });
});
