// `name@PLT` and its kin, as a static link resolves them.
import { quote } from '../../../../asm/excerpt.js';
import { GOT, distance, type Expression, type ObjectFile } from '../core/index.js';
import type { Cursor } from './cursor.js';

/** Thread-local variables lie below the thread pointer, as they lie below this symbol in the executable. */
const TLS_END = '__tls_end';

function slotHolding(value: Expression, object: ObjectFile): Expression {
  if (typeof value === 'object' && value.kind === 'symbol') return object.gotSlot(value);
  const holder = Object.assign(object.privateSymbol('@GOT'), { unlisted: true });
  object.define(holder, value);
  return object.gotSlot(holder);
}

export function applyModifier(cursor: Cursor, value: Expression, object: ObjectFile): Expression {
  const start = cursor.position;
  const modifier = cursor.take(/@\w*/y)!;
  const fromGot = (address: Expression): Expression => distance(address, object.symbol(GOT));
  const threadOffset = (): Expression => distance(value, object.symbol(TLS_END));
  // 32-bit code reaches the table through a register, and 64-bit code from the instruction.
  const reached = (slot: Expression): Expression => (object.bits === 64 ? slot : fromGot(slot));
  switch (modifier.slice(1).toLowerCase()) {
    case 'plt':
      return value;
    case 'gotpcrel':
      return slotHolding(value, object);
    case 'got':
      return object.bits === 64 || /^[^,]*[([]/.test(cursor.text.slice(cursor.position))
        ? fromGot(slotHolding(value, object))
        : slotHolding(value, object);
    case 'gotoff':
    case 'pltoff':
      return fromGot(value);
    case 'tpoff':
      return object.bits === 64 ? threadOffset() : distance(object.symbol(TLS_END), value);
    case 'ntpoff':
    case 'dtpoff':
      return threadOffset();
    case 'indntpoff':
      return slotHolding(threadOffset(), object);
    case 'gottpoff':
    case 'gotntpoff':
    case 'tlsgd':
      return reached(slotHolding(threadOffset(), object));
    case 'tlsld':
    case 'tlsldm':
      return reached(slotHolding(0n, object));
    default:
      throw cursor.error(`${quote(modifier)} is not a known modifier of an address`, start);
  }
}
