// The ABI of docs/standalone.md must hold in every release, so its numbers are written out here, and not imported.

import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import * as layout from '../../assembly/layout.js';
import { buildProgram } from '../../src/build-program.js';
import { GUESTS } from '../../src/guests/index.js';

const [PC, EVENT_KIND, EVENT_ADDRESS, DEVICE_DATA, SETTINGS, WINDOW] = [
  0x1800, 0x1808, 0x180c, 0x1810, 0x2000, 0x8000000,
];
const [ALL_RIGHTS, DEVICE] = [1 | 2 | 4 | 128, 16];
const [BUDGET, TRAP, HOST] = [1, 2, 3];

/** A core with the code at address 0, which stops at each service. */
function load(guest, code, words = {}) {
  const memory = new WebAssembly.Memory({ initial: (WINDOW + 0x400000) / 65536 });
  const view = new DataView(memory.buffer);
  const word = (address) => view.getUint32(address, true);
  const written = [];
  const host = {
    serve: () => core.requestStop(),
    readDevice: () => false,
    writeDevice: (address, size) => written.push([address, size, word(DEVICE_DATA)]),
    blockDropped: () => {},
  };
  const module = new WebAssembly.Module(readFileSync(`dist/wasm/${guest}.wasm`));
  const core = new WebAssembly.Instance(module, { env: { memory }, host }).exports;
  core.mapPages(0, 2, ALL_RIGHTS);
  core.prepareWrite(0, code.length);
  new Uint8Array(memory.buffer).set(code, WINDOW);
  for (const [address, value] of Object.entries(words)) view.setUint32(Number(address), value, true);
  return { core, word, written };
}

async function assemble(guest, source) {
  return Buffer.from((await buildProgram({ guest, source }, GUESTS)).program.image());
}

describe("a core's ABI", () => {
  it('runs MIPS code to a budget, a device, a service and a trap', async () => {
    const code = await assemble('mips', 'main: li $a0, 42\nsw $a0, 0x2004($zero)\nsyscall\nlw $t0, 0x3000($zero)');
    const { core, word, written } = load('mips', code);
    core.mapPages(2, 1, DEVICE);

    expect([core.run(1, true), core.instructionsInSlice(), word(PC), word(4 * 4)]).toEqual([BUDGET, 1, 4, 42]);
    expect([core.run(100, true), word(EVENT_KIND), word(EVENT_ADDRESS), word(PC)]).toEqual([HOST, 0, 8, 12]);
    expect(written).toEqual([[0x2004, 4, 42]]);
    expect([core.run(100, true), word(EVENT_KIND), word(EVENT_ADDRESS), word(PC)]).toEqual([TRAP, 3, 0x3000, 12]);
  });

  it('runs x86-64 code', () => {
    // mov edi, 42; syscall; ud2
    const { core, word } = load('x86', Buffer.from('bf2a0000000f050f0b', 'hex'), { 0xb0: 0x202, 0x280: 0x37f });
    core.writeMxcsr(0x1f80);

    expect([core.run(100, true), word(EVENT_KIND), word(8 * 7)]).toEqual([HOST, 0, 42]);
    expect([core.run(100, true), word(EVENT_KIND), word(PC)]).toEqual([TRAP, 13, 7]);
  });

  it('runs i386 code', () => {
    // inc ebx; int 0x80
    const { core, word } = load('x86', Buffer.from('43cd80', 'hex'), { 0x1804: 1, 0xb0: 0x202, 0x280: 0x37f });

    expect([core.run(100, true), word(EVENT_KIND), word(8 * 3)]).toEqual([HOST, 1, 1]);
  });

  it('runs AssEmbly code', async () => {
    const code = await assemble('assembly', 'MVQ rg0, 42\nWCN rg0\nWCC 10\nHLT\nDIV rg0, rg1');
    const { core, word } = load('assembly', code, { [SETTINGS]: 8192, 8: 8192, 16: 8192, 160: code.length, 0xff0: 4 });

    expect([core.run(100, true), word(EVENT_KIND), word(184), word(8 * 6)]).toEqual([HOST, 34, 42, 42]);
    expect([core.run(100, true), word(EVENT_KIND), word(184)]).toEqual([HOST, 37, 10]);
    expect([core.run(100, true), word(EVENT_KIND)]).toEqual([HOST, 0]);
    expect([core.run(100, true), word(EVENT_KIND)]).toEqual([TRAP, 14]);
  });

  it('runs LRVM code', async () => {
    const code = (await assemble('lrvm', 'cpy a1, 42\nhalt\nitr 5')).swap32();
    const { core, word } = load('lrvm', code, { [4 * 31]: 1, 0x80: 0x10001 });

    expect([core.run(100, true), word(EVENT_KIND), word(4)]).toEqual([HOST, 0, 42]);
    expect([core.run(100, true), word(EVENT_KIND), word(0x90)]).toEqual([TRAP, 32, 0xf00005]);
  });

  it('runs FCSC code', async () => {
    const code = await assemble('fcsc', `MOV R1, #255\n${'MUL R1, R1, R1\n'.repeat(4)}MOV R2, #42\nSTP`);
    const slotSize = 16 * (1024 / 64) + 256;
    const slots = Array.from({ length: 30 }, (_, slot) => [256 + 4 * slot, WINDOW + 0x110000 + slot * slotSize]);
    const settings = [code.length / 2, code.length / 2, 1024, 0, 0, slotSize].map((value, at) => [
      SETTINGS + 4 * at,
      value,
    ]);
    const { core, word } = load('fcsc', code, Object.fromEntries([...slots, ...settings]));
    core.startTurn();

    expect([core.run(100, true), word(8 * 2), word(8 + 4)]).toEqual([HOST, 42, 0x80000000]);
    const [slot, power] = [word(256 + 4), 255n ** 16n];
    expect([word(slot), word(slot + 16)]).toEqual([2, Number(power & 0xffffffffn)]);
  });

  it("is what the C example's header says", () => {
    const scopes = { PAGE: layout.Page, EXIT: layout.Exit, TRAP: layout.Trap };
    const declared = [...readFileSync('examples/c/hotblock-core.h', 'utf8').matchAll(/HB_(\w+) = (\w+)/g)];
    const valueOf = (name) => {
      const [scope, ...words] = name.split('_');
      return layout[name] ?? scopes[scope][words.map((word) => word[0] + word.slice(1).toLowerCase()).join('')];
    };

    expect(declared.length).toBeGreaterThan(20);
    expect(declared.map(([, name]) => [name, valueOf(name)])).toEqual(
      declared.map(([, name, value]) => [name, Number(value)]),
    );
  });
});
