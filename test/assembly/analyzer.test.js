import { describe, expect, it } from 'vitest';
import { FINDINGS } from '../../src/guests/assembly/analyzer/messages.js';
import { build, lines } from './support.js';

const files = {
  'closed.asm': lines(':IMPORTED | RET'),
  'open.asm': lines(':IMPORTED | ICR rg0'),
  'twice.asm': lines('%ASM_ONCE | %ASM_ONCE'),
};

/** Such as `w9:2`, for warning 0009 on line 2. */
async function messagesOf(source, options) {
  const { messages } = (await build(lines(source), { files, options })).assembled;
  return messages.map(({ severity, code, origin }) => `${severity[0]}${code}:${origin.line}`);
}

/** Each message, with a program that earns it and one just like it that does not. */
const CASES = [
  ['e1:1', 'ICR rpo', 'CMP rpo, 1'],
  ['e2:1', 'REM rg0, 0', 'FLPT_DIV rg0, 0.0'],
  ['e3:1', ':ENTRY | HLT', ':START | HLT', { v1Format: true }],
  ['e4:1', 'HEAP_TRY rg0, 0', 'HEAP_TRY rg0, 1'],
  ['e5:1', 'TERM_SBC 16', 'TERM_SBC 15'],
  ['w1:2', 'ICR rg0 | %NUM 1', 'RET | %NUM 1'],
  ['w2:1', 'JMP :A | :A | %NUM 1', 'JMP :A | :A | HLT'],
  ['w3:1', 'JMP :A | :A', 'JMP :A | :A | HLT'],
  ['w4:1', 'MVB :A, 1 | :A | HLT', 'MVB :A, 1 | HLT | :A | %DAT 1'],
  ['w5:1', 'WCN :A | :A | HLT', 'WCN :&A | :A | HLT'],
  ['w6:2', 'HLT | %DAT "a"', 'HLT | %DAT "a" | %DAT 10 | %DAT 0'],
  ['w7:1', 'MVB rg0, 256', 'SIGN_MVB rg0, -128'],
  ['w8:2', 'HLT | RET', 'HLT | :A | RET'],
  ['w9:1', 'JEQ :0', 'EXTD_HLT 1'],
  ['w10:2', 'ICR rg0 | %IMP "closed.asm"', 'HLT | %IMP "closed.asm"'],
  ['w11:1', 'POP rsf', 'PSH rsf'],
  ['w12:1', 'DVR rg0, rsb, 3', 'DVR rg0, rg1, rsb'],
  ['w13:2', ':A | JMP :A', ':A | ICR rg0 | JMP :A'],
  ['w14:2', '%NUM 1 | HLT', '%NUM 1 | :A | HLT'],
  ['w15:2', '%IMP "open.asm" | HLT', '%IMP "closed.asm" | HLT'],
  ['w16:1', 'MVD rg0, :&A | :A', 'MVQ rg0, :&A | :A'],
  ['w17:2', 'HLT | :ENTRY | %NUM 1', '%NUM 1 | :ENTRY | HLT'],
  ['w18:2', ':ENTRY | %IMP "closed.asm"', ':ENTRY | HLT | %IMP "closed.asm"'],
  ['w19:1', 'DIV rg0, -2', 'SIGN_DIV rg0, -2'],
  ['w20:1', 'ADD rg0, 1.5', 'MVQ rg0, 1.5'],
  ['w21:1', 'FLPT_ADD rg0, 2', 'FLPT_ADD rg0, 2.'],
  ['w22:1', 'SIGN_WCN 0x8000000000000000', 'SIGN_WCN -1'],
  ['w23:1', 'SIGN_WCN :&A | :A', 'WCN :&A | :A'],
  ['w24:1', 'FLPT_WCN :&A | :A', 'FLPT_WCN :A | :A'],
  ['w25:1', 'SIGN_NEG rg0', 'NOT rg0', { v1Format: true }],
  ['w26:1', '%LABEL_OVERRIDE 1', ':A | %LABEL_OVERRIDE 1'],
  ['w27:2', ':A | %LABEL_OVERRIDE -1', ':A | %LABEL_OVERRIDE 1'],
  ['w28:2', '%DEFINE A, 1 | %DEFINE @A, 2', '%DEFINE A, 1 | %DEFINE B, @A'],
  ['w29:1', '%DEFINE A, 1.5', '%DEFINE A, 1'],
  ['w30:2', '%DEFINE A, 1 | %VAROP DIV, A, -1', '%DEFINE A, 1 | %VAROP ADD, A, -1'],
  ['w31:1', '%IF EQ, 1, 1 | %ENDIF', '%IF EQ, @!IMPORT_DEPTH, 1 | %ENDIF'],
  ['w32:1', 'MVB B*rg0, 1', 'MVB *rg0, 1'],
  ['w33:1', 'FLPT_ADD rg0, D*rg1', 'FLPT_ADD rg0, *rg1'],
  ['w34:1', 'WCN *rg0[1.5]', 'WCN *rg0[1]'],
  ['w35:1', 'MVW rg0, *rg1', 'MVW rg0, W*rg1'],
  ['w36:1', 'WCC *rg0', 'WCC B*rg0'],
  ['s1:1', 'NOP', 'HLT'],
  ['s2:2', '%DAT 0 | %DAT 0', '%DAT 0 | :A | %DAT 0'],
  ['s3:1', '%IMP "closed.asm" | HLT', 'HLT | %IMP "closed.asm"'],
  ['s4:1', '%NUM 1 | HLT', 'HLT | %NUM 1'],
  ['s5:1', 'CMP rg0, 0', 'CMP rg0, 1'],
  ['s6:1', 'MVQ rg0, 0', 'MVQ *rg0, 0'],
  ['s7:1', 'ADD rg0, 1', 'ADD rg0, 2'],
  ['s8:1', 'SUB rg0, 1', 'SUB rg0, 2'],
  ['s9:1', 'MUL rg0, 1', 'MUL rg0, 2'],
  ['s10:1', 'SHL rg0, 64', 'SHL rg0, 63'],
  ['s11:1', 'WCN 01', 'WCN 0x01'],
  ['s12:1', '%PAD 0', '%PAD 1'],
  ['s13:1', 'ADD rg0, -1', 'ADD rg0, -2'],
  ['s14:1', 'SUB rg0, -1', 'SUB rg0, -2'],
  ['s15:1', 'AND rg0, 0xFF', 'ORR rg0, 0xFF'],
  ['s16:1', 'AND rg0, 0xFFFF', 'AND rg0, 0xFFF'],
  ['s17:1', 'AND rg0, 0xFFFFFFFF', 'AND rg0, 0xFFFFFFF'],
  ['s18:1', ':A | HLT', ':ENTRY | HLT'],
  ['s19:2', '%IMP "twice.asm"', '%IMP "closed.asm"'],
  ['s20:1', 'EXTD_HLT 0', 'EXTD_HLT 1'],
  ['s21:1', 'WCN Q*rg0', 'WCN D*rg0'],
  ['s22:1', 'WCN *rg0[rg1 * 1]', 'WCN *rg0[rg1]'],
  ['s23:1', 'WCN *rg0[rg1 + 0]', 'WCN *rg0[:&A] | :A'],
  ['s24:1', 'EXTD_MPA rg0, *rg1', 'EXTD_MPA rg0, *rg1[1]'],
  ['s25:9', '%DAT 1 | '.repeat(7) + '; comment | %DAT 1', '%DAT 1 | '.repeat(7)],
  ['s26:1', 'MVQ rrv, 1 | RET', 'MVQ rrv, 1 | :A | RET'],
];

