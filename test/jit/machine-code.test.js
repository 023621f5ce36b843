import { readFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { describe, expect, it } from 'vitest';
import {
  allowMachineCode,
  builtMachineCode,
  machineCodeRuntime,
  moduleFromMachineCode,
} from '../../src/jit/node/machine-code.js';
import { workspace } from '../support/command.js';

const DIGEST_BYTES = 32;
const LONG = {
  'a.s': 'main: li $a0, 0; li $t0, 1000000000; top: addiu $a0, $a0, 1; bne $a0, $t0, top; li $v0, 1; syscall; jr $ra',
};
const RIGHT = { status: 0, stdout: '1000000000' };

const builtFile = (name) => readFileSync(new URL(`../../dist/${name}`, import.meta.url));
const fileIn = (cache) => join(cache, readdirSync(cache)[0]);
const firstModuleIn = (cache) => deserialize(readFileSync(fileIn(cache)).subarray(DIGEST_BYTES))[0];

allowMachineCode();

describe.runIf(machineCodeRuntime())("V8's machine code", () => {
  it.each([
    ['mips', 'wasm/mips.wasm'],
    ['x86', 'wasm/x86.wasm'],
    ['binaryen', 'binaryen/binaryen.wasm'],
  ])('for %s is built, and V8 accepts it', (name, file) => {
    expect(moduleFromMachineCode(builtFile(file), builtMachineCode(name))).toBeInstanceOf(WebAssembly.Module);
  });

  it('can still be loaded after the garbage collector has dropped old bytecode', () => {
    const load = () => moduleFromMachineCode(builtFile('wasm/lrvm.wasm'), builtMachineCode('lrvm'));
    load();
    setFlagsFromString('--expose-gc --stress-flush-code');
    runInNewContext('gc(); gc()');
    setFlagsFromString('--no-expose-gc --no-stress-flush-code');

    expect(load()).toBeInstanceOf(WebAssembly.Module);
  });

  it('is kept for a hot region, and a run that adds nothing to it does not write it again', () => {
    const { hotblock, cache } = workspace(LONG);
    expect(hotblock(['run', 'a.s'])).toMatchObject(RIGHT);
    const { bytes, machineCode } = firstModuleIn(cache);
    const { ino } = statSync(fileIn(cache));

    expect(moduleFromMachineCode(bytes, machineCode.code)).toBeInstanceOf(WebAssembly.Module);
    expect(hotblock(['run', 'a.s'])).toMatchObject(RIGHT);
    expect(statSync(fileIn(cache)).ino).toBe(ino);
  });

  it('is passed over by a Node with other flags, which still uses the Wasm', () => {
    const { hotblock } = workspace(LONG);
    hotblock(['run', 'a.s']);

    expect(hotblock(['run', '--stats', 'a.s'], { nodeFlags: ['--no-wasm-loop-unrolling'] })).toMatchObject({
      ...RIGHT,
      stderr: expect.stringContaining('0 compiled, 1 from the cache'),
    });
  });

  it('is not kept when it is switched off', () => {
    const { hotblock, cache } = workspace(LONG);

    expect(hotblock(['run', 'a.s'], { env: { HOTBLOCK_WITHOUT: 'machine-code' } })).toMatchObject(RIGHT);
    expect(firstModuleIn(cache).machineCode).toBeUndefined();
  });
});
