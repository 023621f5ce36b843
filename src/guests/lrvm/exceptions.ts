// Exceptions in words.

import { EXCEPTION_DATA, EXCEPTION_SHIFT, Exception, Reg } from '../../../assembly/guests/lrvm/architecture.js';
import { GuestFault } from '../../machine/errors.js';
import { toHex } from '../../machine/integer-text.js';
import { mnemonicOf } from './encodings.js';
import { REGISTER_NAMES } from './names.js';

const registerName = (code: number): string => REGISTER_NAMES[code] ?? `register ${toHex(code)}`;
const isReadOnly = (code: Reg): boolean => code === Reg.Af || code === Reg.Et || code === Reg.Era;
const refusedBy = (access: string) => (data: number) =>
  `the page tables allow no ${access} an address that ends in 0x${data.toString(16).padStart(4, '0')}`;

const EXCEPTIONS: Readonly<Record<Exception, [kind: string, describe: (data: number) => string]>> = {
  [Exception.UnknownOpcode]: ['unknown-opcode', () => 'opcode 0 is not an instruction'],
  [Exception.UnknownRegister]: ['unknown-register', (code) => `there is no ${registerName(code)}`],
  [Exception.UnreadableRegister]: ['unreadable-register', (code) => `userland cannot read ${registerName(code)}`],
  [Exception.UnwritableRegister]: [
    'unwritable-register',
    (code) => (isReadOnly(code) ? `${registerName(code)} is read-only` : `userland cannot write ${registerName(code)}`),
  ],
  [Exception.Unaligned]: ['unaligned-address', (excess) => `the address is ${excess} past a multiple of 4`],
  [Exception.RefusedRead]: ['page-fault', refusedBy('load from')],
  [Exception.RefusedWrite]: ['page-fault', refusedBy('store to')],
  [Exception.RefusedFetch]: ['page-fault', refusedBy('fetch from')],
  [Exception.Privileged]: ['privileged-instruction', (opcode) => `${mnemonicOf(opcode)} needs supervisor mode`],
  [Exception.DivisionByZero]: ['division-by-zero', () => 'division by zero'],
  [Exception.DivisionOverflow]: ['division-overflow', () => 'a signed division of -2147483648 by -1 overflows'],
  [Exception.UnknownFlag]: ['unknown-flag', (flag) => `there is no flag ${flag}`],
  [Exception.UnknownCondition]: ['unknown-condition', (condition) => `if2 has no condition ${condition}`],
  [Exception.UnknownDevice]: ['unknown-device', (id) => `the board has no device ${id}`],
  [Exception.UnknownInfo]: ['unknown-hardware-information', (code) => `hwd has no information ${toHex(code)}`],
  [Exception.UnmappedDevice]: ['unmapped-device', (id) => `device ${id} is not mapped`],
  [Exception.Hardware]: ['device-error', () => 'a device refused the access'],
  [Exception.Interruption]: ['interruption', (code) => `interruption ${code}`],
};

/** `cause` is the low 24 bits of `et`. `detail` is a better description, if the caller has one. */
export function describeException(cause: number, detail?: string): { kind: string; message: string } {
  const [kind, describe] = EXCEPTIONS[(cause >>> EXCEPTION_SHIFT) as Exception];
  return { kind, message: detail ?? describe(cause & EXCEPTION_DATA) };
}

export function unhandled(cause: number, userland: boolean, detail?: string): GuestFault {
  const exception: Exception = cause >>> EXCEPTION_SHIFT;
  const { kind, message } = describeException(cause, detail);
  const code = `0x${exception.toString(16).toUpperCase().padStart(2, '0')}`;
  const mode = userland ? 'userland' : 'supervisor mode';
  return new GuestFault(kind, `${message} (exception ${code} in ${mode}, with no handler in ev)`);
}
