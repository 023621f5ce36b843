// Executes every opcode. What the model knows is compared with it; the rest has its outcome written down here.

import { describe, expect, it } from 'vitest';
import { FORMS, Kind, Operation, opcodeOf, operationOf } from '../../assembly/guests/assembly/opcodes.js';
import { kindsOf } from '../../src/guests/assembly/instruction-set.js';
import { ARITHMETIC_NAMES, JUMP_NAMES, Model } from './model.js';
import { EDGE_VALUES } from './random-programs.js';
import { build, lines, run } from './support.js';

const OPTIONS = { memorySize: 1 << 20, seed: 1 };
const formsOf = (name) => FORMS.filter((form) => Operation[operationOf(form)] === name);

/**
 * The instruction in one form, after what puts its operands in place. An operand is a value, or `:LABEL` for a place.
 * Register operands are rg0, rg1 and rg2.
 */
function statement(form, values) {
  const setUp = [];
  const operands = kindsOf(form).map((kind, index) => {
    const value = String(values[index] ?? 0);
    if (kind === Kind.Literal) return value;
    if (kind === Kind.Register) return setUp.push(`MVQ rg${index}, ${value}`) && `rg${index}`;
    const isPlace = /^:\w/.test(value);
    const place = isPlace ? value.slice(1) : `CELL${index}`;
    if (!isPlace) setUp.push(`MVQ :${place}, ${value}`);
    if (kind === Kind.Address) return `:${place}`;
    return setUp.push(`MVQ rg${7 + index}, :&${place}[-11]`, 'MVQ rg6, 2') && `*rg${7 + index}[rg6 * 4 + 3]`;
  });
  return [...setUp, `${Operation[operationOf(form)]} ${operands.join(', ')}`].join('\n');
}

const DATA =
  lines(`HLT | :SHOW | :NEXT_BYTE | MVB rg3, B*rfp | TST rg3, rg3 | JZO :SHOWN | WCC rg3 | ICR rfp | JMP :NEXT_BYTE | :SHOWN | RET
  :CELL0 | %NUM 0 | :CELL1 | %NUM 0 | :CELL2 | %NUM 0 | :BUFFER | %PAD 32
  :OLD | %DAT "old\\0" | :NEW | %DAT "new\\0" | :DIR | %DAT "dir\\0" | :ROOT | %DAT "/\\0" | :TOOL | %DAT "tool\\0" | :ECHO | %DAT "echo\\0"`);

/** `#` in the text before or after is a number that no other step has, for labels. */
function programOf(steps) {
  const text = steps.map(({ form, values = [], before = '', after = '' }, index) =>
    lines([before, statement(form, values), after].join('\n')).replaceAll('#', index),
  );
  return `${text.join('\n')}\n${DATA}`;
}

const SHOW_STATE = 'WCN rsf | WCN rg0 | WCN rg1 | WCN :CELL0 | WCN rso | WCN rrv | WCN rfp';
const MODELLED = {
  ...Object.fromEntries(
    [
      ...ARITHMETIC_NAMES,
      'MVB',
      'MVW',
      'MVD',
      'MVQ',
      'SIGN_MVB',
      'SIGN_MVW',
      'SIGN_MVD',
      'EXTD_BSW',
      'PSH',
      'WCN',
      'NOP',
    ].map((name) => [
      name,
      [
        { values: [-1234567, 0xf1f2f3f4, 0xf1f2f3f4] },
        { values: ['2.5', '-0.75', '-0.75'] },
        { values: [0x1234, 3, 3] },
      ],
    ]),
  ),
  ...Object.fromEntries(
    JUMP_NAMES.map((name) => [
      name,
      [0, 1, 2, 8, 16, 27].map((flags) => ({ before: `MVQ rsf, ${flags}`, values: [':TO#'], after: 'WCN 1 | :TO#' })),
    ]),
  ),
  POP: [{ before: 'PSH 77' }],
  CAL: [{ values: [':TO#', 55], after: 'WCN 1 | :TO# | WCN *rso[8]' }],
  RET: [{ before: 'CAL :IN# | JMP :OUT# | :IN#', values: [66], after: 'WCN 1 | :OUT#' }],
  EXTD_MPA: [{ values: [5, ':BUFFER'] }],
};

