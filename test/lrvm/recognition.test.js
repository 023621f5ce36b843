import { describe, expect, it } from 'vitest';
import { chooseGuest } from '../../src/guests/choose-guest.js';
import { GUESTS } from '../../src/guests/index.js';
import { lrvm } from '../../src/guests/lrvm/index.js';

const fileOf = (contents) => ({ name: 'program', contents });

describe('source without a name', () => {
  it.each(['halt', 'l: inc a0\njp l', 'push rr6', 'div a1, 3', 'ifor ZF, CF', 'x:\n#res 16', '#const k = 4'])(
    'is LASM if it is %j',
    (source) => expect(chooseGuest(undefined, [fileOf(source)], GUESTS).id).toBe('lrvm'),
  );

  it.each([
    'if2: add $a0, $a0, $a1\nreset:\nhalt : j halt\n#align the stack',
    'cycles equ 5\nreset db 0\njp done\ninc ax\npush a0x\nhlt',
    'ADD R0, R1, R2\nCMP RA, RC',
    'ADD rg0, 1\nHLT',
  ])("is nothing like LASM if it is another machine's %j", (source) => {
    expect(lrvm.resemblance(fileOf(source))).toBe(0);
  });
});
