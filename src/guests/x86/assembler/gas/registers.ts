import { quote } from '../../../../asm/excerpt.js';
import { didYouMean } from '../../../../asm/nearest-name.js';
import { EIP, findRegister, registerNames, RIP, type Register } from '../encoder/index.js';
import type { Cursor } from './cursor.js';
import type { Names } from './names.js';

const STACK_INDEX = /\(\s*[0-7]\s*\)/y;

function registerNamed(name: string): Register | undefined {
  if (name === 'rip' || name === 'eip') return name === 'rip' ? RIP : EIP;
  if (name === 'st') return findRegister('st0');
  const register = findRegister(name.startsWith('db') ? `dr${name.slice(2)}` : name);
  return register?.bank === 'stack' ? undefined : register;
}

/** Reads a register if one is next. With `naked`, its `%` may be left out. */
export function readRegister(cursor: Cursor, names: Names, naked: boolean): Register | undefined {
  const start = cursor.position;
  const hasPrefix = cursor.accept('%');
  if (!hasPrefix && !naked && names.registers.size === 0) return undefined;
  const word = cursor.peekWord() ?? '';
  let register = hasPrefix || naked ? registerNamed(word.toLowerCase()) : undefined;
  // Outside 64-bit mode, `rax` is an ordinary name.
  if (!hasPrefix && register?.only64 && names.object.bits !== 64 && names.isDefined(word)) register = undefined;
  if (register === undefined && hasPrefix) {
    throw cursor.error(`${quote(`%${word}`)} is not a register${didYouMean(word, registerNames())}`, start);
  }
  if (register === undefined && (register = names.registers.get(word)) !== undefined) names.uses++;
  if (register === undefined) return undefined;
  cursor.advance(word.length);
  const index = register.bank === 'stack' ? cursor.take(STACK_INDEX) : undefined;
  return index === undefined ? register : findRegister(`st${index.slice(1, -1).trim()}`);
}
