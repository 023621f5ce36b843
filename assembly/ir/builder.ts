import { isCodeHooked, rangeCount } from '../engine/hooked-ranges';
import {
  BUDGET,
  BUILDER_SPACE,
  Hooked,
  INSTRUCTION_RECORD_SIZE,
  PAGE_SHIFT,
  PAGE_SIZE,
  Page,
  SPAN_SIZE,
  TEMPORARIES,
  TEMPORARY_SIZE,
  Trap,
  VARIABLES_END,
  WINDOW,
} from '../layout';
import { pageFlags } from '../memory/page-map';
import { constant, vectorConstant } from './constants';
import { InstructionRecord, Key, MicroOp, Span, Value } from './micro-op';
import { FALLBACK_SKIP_SHIFT, FALLBACK_WIDTH_BITS, KNOWN_READABLE, OP_SIZE, Op, translation } from './ops';

/** Longer blocks save nothing that can be measured, and make a run to an exact limit slower. */
export const MAX_BLOCK_INSTRUCTIONS: u32 = 128;
/** A block ends once it has this many ops. The last instruction may add as many again. */
const BLOCK_OPS_TARGET: u32 = 512;
const MAX_BLOCK_OPS: u32 = 2 * BLOCK_OPS_TARGET;
const RECORDS: u32 = BUILDER_SPACE + MAX_BLOCK_OPS * OP_SIZE;
const SPANS: u32 = RECORDS + MAX_BLOCK_INSTRUCTIONS * INSTRUCTION_RECORD_SIZE;
/** Enough for code on two pages, and a walk of five levels for each. */
const MAX_SPANS: u32 = 16;

/**
 * Collects one block. A front end calls `begin` for each instruction, and then emits its ops.
 * A register's Value is its address, so it reads whatever the register holds when the op runs: `copy32` keeps an old value.
 */
export class Builder {
  /** Of the next instruction to begin. A front end sets `context` for the next while it lowers this one. */
  pc: u32 = 0;
  context: u32 = 0;
  /** Physical less virtual address of the code. A guest with paging sets it, and ends the block where its page does. */
  codeOffset: u32 = 0;

  start: u32 = 0;
  opCount: u32 = 0;
  instructionCount: u32 = 0;
  spanCount: u32 = 0;
  ended: bool = false;
  /** Cleared if the ops depend on more than memory holds. Each instruction is then decoded anew whenever it runs. */
  mayBeKept: bool = true;
  /** Set if `loadReadable` had to test the page after all. */
  checksLoads: bool = false;
  private maxInstructions: u32 = 0;
  /** A long instruction may set this back, to reuse the temporaries that it has done with. */
  nextTemporary: Value = 0;

  reset(key: Key, maxInstructions: u32): void {
    this.start = this.pc = u32(key);
    this.context = u32(key >> 32);
    this.opCount = this.instructionCount = this.spanCount = this.codeOffset = 0;
    this.ended = this.checksLoads = false;
    this.mayBeKept = true;
    this.maxInstructions = maxInstructions;
  }

  op(index: u32): MicroOp {
    return changetype<MicroOp>(BUILDER_SPACE + index * OP_SIZE);
  }

  instruction(index: u32): InstructionRecord {
    return changetype<InstructionRecord>(RECORDS + index * INSTRUCTION_RECORD_SIZE);
  }

  span(index: u32): Span {
    return changetype<Span>(SPANS + index * SPAN_SIZE);
  }

  /** The block is dropped when these physical bytes are written. `begin` does this for an instruction's own. */
  dependOn(address: u32, length: u32): void {
    const inPage = min(length, PAGE_SIZE - (address & (PAGE_SIZE - 1)));
    const last = this.span(this.spanCount - 1);
    if ((pageFlags(address) & Page.Mapped) == 0) {
      this.mayBeKept = false;
    } else if (this.spanCount > 0 && last.address + last.length == address && (address & (PAGE_SIZE - 1)) != 0) {
      last.length += inPage;
    } else if (this.spanCount < MAX_SPANS) {
      const span = this.span(this.spanCount++);
      span.address = address;
      span.length = inPage;
    } else {
      this.mayBeKept = false;
    }
    if (inPage < length) this.dependOn(address + inPage, length - inPage);
  }

