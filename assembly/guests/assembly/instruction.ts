import { WINDOW } from '../../layout';
import {
  EXTENSION_PREFIX,
  Kind,
  MAX_OPERANDS,
  Operation,
  POINTER_HAS_CONSTANT,
  POINTER_HAS_INDEX,
  POINTER_SUBTRACTS_INDEX,
  findForm,
  isDestination,
  kindOf,
  operationOf,
} from './opcodes';
import { memorySize } from './settings';
import { Fault, REGISTER_COUNT, Register } from './state';

export class Operand {
  kind: Kind = Kind.None;
  /** Of a pointer, its base. */
  register: Register = Register.rpo;
  /** A literal, an address, or a pointer's constant. */
  number: u64 = 0;
  /** The bytes that a read of it takes from memory. */
  size: u32 = 8;
  hasIndex: bool = false;
  index: Register = Register.rpo;
  indexShift: u32 = 0;
  subtractsIndex: bool = false;
}

export class Instruction {
  operation: Operation = Operation.HLT;
  readonly first: Operand = new Operand();
  readonly second: Operand = new Operand();
  readonly third: Operand = new Operand();
  operandCount: u32 = 0;
  /** What rpo reads as. */
  afterOpcode: u32 = 0;
  /** Just past the bytes that were read. */
  end: u32 = 0;
  /** The Fault that the bytes cause whenever they run, or 0. */
  fault: u32 = 0;

  operand(index: u32): Operand {
    return index == 0 ? this.first : index == 1 ? this.second : this.third;
  }

  decode(address: u32): void {
    this.end = address;
    this.fault = this.operandCount = 0;
    let opcode = u32(this.take<u8>());
    if (opcode == EXTENSION_PREFIX) opcode = u32(bswap<u16>(this.take<u16>()));
    this.afterOpcode = this.end;
    const form = findForm(opcode);
    if (form < 0) return this.fail(Fault.UnknownOpcode);

    this.operation = operationOf(form);
    for (let index: u32 = 0; index < MAX_OPERANDS; index++) {
      const operand = this.operand(index);
      this.decodeOperand(operand, kindOf(form, index));
      if (operand.kind != Kind.None) this.operandCount++;
      const isRpo = operand.kind == Kind.Register && operand.register == Register.rpo;
      if (isRpo && isDestination(this.operation, index)) this.fail(Fault.WriteToRpo);
    }
  }

  private decodeOperand(operand: Operand, kind: Kind): void {
    operand.kind = kind;
    operand.size = 8;
    if (kind == Kind.Register) {
      operand.register = this.take<u8>();
      if (u32(operand.register) >= REGISTER_COUNT) this.fail(Fault.UnknownRegister);
    } else if (kind == Kind.Pointer) {
      this.decodePointer(operand);
    } else if (kind != Kind.None) {
      operand.number = this.take<u64>();
    }
  }

  private decodePointer(operand: Operand): void {
    const first = u32(this.take<u8>());
    operand.register = first & 15;
    operand.size = 8 >> ((first >> 4) & 3);
    operand.number = (first & POINTER_HAS_CONSTANT) != 0 ? this.take<u64>() : 0;
    operand.hasIndex = (first & POINTER_HAS_INDEX) != 0;
    if (!operand.hasIndex) return;
    const last = u32(this.take<u8>());
    operand.index = last & 15;
    operand.indexShift = (last >> 4) & 7;
    operand.subtractsIndex = (last & POINTER_SUBTRACTS_INDEX) != 0;
  }

  private take<T>(): T {
    if (u64(this.end) + sizeof<T>() > u64(memorySize())) {
      this.fail(Fault.Fetch);
      return <T>0;
    }
    const value = load<T>(this.end, WINDOW);
    this.end += sizeof<T>();
    return value;
  }

  private fail(fault: Fault): void {
    if (this.fault == 0) this.fault = fault;
  }
}
