import { didYouMean } from '../../../asm/nearest-name.js';
import { GPR_ALIASES, GPR_NAMES } from '../register-names.js';

/** A register token's value is its number plus the base of its file. */
export const FPR_BASE = 32;
export const FLAG_BASE = 64;
const FLAG_COUNT = 8;

/** Every register by its name in source. */
export const REGISTERS = new Map<string, number>();
GPR_NAMES.forEach((name, number) => REGISTERS.set(`$${name}`, number));
GPR_NAMES.forEach((_, number) => REGISTERS.set(`$${number}`, number).set(`$f${number}`, FPR_BASE + number));
for (const [name, number] of Object.entries(GPR_ALIASES)) REGISTERS.set(`$${name}`, number);
for (let flag = 0; flag < FLAG_COUNT; flag++) REGISTERS.set(`$fcc${flag}`, FLAG_BASE + flag);

/** Whether a name that is no register was surely meant as one. Compilers' labels, such as `$L2`, were not. */
export function looksLikeRegister(name: string): boolean {
  return /^\$([a-z]{0,2}\d*|zero)$/i.test(name) && !name.startsWith('$L');
}

/** The end of a message about a name that stands where a register may have been meant. */
export function registerHint(name: string): string {
  if (!name.startsWith('$'))
    return REGISTERS.has(`$${name.toLowerCase()}`) ? `; did you mean '$${name.toLowerCase()}'?` : '';
  const [, family] = /^(\$[vatskf]?)\d+$/.exec(name) ?? [];
  if (family === undefined) return didYouMean(name, REGISTERS.keys());
  let last = 0;
  while (REGISTERS.has(`${family}${last + 1}`)) last++;
  return `; these registers run from ${family}0 to ${family}${last}`;
}