  /** Ending at a page's end keeps a block within two pages, whatever its last instruction straddles. */
  get isFull(): bool {
    const leftPage = this.pc >> PAGE_SHIFT != this.start >> PAGE_SHIFT;
    return leftPage || !this.hasRoom || this.opCount >= BLOCK_OPS_TARGET;
  }

  private get hasRoom(): bool {
    return this.instructionCount == 0 || (this.instructionCount < this.maxInstructions && !isCodeHooked(this.pc));
  }

  private canFetch(length: u32): bool {
    const address = this.pc + this.codeOffset;
    return (pageFlags(address) & pageFlags(address + length - 1) & Page.Execute) != 0;
  }

  /** Code at the next instruction, as little-endian memory has it. Only for bytes that `fetch` or `canFuse` allowed. */
  peek<T>(offset: u32 = 0): T {
    return load<T>(this.pc + this.codeOffset + offset, WINDOW);
  }

  /** Whether the next `length` bytes can be read. If not, the block is ended so that the guest will trap there. */
  fetch(length: u32): bool {
    if (this.canFetch(length)) return true;
    this.refuseFetch(Trap.RefusedFetch);
    return false;
  }

  /** Ends the block with a trap at the next instruction, for a reason that is not in the code's bytes. */
  refuseFetch(kind: u32): void {
    if (this.instructionCount > 0) {
      this.jump(this.pc);
      return;
    }
    this.begin(0);
    this.trap(kind);
    this.mayBeKept = false;
  }

  begin(length: u32): void {
    this.nextTemporary = TEMPORARIES;
    this.record(length, false);
  }

  canFuse(length: u32): bool {
    return this.hasRoom && this.canFetch(length);
  }

  /**
   * Begins an instruction that shares the previous one's temporaries, and may carry its last ops. If it traps, the
   * engine runs both again one at a time, so running the previous one's first ops twice must do no harm.
   */
  beginFused(length: u32): void {
    this.record(length, true);
  }

  private record(length: u32, fused: bool): void {
    const record = this.instruction(this.instructionCount++);
    record.offset = u16(this.pc - this.start);
    record.context = u16(this.context);
    record.firstOp = u16(this.opCount);
    record.fused = fused;
    if (length > 0) this.dependOn(this.pc + this.codeOffset, length);
    this.pc += length;
  }

  emit(op: Op, flags: u32, d: Value, a: u32, b: u32 = 0, c: u32 = 0): void {
    assert(this.opCount < MAX_BLOCK_OPS);
    const entry = this.op(this.opCount++);
    entry.op = u8(op);
    entry.flags = u8(flags);
    entry.d = u16(d);
    entry.a = a;
    entry.b = b;
    entry.c = c;
  }

  /** Any op that has a result, into a new temporary. */
  compute(op: Op, a: Value, b: Value = 0, c: u32 = 0, flags: u32 = 0): Value {
    const result = this.nextTemporary;
    assert(result < VARIABLES_END);
    this.nextTemporary += TEMPORARY_SIZE;
    this.emit(op, flags, result, a, b, c);
    return result;
  }

  const32(value: u32): Value {
    return constant(u64(value));
  }

  const64(value: u64): Value {
    return constant(value);
  }

  const128(low: u64, high: u64): Value {
    return vectorConstant(low, high);
  }

  set32(register: Value, value: Value): void {
    this.emit(Op.Move32, 0, register, value);
  }

  set64(register: Value, value: Value): void {
    this.emit(Op.Move64, 0, register, value);
  }

  set128(register: Value, value: Value): void {
    this.emit(Op.Move128, 0, register, value);
  }

  copy32(value: Value): Value {
    return this.compute(Op.Move32, value);
  }

  /** A 32-bit op whose second operand is a number. */
  withImmediate(op: Op, a: Value, immediate: u32): Value {
    return this.compute(op, a, this.const32(immediate));
  }

