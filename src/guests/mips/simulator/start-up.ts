import { printable } from '../../../asm/excerpt.js';
import { RejectedError } from '../../../machine/errors.js';
import { encodeText } from '../../../os/bytes.js';
import type { MipsProgram } from '../assembler/index.js';
import { Gpr, WORD, type MipsCpu } from '../cpu.js';
import type { MipsOptions } from '../options.js';
import { DATA, GLOBAL_POINTER, KERNEL_TEXT, TEXT } from './memory-map.js';

const MARS_STACK_POINTER = 0x7fff_effc;

/** The arguments must leave most of the smaller stack, which is MARS's, to the program. */
const MAX_ARGUMENT_BYTES = 1 << 20;

const JAL = 0x0c00_0000;
const CALL_INDEX = 5;

/** Programs depend on its length, on where its call is, and on what it leaves in $v0. */
const START_UP_CODE = [
  0x8fa4_0000, // lw    $a0, 0($sp)     argc
  0x27a5_0004, // addiu $a1, $sp, 4     argv
  0x0004_1080, // sll   $v0, $a0, 2
  0x00a2_3021, // addu  $a2, $a1, $v0
  0x24c6_0004, // addiu $a2, $a2, 4     envp, past argv's null
  JAL, //         jal   main
  0x0000_0000, // nop
  0x2402_000a, // addiu $v0, $zero, 10
  0x0000_000c, // syscall               exit
];

export function hasDefaultHandler({ dialect, trapHandler }: MipsOptions): boolean {
  return dialect === 'spim' && trapHandler;
}

/** Where a program's code begins unless it says otherwise. */
export function textOrigin(options: MipsOptions): number {
  return hasDefaultHandler(options) ? TEXT + START_UP_CODE.length * WORD : TEXT;
}

/** Sets the registers and the stack, and puts the start-up code in place. Returns where the user's code is entered. */
export function prepareStart(cpu: MipsCpu, program: MipsProgram, options: MipsOptions, args: string[]): number {
  const mars = options.dialect === 'mars';
  cpu.gpr[Gpr.Gp] = options.bare ? 0 : GLOBAL_POINTER;
  cpu.gpr[Gpr.Sp] = MARS_STACK_POINTER;
  if (!mars || args.length > 1) pushArguments(cpu, mars ? args.slice(1) : args);

  const find = (name: string, mustBeGlobal: boolean): number | undefined => {
    const named = program.symbols.filter((symbol) => symbol.name === name);
    return (named.find(({ global }) => global) ?? (mustBeGlobal ? undefined : named[0]))?.address;
  };
  const firstInstruction = program.segments.find(({ section }) => section === 'text')?.address ?? textOrigin(options);
  const startAt = (address: number): number => (cpu.jump(address), address);
  if (mars) return startAt((options.startAtMain ? find('main', true) : undefined) ?? firstInstruction);

  const start = find('__start', false);
  if (!options.trapHandler && start === undefined) {
    throw new RejectedError('no-entry', 'without the start-up code, the program needs a label __start');
  }
  // As in SPIM, code that is put over the start-up code runs in its place.
  if (start !== undefined || firstInstruction < textOrigin(options)) return startAt(start ?? firstInstruction);
  let main = find('main', false) ?? firstInstruction;
  // A `main:` just above `.text` labels nothing. Programs for MARS have it there and run all the same.
  if (main >= DATA && program.lineAt(main) === undefined) main = firstInstruction;
  if (main >= DATA) {
    const { file, line } = program.lineAt(main)!;
    const message = `the label main is not in the text segment: put .text before it (${printable(file)}:${line})`;
    throw new RejectedError('no-entry', message, { file, line });
  }
  cpu.pokeWords(TEXT, START_UP_CODE.with(CALL_INDEX, JAL | (main >>> 2)));
  cpu.jump(TEXT);
  return main;
}

/** From the stack pointer up: argc, argv and its null, an empty environment, and the strings. */
function pushArguments(cpu: MipsCpu, args: string[]): void {
  const strings = args.map((argument) => encodeText(`${argument}\0`));
  const total = strings.reduce((sum, { length }) => sum + length + WORD, 0);
  if (total > MAX_ARGUMENT_BYTES) {
    throw new RejectedError('arguments-too-long', `the arguments take more than ${MAX_ARGUMENT_BYTES} bytes`);
  }
  let top = KERNEL_TEXT - WORD;
  const pointers = strings.map((bytes) => {
    cpu.processor.memory.poke((top -= bytes.length), bytes);
    return top;
  });
  const vector = [args.length, ...pointers, 0, 0];
  // Programs reach above $sp by mistake, and in the simulators they find memory there.
  const stackPointer = (Math.min(top, MARS_STACK_POINTER) - vector.length * WORD) & ~7;
  cpu.pokeWords(stackPointer, vector);
  cpu.gpr[Gpr.Sp] = stackPointer;
  cpu.gpr[Gpr.A0] = args.length;
  cpu.gpr[Gpr.A1] = stackPointer + WORD;
}