const unary = (input, output) => ({ values: [input], after: 'FLPT_WCN rg0', stdout: output });
const binary = (a, b, output) => ({ values: [a, b], after: 'FLPT_WCN rg0 | WCC 32 | WCN rsf', stdout: output });
const toConsole = (value, stdout) => ({ values: [value], stdout });
const toFile = (value, stdout) => ({
  before: 'DFL :NEW | OFL :NEW',
  values: [value],
  after: 'CFL | OFL :NEW | :R# | RFC rg3 | WCC rg3 | TST rsf, 4 | JZO :R# | CFL',
  stdout,
});
const gives = (values, stdout, more) => ({ values, after: 'SIGN_WCN rg0', stdout, ...more });
const allocates = {
  values: [0, 9],
  after:
    'SUB rg0, :&ECHO[5] | WCN rg0 | HEAP_ALC rg1, 1 | SUB rg1, :&ECHO[5] | WCN rg1 | MVQ rg0, :&ECHO[5] | HEAP_FRE rg0 | ADD rg0, 9 | HEAP_FRE rg0',
  stdout: '09',
};
const reallocates = { ...allocates, before: 'HEAP_ALC rg0, 2', values: [':&ECHO[5]', 9] };
const getsTime = (setter) => gives([0, ':OLD'], '-5', { before: `${setter} :OLD, -5` });
const setsTime = (getter) => ({
  values: [':OLD', 1234],
  after: `${getter} rg3, :OLD | WCN rg3 | ${getter.replace('_G', '_S')} :OLD, 0`,
  stdout: '1234',
});
const nextName = (stdout) => ({ before: 'FSYS_BDL', values: [':BUFFER'], after: 'CAL :SHOW, :&BUFFER', stdout });
const silent = (...values) => ({ values, after: 'WCN 1', stdout: '1' });
const WITH_TOOL = { before: 'ASMX_LDA :TOOL | ASMX_LDF :ECHO' };

