// Programs that loop over random instructions, and go on after any exception.

import fc from 'fast-check';
import { load } from './support.js';

/** The body runs from RAM, where it can change itself. Its data, its stacks and the page tables lie around it. */
export const RAM = { address: 0x1000, length: 0x1000 };
export const FRAMES = { address: 0x10000, length: 0x9000 };
const BODY = 0x1000;
const DATA = 0x1800;
const TABLE = 0x14000;

const pick = (...values) => fc.constantFrom(...values);
const text = (parts, ...holes) =>
  fc
    .tuple(...holes.map((hole) => (hole instanceof fc.Arbitrary ? hole : fc.constant(hole))))
    .map((values) => String.raw({ raw: parts }, ...values));
const weighted = (...pairs) => fc.oneof(...pairs.map(([weight, arbitrary]) => ({ weight, arbitrary })));

const general = pick('a0', 'a1', 'a2', 'a3', 'c0', 'avr');
const special = pick('af', 'pc', 'ssp', 'usp', 'et', 'era', 'smt', 'mtt', 'pda');
const readable = weighted([12, general], [1, special]);
const writable = weighted([30, general], [1, pick('af', 'et', 'smt', 'mtt')]);
const byte = fc.oneof(readable, pick(0, 1, 2, 31, 32, 33, 255));
const half = fc.oneof(readable, pick(0, 1, 0x7fff, 0x8000, 0xffff), fc.nat(0xffff));
const flag = weighted([12, fc.nat(6)], [1, pick(7, 'a0', 'a3')]);
const offset = weighted([20, fc.nat(15).map((word) => 4 * word)], [1, pick(1, 2, 'a0')]);
/** ac0 points to data, ac1 into the body, ac2 to table entries, and rr0 to an alias of the data's page. */
const base = weighted([10, pick('ac0', 'rr0')], [1, pick('ac1', 'a1', 'rr1')]);

const simple = weighted(
  [12, text`${pick('add', 'sub', 'mul', 'and', 'bor', 'xor', 'cmp', 'cpy')} ${writable}, ${half}`],
  [3, text`${pick('shl', 'shr')} ${writable}, ${byte}`],
  [3, text`${pick('div', 'mod')} ${writable}, ${byte}, ${fc.oneof(general, fc.nat(31))}`],
  [1, text`ex ${writable}, ${writable}`],
  [4, text`lsa ${writable}, ${base}, ${offset}`],
  [4, text`wsa ${pick('ac0', 'rr0')}, ${offset}, ${byte}`],
  [1, text`${pick('lea', 'wea')} ac0, ${pick(0, 1, 2, 'c0')}, ${pick(4, 8, 2)}`],
  [1, text`srm ac0, ${offset}, ${writable}`],
  [2, text`push ${half}`],
  [2, text`pop ${writable}`],
  [1, text`call ${pick('routine', 'rr2')}`],
  [1, text`hwd ${writable}, ${fc.oneof(general, fc.nat(11))}, ${pick(0, 2, 0x11, 0x20, 0xa2, 0x33, 'a2')}`],
  [1, pick('cycles a2', 'itr 3', 'itr a0', '#d32 0', 'cpy smt, 0', 'reset 0x1F', 'wsa rr1, 8, a0', 'wsa 0, 0')],
  // rr3 is an instruction, and rr4 and rr5 are the two entries that the alias can have.
  [1, text`wsa ac1, ${offset}, rr3`],
  [1, text`wsa ac2, ${pick('rr4', 'rr5', 0)}`],
);

const condition = fc.oneof(
  pick('ifeq', 'ifnq', 'ifls', 'ifge', 'ifgt', 'ifle', 'ifxor SF, OF'),
  text`${pick('if', 'ifn')} ${flag}`,
  text`if2 ${flag}, ${flag}, ${weighted([10, fc.integer({ min: 1, max: 7 })], [1, pick(0, 'a3')])}`,
);
const forward = fc.integer({ min: 1, max: 4 }).map((words) => 4 * words);
const comparison = text`cmp ${general}, ${half}`;

const statement = weighted(
  [8, simple],
  [1, text`${condition}\n${simple}`],
  [1, text`${comparison}\n${condition}\njpr ${forward}`],
  [1, text`${condition}\njp $ - body + ${BODY} + ${forward}`],
);

function program({ statements, paging, userland }) {
  return `
    cpy ac0, body
    cpy ac1, ${BODY}
    copy: lsa a0, ac0, a1
          wsa ac1, a1, a0
          add a1, 4
          cmp a1, end - body
          ifls
          jp copy
    ${load('pda', FRAMES.address)}
    ${load('ac2', TABLE)}
    ${load('rr4', 0x3f000000 + TABLE / 0x4000)}
    wsa pda, rr4
    ${load('avr', 0xc0000000)}
    zro a1
    map: wea ac2, a1, 4
         inc a1
         cmp a1, 96
         ifls
         jp map
    cpy rr0, ${paging ? 0x8000 : DATA}
    add ac2, 0x8000 / 1024 * 4
    ${load('rr4', 0x3f000000 + DATA / 1024)}
    ${load('rr5', 0x3c000000 + 0x18000 / 1024)}
    wsa ac2, rr4
    cpy ac0, ${DATA}
    cpy rr1, 0x2208
    cpy rr2, routine
    cpy rr3, patch
    lsa rr3, rr3
    cpy ev, handler

    top: cpy ssp, 0x2000
         cpy usp, 0x1E00
         cpy mtt, ${Number(paging)}
         ${userland ? 'lsm' : 'jp'} ${BODY}
    routine: add a3, a0
             ret
    handler: cpy rr6, et
             add rr7, rr6
             and rr6, 0xFFFF
             cmp rr6, 99
             ifeq
             jp top
             cpy rr6, era
             sub rr6, ${BODY}
             cmp rr6, end - body - 4
             ifge
             jp top
             add rr6, ${BODY} + 4
             jp rr6
    patch: xor a1, 0x1234
    body:
    ${statements.join('\n')}
    ${'itr 99\n'.repeat(5)}
    end:`;
}

export const randomProgram = fc
  .record({
    statements: fc.array(statement, { minLength: 16, maxLength: 50 }),
    paging: fc.boolean(),
    userland: fc.boolean(),
  })
  .map(program);
