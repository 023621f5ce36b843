// The runtime of an AssEmbly program.

import { Operation } from '../../guests/assembly/opcodes';
import { Fault, Flag, RANDOM_STATE, Register } from '../../guests/assembly/state';
import { EVENT_KIND } from '../../layout';
import { END_OF_INPUT, readByte, stdout } from '../console';
import { Bytes, List, itemOf } from '../data';
import { Decimal } from '../decimal';
import { runSlice, startMachine } from '../machine';
import { fault, finish, stop, stopForLack } from '../report';
import { NS_PER_MS, fillRandom, sleep } from '../world';
import { answer, argument, describeFault, failure, register } from './cpu';
import { allocate, answerOrStop, free, reallocate } from './heap';
import { resetColours, serveTerminal } from './terminal';

export { readDevice, writeDevice } from '../no-devices';
export { blockDropped } from '../regions';

/** By Operation. */
declare const MNEMONICS: List;
declare const HAS_SEED: bool;

/** From this power of ten on, .NET writes an exponent. */
const PLAIN_BELOW: i32 = 17;

const decimal = new Decimal();

function writeFloat(value: f64): void {
  if (!isNaN(value) && reinterpret<i64>(value) < 0) stdout.text('-');
  if (isFinite(value)) {
    decimal.assignShortest(value);
    decimal.writeGeneral(stdout, PLAIN_BELOW, 'E');
  } else {
    stdout.text(isNaN(value) ? 'NaN' : 'Infinity');
  }
}

function readCharacter(): void {
  const byte = readByte();
  if (byte == END_OF_INPUT) stop(failure().text('RCC has nothing to read: the input has ended'));
  if ((register(Register.rsf) & Flag.AutoEcho) != 0) stdout.byte(byte);
  answer(byte);
}

// prettier-ignore
export function serve(): void {
  const operation = load<Operation>(EVENT_KIND);
  const value = argument(0);
  switch (operation) {
    case Operation.HLT: case Operation.EXTD_HLT: resetColours(); return finish(operation == Operation.HLT ? 0 : u32(value));
    case Operation.EXTD_SLP: stdout.flush(); return sleep(min<u64>(value, u32.MAX_VALUE) * NS_PER_MS);
    case Operation.WCN: stdout.digits(value); return;
    case Operation.WCB: stdout.digits(u8(value)); return;
    case Operation.WCX: stdout.digits(u8(value), 16, 1, true); return;
    case Operation.WCC: stdout.byte(u8(value)); return;
    case Operation.SIGN_WCN: stdout.signed(value); return;
    case Operation.SIGN_WCB: stdout.signed(i8(value)); return;
    case Operation.FLPT_WCN: return writeFloat(reinterpret<f64>(value));
    case Operation.RCC: return readCharacter();
    case Operation.HEAP_ALC: return answerOrStop(allocate(argument(1)));
    case Operation.HEAP_TRY: return answer(allocate(argument(1)));
    case Operation.HEAP_REA: return answerOrStop(reallocate(value, argument(1)));
    case Operation.HEAP_TRE: return answer(reallocate(value, argument(1)));
    case Operation.HEAP_FRE: return free(value);
  }
  if (!serveTerminal(operation)) stopForLack(failure().text('the instruction ').bytes(itemOf<Bytes>(MNEMONICS, operation)));
}

export function main(): void {
  startMachine();
  if (!HAS_SEED) fillRandom(RANDOM_STATE, 8);
  while (!runSlice());
  resetColours();
  stop(describeFault(fault(), load<Fault>(EVENT_KIND)));
}
