// The TERM_ instructions. Unless output goes to a terminal they write nothing. The screen is always imagined.

import { Operation } from '../../guests/assembly/opcodes';
import { stdout } from '../console';
import { List, itemOf, lengthOf } from '../data';
import { stop } from '../report';
import { isTerminal } from '../world';
import { answer, argument, failure } from './cpu';

declare const COLOUR_CODES: List;
declare const COLUMNS: u32;
declare const ROWS: u32;

const MAX_COORDINATE: u64 = 9999;
const BACKGROUND: u32 = 10;

const isShown = isTerminal(1);
let column: u64 = 0;
let row: u64 = 0;
let isColoured = false;

function control(sequence: string): void {
  if (isShown) stdout.text(sequence);
}

function command(number: u64, letter: string): void {
  if (isShown) stdout.text('\x1b[').digits(number).text(letter);
}

function setColour(offset: u32): void {
  if (argument(0) >= lengthOf(COLOUR_CODES))
    stop(failure().text('there is no colour ').digits(argument(0)).text(': they run from 0 to 15'));
  command(itemOf<u32>(COLOUR_CODES, u32(argument(0))) + offset, 'm');
  isColoured = true;
}

export function resetColours(): void {
  if (isColoured) control('\x1b[39;49m');
  isColoured = false;
}

/** Returns whether the operation is one of these. */
// prettier-ignore
export function serveTerminal(operation: Operation): bool {
  switch (operation) {
    case Operation.TERM_CLS: control('\x1b[H\x1b[2J'); break;
    case Operation.TERM_SCY: command(min((row = argument(0)), MAX_COORDINATE) + 1, 'd'); break;
    case Operation.TERM_SCX: command(min((column = argument(0)), MAX_COORDINATE) + 1, 'G'); break;
    case Operation.TERM_GCY: answer(row); break;
    case Operation.TERM_GCX: answer(column); break;
    case Operation.TERM_GSY: answer(ROWS); break;
    case Operation.TERM_GSX: answer(COLUMNS); break;
    case Operation.TERM_BEP: control('\x07'); break;
    case Operation.TERM_SFC: setColour(0); break;
    case Operation.TERM_SBC: setColour(BACKGROUND); break;
    case Operation.TERM_RSC: resetColours(); break;
    default: return false;
  }
  return true;
}
