import type { Expression } from '../core/index.js';
import type { Memory, Operand, Register } from '../encoder/index.js';
import type { Cursor } from './cursor.js';
import { ExpressionParser } from './expressions.js';
import { readRegister } from './registers.js';

/** Operands in AT&T syntax. */
export class AttOperands extends ExpressionParser {
  naked = false;

  operand(cursor: Cursor, isBranch: boolean): Operand {
    const { object } = this.names;
    const start = cursor.position;
    if (cursor.accept('$')) {
      const value = this.names.operandValue(this.parse(cursor));
      if (isBranch && cursor.atEnd && !cursor.text.includes(',')) {
        throw cursor.error("the target of a jump or call takes no '$'", start);
      }
      return { kind: 'immediate', value };
    }
    const isIndirect = cursor.accept('*');
    if (isIndirect && !isBranch) throw cursor.error("'*' marks the operand of an indirect jump or call", start);
    const operand = this.registerOrMemory(cursor);
    if (!isBranch || isIndirect) return operand;
    if (operand.kind === 'memory' && !operand.base && !operand.index && !operand.segment) {
      if (cursor.next === ',' || cursor.text.slice(0, start).trimEnd().endsWith(',')) {
        throw cursor.error("the segment and the offset of a far jump or call each need '$'", start);
      }
      return { kind: 'immediate', value: operand.displacement };
    }
    object.warn("an indirect jump or call should have '*' before its operand");
    return operand;
  }

  private registerOrMemory(cursor: Cursor): Register | Memory {
    const segment = this.register(cursor);
    if (segment && !(segment.bank === 'segment' && cursor.accept(':'))) return segment;
    const displacement: Expression = this.atRegisters(cursor) ? 0n : this.parse(cursor);
    const memory: Memory = {
      kind: 'memory',
      segment,
      base: undefined,
      index: undefined,
      scale: 1,
      displacement: this.names.operandValue(displacement),
    };
    if (cursor.accept('(')) this.readRegisters(cursor, memory);
    return memory;
  }

  private readRegisters(cursor: Cursor, memory: Memory): void {
    memory.base = this.register(cursor);
    if (cursor.accept(',')) {
      memory.index = this.register(cursor);
      const hasScale = memory.index ? cursor.accept(',') && cursor.next !== ')' : true;
      const start = cursor.position;
      const scale = hasScale ? Number(this.constant(cursor)) : 1;
      if (![1, 2, 4, 8].includes(scale)) throw cursor.error(`the scale must be 1, 2, 4 or 8, not ${scale}`, start);
      if (memory.index) memory.scale = scale;
      else if (scale !== 1) this.names.object.warn('this scale has no index register, and is ignored');
    } else if (!memory.base) throw cursor.expected('a register');
    cursor.expect(')');
  }

  /** Tells `(%eax)` and `(,%eax)` from an expression in parentheses. */
  private atRegisters(cursor: Cursor): boolean {
    const start = cursor.position;
    const found =
      cursor.accept('(') && (cursor.next === ',' || cursor.next === '%' || this.register(cursor) !== undefined);
    cursor.position = start;
    return found;
  }

  private register(cursor: Cursor): Register | undefined {
    return readRegister(cursor, this.names, this.naked);
  }
}
