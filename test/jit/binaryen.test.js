import { readFileSync, statSync } from 'node:fs';
import packaged from 'binaryen';
import { describe, expect, it } from 'vitest';
import { loadBinaryen } from '../../src/jit/node/load-binaryen.js';

const SOURCE = '(module (func (export "add") (param i32 i32) (result i32) (i32.add (local.get 0) (local.get 1))))';

describe('Binaryen, as the build splits it', () => {
  it('emits what the package does', async () => {
    const bytes = (await loadBinaryen()).parseText(SOURCE).emitBinary();

    expect(bytes).toEqual(packaged.parseText(SOURCE).emitBinary());
    expect(new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports.add(2, 3)).toBe(5);
  });

  it('has a small script, and keeps its licence', () => {
    expect(statSync('dist/binaryen/binaryen.cjs').size).toBeLessThan(500_000);
    expect(readFileSync('dist/binaryen/LICENSE', 'utf8')).toContain('Apache License');
  });
});
