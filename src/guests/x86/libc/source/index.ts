import { ALGORITHMS } from './algorithms.js';
import { ALLOCATION } from './allocation.js';
import { BIG_NUMBERS } from './big-numbers.js';
import { CHARACTERS } from './characters.js';
import { ERRORS } from './errors.js';
import { FORMATS } from './formats.js';
import { FORTIFIED } from './fortified.js';
import { INTEGERS } from './integers.js';
import { LOCKS } from './locks.js';
import { MATH } from './math.js';
import { NUMBERS } from './numbers.js';
import { PRINT_FLOAT } from './print-float.js';
import { PRINT } from './print.js';
import { PROCESS } from './process.js';
import { SCAN } from './scan.js';
import { SIGNALS } from './signals.js';
import { STREAMS } from './streams.js';
import { STRINGS } from './strings.js';
import { SYSTEM } from './system.js';
import { THREADS } from './threads.js';
import { TIME } from './time.js';
import { WINDOWS } from './windows.js';

export const LIBRARY_TEXT = [
  ALGORITHMS,
  ALLOCATION,
  BIG_NUMBERS,
  CHARACTERS,
  ERRORS,
  FORMATS,
  FORTIFIED,
  INTEGERS,
  LOCKS,
  MATH,
  NUMBERS,
  PRINT_FLOAT,
  PRINT,
  PROCESS,
  SCAN,
  SIGNALS,
  STREAMS,
  STRINGS,
  SYSTEM,
  THREADS,
  TIME,
  WINDOWS,
].join('\n');
