// Programs that loop for ever through random statements, unless one of the rare dangerous ones ends them.
// rg9 points into the data, and rg8 is a small index; neither is ever a destination.

import fc from 'fast-check';
import { ARITHMETIC_NAMES, JUMP_NAMES } from './model.js';

const text = (strings, ...parts) => fc.tuple(...parts).map((values) => String.raw({ raw: strings }, ...values));
const mostly = (common, rare, weight = 12) => fc.oneof({ weight, arbitrary: common }, rare);
const oneOf = (words) => fc.constantFrom(...words.split(' '));
// fast-check favours the first choices, and so would leave out most of a long list.
const evenly = (arbitrary) => fc.noBias(arbitrary);

export const EDGE_VALUES =
  '0 1 -1 2 63 64 65 0x7fffffffffffffff 0x8000000000000000 0xffffffff 0x100000000 0.0 -0.0 2.5 -1.5 65519.9 0x7ff0000000000000 0xfff0000000000000 0x7ff0000000000001'.split(
    ' ',
  );

const literal = fc.oneof(
  fc.constantFrom(...EDGE_VALUES),
  fc.bigInt(0n, 2n ** 64n - 1n),
  fc.integer({ min: -9, max: 99 }),
);
const destination = mostly(oneOf('rg0 rg1 rg2 rg3 rrv rfp'), oneOf('rsf'));
const register = mostly(destination, oneOf('rpo rso rsb rsf rg8'), 6);
const offset = fc.integer({ min: -40, max: 40 });
const place = fc.oneof(
  text`:DATA[${fc.nat(100)}]`,
  text`${oneOf('* B* W* D*')}rg9${fc.oneof(fc.constant(''), text`[${offset}]`, text`[${oneOf('rg8 -rg8')} * ${oneOf('1 4 8')} + ${fc.nat(9)}]`)}`,
  text`*rso[-${fc.integer({ min: 8, max: 32 })}]`,
);
const source = fc.oneof(register, literal, place);

const isUnary = (name) => /ICR|DCR|NOT|_EX|NEG|TF|_F.S|SHH/.test(name);
const arithmetic = fc.constantFrom(...ARITHMETIC_NAMES).chain((name) => {
  const last = /^(SIGN_)?(DIV|DVR|REM)/.test(name) ? mostly(oneOf('3 -7 0x123456789 rg9'), source, 40) : source;
  const rest = isUnary(name)
    ? fc.constant('')
    : name.endsWith('DVR')
      ? text`, ${destination}, ${last}`
      : text`, ${last}`;
  return text`${fc.constant(name)} ${destination}${rest}`;
});
const simple = fc.oneof(
  { weight: 6, arbitrary: arithmetic },
  { weight: 2, arbitrary: text`${oneOf('CMP TST ADD SUB')} ${destination}, ${source}` },
  text`${oneOf('MVB MVW MVD MVQ SIGN_MVB SIGN_MVW SIGN_MVD')} ${destination}, ${source}`,
  text`${oneOf('MVB MVW MVD MVQ')} ${place}, ${fc.oneof(register, literal)}`,
  text`EXTD_MPA ${destination}, *${register}[${register} * 2 - 1]`,
  text`PSH ${source}\nPOP ${destination}`,
  text`SUB rso, 24\nEXTD_BSW ${destination}\nADD rso, 24`,
  text`WCN ${source}`,
  text`TST rsf, ${oneOf('1 2 4 8 16 3 34 0x100')}`,
);

const dangerous = fc.oneof(
  text`MVQ rg0, *${register}`,
  text`MVW *${register}[${literal}], rg1`,
  text`${oneOf('ADD SUB MVQ')} rso, ${source}`,
  text`POP ${register}`,
  text`PSH ${register}`,
  text`${oneOf('JMP JEQ JLT CAL')} ${oneOf(':0x100000000 :9000 *rg9[0x100000000] *rg9[-8193]')}`,
  oneOf('RET HLT'),
);

/** `@n` is a number of the statement's own, for its labels. */
const statement = evenly(
  fc.oneof(
    { weight: 60, arbitrary: simple },
    // A flag may be tested in the block that set it, in the next, after a call, or through a pointer.
    { weight: 30, arbitrary: text`${fc.constantFrom(...JUMP_NAMES)} :L@n\n${simple}\n:L@n` },
    {
      weight: 10,
      arbitrary: text`${arithmetic}\n${fc.constantFrom(...JUMP_NAMES)} :L@n\n${fc.constantFrom(...JUMP_NAMES)} :L@n\nICR rg7\n:L@n`,
    },
    { weight: 5, arbitrary: text`MVQ rg6, :&L@n\n${fc.constantFrom(...JUMP_NAMES)} *rg6\nICR rg7\n:L@n` },
    { weight: 8, arbitrary: text`CAL ${oneOf(':LEAF *rg9[:&TO_LEAF]')}, ${source}` },
    { weight: 4, arbitrary: text`CAL :TREE, ${fc.nat(4)}` },
    // Rewrites a literal that is about to run, or that has just run; or turns an ADD into a SUB and back.
    { weight: 1, arbitrary: text`MVB :L@n[2], ${register}\n:L@n\nADD rg0, 1` },
    { weight: 1, arbitrary: text`:L@n\nXOR rg1, 1\nTST rg8, 7\nJNZ :M@n\nMVW :L@n[3], ${register}\n:M@n` },
    { weight: 1, arbitrary: fc.constant('MVB rg6, :L@n\nXOR rg6, 0x30\nMVB :L@n, rg6\n:L@n\nADD rg2, 5') },
    { weight: 2, arbitrary: text`CMP rg5, ${fc.nat(60)}\nJNE :L@n\n${dangerous}\n:L@n` },
  ),
);

const DATA = 4040;

export const randomProgram = fc
  .tuple(
    fc.array(statement, { minLength: 8, maxLength: 30, size: 'max' }),
    evenly(simple),
    evenly(simple),
    evenly(source),
  )
  .map(
    ([statements, inLeaf, inTree, result]) => `
      MVQ rg9, :&DATA[64]
      :LOOP
      ${statements.map((one, index) => one.replaceAll('@n', index)).join('\n')}
      ICR rg5
      MVQ rg8, rg5
      AND rg8, 7
      JMP :LOOP
      :TREE
      DCR rfp
      SIGN_JSI :LEAF
      PSH rfp
      CAL :TREE
      ${inTree}
      POP rfp
      CAL :TREE
      :LEAF
      ${inLeaf}
      RET ${result}
      :TO_LEAF
      %LABEL_OVERRIDE :&LEAF[-${DATA + 64}]
      :DATA ; across a page boundary, and beside the code
      %LABEL_OVERRIDE ${DATA}`,
  );
