import { Type } from '../../../assembly/ir/ops.js';
import { ENTRY_BITS, ENTRY_SIZE, ENTRY_TABLE, ENTRY_TAG_HIGH, HASH_MULTIPLIER } from '../../../assembly/layout.js';
import type { Expression, Locals, Wasm } from './wasm.js';

/** Statements that look for the region that starts at `key`, and run `use` with its slot if the entry table has it. */
export function withEntry(
  wasm: Wasm,
  locals: Locals,
  key: Expression,
  use: (slot: Expression) => Expression,
): Expression[] {
  const { i32, i64 } = wasm;
  const entry = locals.named('entry', Type.I32);
  const hash = i32.shr_u(i32.mul(i32.wrap(key), i32.const(HASH_MULTIPLIER | 0)), i32.const(32 - ENTRY_BITS));
  const tag = i64.or(key, i64.const(BigInt(ENTRY_TAG_HIGH) << 32n));
  return [
    entry.set(i32.mul(hash, i32.const(ENTRY_SIZE))),
    wasm.module.if(
      i64.eq(wasm.load(Type.I64, ENTRY_TABLE, entry.get()), tag),
      use(wasm.load(Type.I32, ENTRY_TABLE + 8, entry.get())),
    ),
  ];
}
