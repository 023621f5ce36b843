// The registers and the settings as helpers and the front end read them.

import { REGISTERS, SETTINGS } from '../../layout';
import { Reg, WORD } from './architecture';

export function setting(offset: u32): u32 {
  return load<u32>(SETTINGS + offset);
}

export function stateWord(offset: u32): u32 {
  return load<u32>(REGISTERS + offset);
}

export function setStateWord(offset: u32, value: u32): void {
  store<u32>(REGISTERS + offset, value);
}

export function registerValue(code: Reg): u32 {
  return stateWord(code * WORD);
}
