import { Strings, writePointers } from '../arguments';
import { lengthOf } from '../data';
import { copyToGuest, locate, writeInteger } from '../guest-memory';
import { startMachine } from '../machine';
import { fillRandom } from '../world';
import { AUXILIARY_VECTOR, LOADED_STACK, RANDOM_BYTES_AT, WORD_SIZE } from './abi';

const RANDOM_BYTES: u32 = 16;
const STACK_ALIGNMENT: u32 = 16;

/** Returns the stack pointer. */
export function startProcess(): u32 {
  startMachine();
  fillRandom(locate(RANDOM_BYTES_AT), RANDOM_BYTES);
  const variables = new Strings(true, LOADED_STACK);
  const args = new Strings(false, variables.start);
  const size = (args.count + variables.count + 3) * WORD_SIZE + lengthOf(AUXILIARY_VECTOR);
  const stackPointer = (args.start - size) & ~(STACK_ALIGNMENT - 1);
  writeInteger(stackPointer, WORD_SIZE, args.count);
  const end = writePointers(variables, writePointers(args, stackPointer + WORD_SIZE, WORD_SIZE), WORD_SIZE);
  copyToGuest(end, AUXILIARY_VECTOR, lengthOf(AUXILIARY_VECTOR));
  return stackPointer;
}