  select32(condition: Value, ifSet: Value, ifClear: Value): Value {
    return this.compute(Op.Select32, condition, ifSet, ifClear);
  }

  /** `alignment` is in bytes; 1 allows any address. */
  load(op: Op, base: Value, offset: i32, alignment: u32): Value {
    return this.compute(op, base, 0, offset, alignment - 1);
  }

  /** At any alignment, from an address that the front end has shown to be readable. Translated code tests no page. */
  loadReadable(op: Op, base: Value, offset: i32): Value {
    this.checksLoads = rangeCount(Hooked.Read) != 0;
    return this.compute(op, base, this.checksLoads ? 0 : KNOWN_READABLE, offset);
  }

  store(op: Op, base: Value, offset: i32, alignment: u32, value: Value): void {
    this.emit(op, alignment - 1, 0, base, value, offset);
  }

  helper(id: u32, a: Value, b: Value): Value {
    return this.compute(Op.Helper, a, b, 0, id);
  }

  pureHelper(id: u32, a: Value, b: Value): Value {
    return this.compute(Op.PureHelper, a, b, 0, id);
  }

  /** `operand` has 64 bits. */
  fallbackIf(condition: Value, id: u32, operand: Value): void {
    this.emit(Op.FallbackIf, id, 0, condition, operand);
  }

  /** As `fallbackIf`, for a helper that always returns a trap. Any number of ops may then follow. */
  trapByHelperIf(condition: Value, id: u32, operand: Value): void {
    this.emit(Op.FallbackIf, id, 1 << FALLBACK_SKIP_SHIFT, condition, operand);
  }

  /** `op` is FallbackIfWideU or FallbackIfWideS. */
  fallbackIfWide(op: Op, a: Value, aBits: u32, b: Value, bBits: u32, id: u32, operand: Value): void {
    this.emit(op, id, aBits | (bBits << FALLBACK_WIDTH_BITS), a, b, operand);
  }

  /** `kind` is below TLB_KINDS. The access that follows must not straddle the guest's pages. */
  translate(address: Value, kind: u32, pageShift: u32): Value {
    return this.compute(Op.Translate, address, this.const32(0), translation(pageShift, 1, false), kind);
  }

  /** Gives the current instruction back to the budget if `skipped` is 1, and not 0. Its other ops must then change nothing. */
  uncount(skipped: Value): void {
    this.emit(Op.Add32, 0, BUDGET, BUDGET, skipped);
  }

  trapIf(condition: Value, kind: u32): void {
    this.emit(Op.TrapIf, kind, 0, condition);
  }

  trap(kind: u32): void {
    this.end(Op.Trap, kind, 0, 0);
  }

  // The ops below end the block, and go on in the current `context`.

  /** One side of a branch may leave the block's last instructions `unrun`, if the sides have different targets. */
  jump(target: u32, unrun: u32 = 0): void {
    this.end(Op.Jump, unrun, target, this.context);
  }

  branch(op: Op, a: Value, b: Value, ifTaken: u32, otherwise: u32): void {
    this.emit(op, 0, 0, a, b);
    this.jump(ifTaken);
    this.jump(otherwise);
  }

  call(target: u32, returnAddress: u32): void {
    this.end(Op.Call, 0, target, this.context);
    this.jump(returnAddress);
  }

  jumpIndirect(target: Value): void {
    this.end(Op.JumpIndirect, 0, target, this.const32(this.context));
  }

  callIndirect(target: Value, returnAddress: u32): void {
    this.end(Op.CallIndirect, 0, target, this.const32(this.context));
    this.jump(returnAddress);
  }

  returnTo(target: Value): void {
    this.end(Op.Return, 0, target, this.const32(this.context));
  }

  service(kind: u32, next: Value): void {
    this.end(Op.Service, kind, next, this.const32(this.context));
  }

  private end(op: Op, flags: u32, a: u32, b: u32): void {
    this.emit(op, flags, 0, a, b);
    this.ended = true;
  }
}