describe('the analyzer', () => {
  it('has a case here for each of its messages', () => {
    const codes = Object.values(FINDINGS).map(({ severity, code }) => severity[0] + code);

    expect(CASES.map(([message]) => message.split(':')[0])).toEqual(codes);
  });

  it.each(CASES)('gives %s for %s, but not for %s', async (message, guilty, innocent, options) => {
    expect(await messagesOf(guilty, options)).toContain(message);
    expect((await messagesOf(innocent, options)).join()).not.toContain(message.replace(/\d+$/, ''));
  });

  it('follows %ANALYZER as it stood at each line, even in checks that wait for the labels', async () => {
    const source = 'JEQ :A | %ANALYZER warning, 0003, 0 | JEQ :A | %ANALYZER WARNING, 3, r | JMP :A | :A';

    expect(await messagesOf(source)).toEqual(['w3:1', 'w3:5']);
  });

  it('leaves out what the options disable, unless the source enables it', async () => {
    const source = 'NOP | POP rsf | ICR rpo | %ANALYZER suggestion, 1, 1 | NOP';
    const options = { disabledSuggestions: 'all', disabledWarnings: '0009,11' };

    expect(await messagesOf(source, options)).toEqual(['e1:3', 's1:5']);
  });

  it('says a thing once for a line that is repeated', async () => {
    expect(await messagesOf('%REPEAT 5 | NOP | %ENDREPEAT | HLT')).toEqual(['s1:2']);
  });

  it('shows %MESSAGE and %DEBUG, and assembles all the same', async () => {
    const program = await build(lines('%DEFINE A, 7 | %MESSAGE error, "A is @A\\u001b" | HLT | %DEBUG'));
    const shown = program.assembled.warnings.join('\n');

    expect(program.image()).toHaveLength(1);
    expect(shown).toContain('program:2:1: error 0000: A is 7');
    expect(shown).toMatch(/program:4: %DEBUG\n +address 1,[^]*variables: A=7/);
    expect(shown).not.toContain('\x1b');
  });
});