const WRITTEN_DOWN = {
  RNG: { before: 'RNG rg4', after: 'CMP rg0, rg4 | JEQ :S# | WCN 1 | :S#', stdout: '1' },
  WCB: toConsole(0x1fe, '254'),
  WCX: toConsole(0x10a, 'A'),
  WCC: toConsole(0x141, 'A'),
  SIGN_WCN: toConsole(-12, '-12'),
  SIGN_WCB: toConsole(0x1fe, '-2'),
  FLPT_WCN: toConsole('-0.00001', '-1E-05'),
  WFN: toFile(-1, '18446744073709551615'),
  WFB: toFile(0x1fe, '254'),
  WFX: toFile(0x1fe, 'FE'),
  WFC: toFile(0x141, 'A'),
  SIGN_WFN: toFile(-12, '-12'),
  SIGN_WFB: toFile(0x80, '-128'),
  FLPT_WFN: toFile('100000000000000000.0', '1E+17'),
  OFL: { values: [':OLD'], after: 'RFC rg3 | WCC rg3 | CFL', stdout: 'a' },
  CFL: { before: 'OFL :NEW | WFN 123', after: 'FSZ rg3, :NEW | WCN rg3', stdout: '3' },
  DFL: { before: 'FSYS_CPY :NEW, :OLD', values: [':NEW'], after: 'FEX rg3, :NEW | WCN rg3', stdout: '0' },
  FEX: gives([7, ':OLD'], '1'),
  FSZ: gives([0, ':OLD'], '2'),
  RCC: gives([], '107'),
  RFC: gives([], '97', { before: 'OFL :OLD' }),
  FLPT_SIN: unary('1.5707963267948966', '1'),
  FLPT_ASN: unary('1.0', '1.5707963267948966'),
  FLPT_COS: unary('0.0', '1'),
  FLPT_ACS: unary('-1.0', '3.141592653589793'),
  FLPT_TAN: unary('2.0', '-2.185039863261519'),
  FLPT_ATN: unary('1.0', '0.7853981633974483'),
  FLPT_PTN: binary('-1.0', '0.0', '-1.5707963267948966 8'),
  FLPT_POW: binary('0.5', '3.0', '0.125 2'),
  FLPT_LOG: binary('0.25', '0.5', '2 2'),
  FLPT_EXS: unary('0x12345678c0200000', '-2.5'),
  FLPT_SHS: gives(['0.1'], String(0x3dcccccd)),
  EXTD_QPF: gives([], '1023'),
  EXTD_QPV: gives([], '4'),
  EXTD_CSS: gives([], '16'),
  EXTD_SLP: silent(1),
  ASMX_LDA: { values: [':TOOL'], after: 'ASMX_FEX rg3, :ECHO | WCN rg3 | ASMX_CLA', stdout: '1' },
  ASMX_LDF: { before: 'ASMX_LDA :TOOL', values: [':ECHO'], after: 'ASMX_CAL 5 | ASMX_CLA', stdout: '5' },
  ASMX_CLA: { ...WITH_TOOL, after: `${WITH_TOOL.before} | ASMX_CAL 5`, stdout: '5' },
  ASMX_CLF: { ...WITH_TOOL, after: 'ASMX_LDF :ECHO | ASMX_CAL 5', stdout: '5' },
  ASMX_AEX: gives([7, ':TOOL'], '1'),
  ASMX_FEX: { before: 'ASMX_LDA :TOOL', values: [7, ':OLD'], after: 'WCN rg0 | ASMX_CLA', stdout: '0' },
  ASMX_CAL: { ...WITH_TOOL, values: [8], after: 'ASMX_CLA', all: 'null8888' },
  HEAP_ALC: allocates,
  HEAP_TRY: allocates,
  HEAP_REA: reallocates,
  HEAP_TRE: reallocates,
  HEAP_FRE: { before: 'HEAP_ALC rg4, 5', values: ['rg4'], after: 'HEAP_TRE rg4, 1 | SIGN_WCN rg4', stdout: '-2' },
  FSYS_CWD: { values: [':DIR'], after: 'FSYS_GWD :BUFFER | CAL :SHOW, :&BUFFER | FSYS_CWD :ROOT', stdout: '/dir' },
  FSYS_GWD: { before: 'MVQ :BUFFER, 0', values: [':BUFFER'], after: 'CAL :SHOW, :&BUFFER', stdout: '/' },
  FSYS_CDR: { values: [':NEW'], after: 'FSYS_DEX rg3, :NEW | WCN rg3 | FSYS_DDE :NEW', stdout: '1' },
  FSYS_DDR: { before: 'FSYS_CDR :DIR', values: [':DIR'], after: 'FSYS_DEX rg3, :DIR | WCN rg3', stdout: '0' },
  FSYS_DDE: { before: 'FSYS_CDR :NEW', values: [':NEW'], after: 'FSYS_DEX rg3, :NEW | WCN rg3', stdout: '0' },
  FSYS_DEX: gives([7, ':DIR'], '1'),
  FSYS_CPY: { values: [':NEW', ':OLD'], after: 'FSZ rg3, :NEW | WCN rg3 | DFL :NEW', stdout: '2' },
  FSYS_MOV: { values: [':NEW', ':OLD'], after: 'FEX rg3, :OLD | WCN rg3 | FSYS_MOV :OLD, :NEW', stdout: '0' },
  FSYS_BDL: { values: [':DIR'], after: 'FSYS_GNF :BUFFER | CAL :SHOW, :&BUFFER', all: 'oldinnerinner' },
  FSYS_GNF: nextName('old'),
  FSYS_GND: nextName('dir'),
  FSYS_GCT: getsTime('FSYS_SCT'),
  FSYS_GMT: getsTime('FSYS_SMT'),
  FSYS_GAT: getsTime('FSYS_SAT'),
  FSYS_SCT: setsTime('FSYS_GCT'),
  FSYS_SMT: setsTime('FSYS_GMT'),
  FSYS_SAT: setsTime('FSYS_GAT'),
  TERM_CLS: silent(),
  TERM_AEE: { after: 'WCN rsf', stdout: '32' },
  TERM_AED: { before: 'MVQ rsf, 33', after: 'WCN rsf', stdout: '1' },
  TERM_SCY: { values: [7], after: 'TERM_GCY rg3 | WCN rg3 | TERM_SCY 0', stdout: '7' },
  TERM_SCX: { values: [9], after: 'TERM_GCX rg3 | WCN rg3 | TERM_SCX 0', stdout: '9' },
  TERM_GCY: gives([5], '0'),
  TERM_GCX: gives([5], '0'),
  TERM_GSY: gives([], '24'),
  TERM_GSX: gives([], '80'),
  TERM_BEP: silent(),
  TERM_SFC: silent(15),
  TERM_SBC: silent(0),
  TERM_RSC: silent(),
};

const HALTS = { HLT: 0, EXTD_HLT: -3 };

