// Random MIPS programs that never end: functions of labelled blocks, with jumps between any two blocks of a function,
// jump tables, direct and indirect calls, recursion, and stores over their own code.

import fc from 'fast-check';
import {
  floatInstruction,
  floatWord,
  integerInstruction,
  line,
  memoryInstruction,
  register,
  startingState,
  trappingInstruction,
} from './mips-instructions.js';

export const DATA = { address: 0x10010000, length: 0x2100 };
const FUNCTIONS = 3;
const BLOCKS = 6;

const pick = (count) => fc.nat(count - 1);
const weighted = (...pairs) =>
  fc.oneof(...pairs.filter(([weight]) => weight > 0).map(([weight, arbitrary]) => ({ weight, arbitrary })));

/** A Linux program dies of its first trap, so it has few. The simulators' default handler goes on after each. */
export function randomProgram({ linux }) {
  const plain = weighted(
    [30, integerInstruction],
    [20, memoryInstruction(linux)],
    [12, floatInstruction],
    [linux ? 0 : 4, trappingInstruction],
    [
      linux ? 0 : 1,
      line(
        'lw sb',
        register,
        register.map((base) => `0(${base})`),
      ),
    ],
    [linux ? 2 : 0, line('div divu', register, register)],
    [linux ? 1 : 0, line('cfc1', register, fc.constantFrom('$25', '$26', '$28', '$31'))],
  );

  // Each of these is a function from the enclosing function's number to lines.
  const label = pick(BLOCKS).map((block) => (self) => `block${self}_${block}`);
  const withSlot = (transfer) => fc.tuple(transfer, plain).map(([lines, slot]) => (self) => [...lines(self), slot]);
  const fixed = (lines) => lines.map((value) => () => [value].flat());
  const condition = fc.oneof(
    line('beq bne beql bnel', register, register),
    line('bltz bgez blez bgtz bltzl bgezl blezl bgtzl', register),
    line('bc1t bc1f bc1tl bc1fl', pick(8)),
  );
  const branch = fc.tuple(condition, label).map(([test, target]) => (self) => [`${test}, ${target(self)}`]);
  // $s3 counts blocks, which makes branches go both ways in a pattern that takes long to repeat.
  const counted = fc
    .tuple(fc.constantFrom(1, 3, 7, 63), label)
    .map(([mask, target]) => (self) => [`andi $t8, $s3, ${mask}`, `bnez $t8, ${target(self)}`]);
  const table = fc.constant((self) => ['andi $t8, $s3, 28', `lw $t8, table${self}($t8)`, 'nop', 'jr $t8']);
  const call = fc.oneof(
    pick(FUNCTIONS).map((callee) => [`jal function${callee}`]),
    fc.constant(['jal leaf']),
    fc.constant(['la $t9, leaf', 'jalr $t9']),
    fc.constant(['andi $t8, $s3, 12', 'lw $t9, functions($t8)', 'nop', 'jalr $t9']),
    register.map((tested) => [`bgezal ${tested}, leaf`]),
  );
  const overwrite = fc
    .tuple(pick(FUNCTIONS), pick(BLOCKS), pick(4), fc.constantFrom(15, 255))
    .map(([owner, block, spare, mask]) => [
      ...[`andi $t8, $s3, ${mask}`, `la $t9, block${owner}_${block}`, 'movn $t9, $s0, $t8'],
      ...[`lw $t8, spares+${4 * spare}`, 'nop', 'sw $t8, 0($t9)'],
    ]);
  const service = linux
    ? fc.oneof(
        fc.constant(['li $v0, 4020', 'syscall']),
        fc.constantFrom(0, 1, 2, 3, 4, 0x1000004).map((mode) => [`li $t8, ${mode}`, 'ctc1 $t8, $31']),
      )
    : register.map((printed) => [`move $a0, ${printed}`, 'li $v0, 1', 'syscall']);

  const item = weighted(
    [40, fixed(plain)],
    [6, withSlot(branch)],
    [4, withSlot(counted)],
    [1, withSlot(table)],
    [3, withSlot(fixed(call))],
    [1, fixed(overwrite)],
    [1, fixed(service)],
  );
  const exactly = (length, arbitrary) => fc.array(arbitrary, { minLength: length, maxLength: length });
  return fc
    .record({
      state: startingState,
      data: exactly(32, floatWord),
      // The first instruction of a block is the one that may be overwritten.
      functions: exactly(FUNCTIONS, exactly(BLOCKS, fc.tuple(integerInstruction, fc.array(item, { maxLength: 6 })))),
      leaf: fc.array(plain, { maxLength: 4 }),
      spares: exactly(4, integerInstruction),
    })
    .map(render);
}

function render({ state, data, functions, leaf, spares }) {
  const labelsOf = (self) => Array.from({ length: 8 }, (_, index) => `block${self}_${index % BLOCKS}`);
  const body = (blocks, self) => [
    // $s4 limits the depth of recursion, to more than translated code nests.
    ...[`function${self}:`, `beqz $s4, leaf`, 'nop', 'addiu $s4, $s4, -1', 'addiu $sp, $sp, -8', 'sw $ra, 0($sp)'],
    ...blocks.flatMap(([first, items], block) => [
      `block${self}_${block}:`,
      first,
      'addiu $s3, $s3, 1',
      ...items.flatMap((item) => item(self)),
    ]),
    ...['lw $ra, 0($sp)', 'addiu $s4, $s4, 1', 'addiu $sp, $sp, 8', 'jr $ra', 'nop'],
  ];
  return [
    '.data',
    ...functions.map((_, self) => `table${self}: .word ${labelsOf(self)}`),
    'functions: .word function0, function1, function2, leaf',
    // One base has a page boundary beside it, and the other has pages that nothing has written.
    ...[`.data ${DATA.address + 0xfc0}`, `.word ${data}`, `.data ${DATA.address + 0x2080}`, '.space 128'],
    ...[
      '.text',
      'main:',
      ...state,
      `li $s0, ${DATA.address + 0x1000}`,
      `li $s1, ${DATA.address + 0x2008}`,
      'li $s4, 300',
    ],
    ...['again:', ...functions.flatMap((_, self) => [`jal function${self}`, 'nop']), 'j again', 'nop'],
    ...functions.flatMap(body),
    ...['leaf:', ...leaf, 'jr $ra', 'nop', 'spares:', ...spares],
  ].join('\n');
}
