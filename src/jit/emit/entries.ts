import { Type } from '../../../assembly/ir/ops.js';
import { ENTRY_BITS, ENTRY_SIZE, ENTRY_TABLE, ENTRY_TAG_HIGH, HASH_MULTIPLIER } from '../../../assembly/layout.js';
import type { Expression, Locals, Wasm } from './wasm.js';

function placeOf({ i32 }: Wasm, key: Expression): Expression {
  const hash = i32.shr_u(i32.mul(i32.wrap(key), i32.const(HASH_MULTIPLIER | 0)), i32.const(32 - ENTRY_BITS));
  return i32.mul(hash, i32.const(ENTRY_SIZE));
}

/** Whether the entry table has the region that starts at `key`. */
export function hasEntry(wasm: Wasm, key: Expression, place = placeOf(wasm, key)): Expression {
  const { i64 } = wasm;
  return i64.eq(wasm.load(Type.I64, ENTRY_TABLE, place), i64.or(key, i64.const(BigInt(ENTRY_TAG_HIGH) << 32n)));
}

/** Statements that run `use` with the slot of the region that starts at `key`, if the entry table has it. */
export function withEntry(
  wasm: Wasm,
  locals: Locals,
  key: Expression,
  use: (slot: Expression) => Expression,
): Expression[] {
  const entry = locals.named('entry', Type.I32);
  const slot = wasm.load(Type.I32, ENTRY_TABLE + 8, entry.get());
  return [entry.set(placeOf(wasm, key)), wasm.module.if(hasEntry(wasm, key, entry.get()), use(slot))];
}