it('covers all 414 opcodes, each of which assembles to its own number', async () => {
  const names = [MODELLED, WRITTEN_DOWN, HALTS].flatMap(Object.keys);
  expect(names.flatMap(formsOf).sort()).toEqual([...new Set(FORMS)].sort());
  expect(FORMS).toHaveLength(414);

  for (const form of FORMS) {
    const source = `${statement(form, []).split('\n').at(-1)}\n${DATA}`;
    const [, set, code] = (await build(source, { options: { fullBaseOpcodes: true } })).image();
    expect((set << 8) | code).toBe(opcodeOf(form));
  }
});

async function expectLikeModel(source, engine) {
  const model = new Model((await build(source)).image(), OPTIONS);
  model.run(Infinity);
  const { status, stdout, instructions, registers } = model;

  expect(status).toBe('exited');
  expect(await run(source, { engine, options: OPTIONS })).toMatchObject({ status, stdout, instructions, registers });
}

describe.each(['interpreter', 'jit'])('in every operand form, on %s,', (engine) => {
  it.each(Object.keys(MODELLED))('%s does what the model does', async (name) => {
    const steps = formsOf(name).flatMap((form) =>
      MODELLED[name].map((step) => ({ ...step, form, after: `${step.after ?? 'NOP'} | CAL :STATE` })),
    );
    await expectLikeModel(`${programOf(steps)}\n${lines(`:STATE | ${SHOW_STATE} | RET`)}`, engine);
  });

  it.each(Object.keys(WRITTEN_DOWN))('%s has its effect', async (name) => {
    const { stdout, all = stdout.repeat(formsOf(name).length), ...step } = WRITTEN_DOWN[name];
    const plugins = { tool: { echo: (memory, registers, value, write) => write(String(value)) } };
    const result = await run(programOf(formsOf(name).map((form) => ({ form, ...step }))), {
      ...{ engine, stdin: 'k', options: { ...OPTIONS, plugins } },
      files: { old: 'ab', 'dir/inner': '' },
    });

    expect(result).toMatchObject({ status: 'exited', stdout: all });
  });

  it.each(Object.keys(HALTS))('%s stops with its exit code', async (name) => {
    for (const form of formsOf(name)) {
      const result = await run(programOf([{ form, values: ['0x1fffffffd'], after: 'WCN 1' }]), { engine });
      expect(result).toMatchObject({ status: 'exited', exitCode: HALTS[name], stdout: '' });
    }
  });
});

describe('for every pair of edge values', () => {
  // One for each way of recording flags, and those whose results have the most edges.
  const names = [
    ...['ADD', 'SUB', 'MUL', 'SHL', 'SHR', 'XOR', 'TST', 'CMP', 'SIGN_SHR'],
    ...['FLPT_ADD', 'FLPT_SUB', 'FLPT_DVR', 'FLPT_CMP', 'FLPT_UTF', 'FLPT_FNS', 'FLPT_SHH'],
  ];

  it.each(names)(
    '%s sets the flags that each conditional jump then sees, with a TST between or without, and each TST of rsf',
    async (name) => {
      const operands = kindsOf(formsOf(name)[0]).map((_, index, { length }) =>
        index === 0 ? 'rg0' : index === length - 1 ? 'rg1' : 'rg2',
      );
      const attempts = ['NOP', 'TST rg1, rg5'].flatMap((between, pass) =>
        JUMP_NAMES.slice(1).map(
          (jump) =>
            `SHL rg7, 1 | MVQ rg0, rg5 | ${name} ${operands} | ${between} | ${jump} :${jump}${pass} | ICR rg7 | :${jump}${pass}`,
        ),
      );
      for (const flag of [1, 2, 8, 16]) {
        attempts.push(
          `SHL rg7, 1 | MVQ rg0, rg5 | ${name} ${operands} | TST rsf, ${flag} | JZO :F${flag} | ICR rg7 | :F${flag}`,
        );
      }
      const source =
        lines(`:PAIR | MVQ rg8, rg9 | DVR rg8, rg6, ${EDGE_VALUES.length} | MVQ rg5, *rg4[rg8 * 8 + :&EDGES] | MVQ rg1, *rg4[rg6 * 8 + :&EDGES]
      ${attempts.join('\n')} | WCN rg7 | WCN rg0 | ICR rg9 | CMP rg9, ${EDGE_VALUES.length ** 2} | JLT :PAIR | HLT
      :EDGES | ${EDGE_VALUES.map((value) => `%NUM ${value}`).join('\n')}`);

      await expectLikeModel(source, 'interpreter');
    },
  );
});
