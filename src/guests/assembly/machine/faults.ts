import { EXTENSION_PREFIX } from '../../../../assembly/guests/assembly/opcodes.js';
import { FAULT_VALUE, Fault, Register } from '../../../../assembly/guests/assembly/state.js';
import { GuestFault } from '../../../machine/errors.js';
import { toHex } from '../../../machine/integer-text.js';
import type { Cpu } from './cpu.js';

export function accessFault(cpu: Cpu, verb: string, address: bigint, what = 'a value'): GuestFault {
  const where = address < cpu.memorySize ? 'it runs past the end of memory' : 'that is outside memory';
  return new GuestFault(
    'bad-address',
    `cannot ${verb} ${what} at ${toHex(address)}: ${where}, which has ${cpu.memorySize} bytes (the option memorySize)`,
  );
}

export function stackFault(cpu: Cpu, top: bigint): GuestFault {
  if (BigInt.asIntN(64, top) < cpu.stackLimit) return stackOverflow(cpu);
  return new GuestFault(
    'stack-underflow',
    `rso would be ${toHex(top)}, past the end of memory at ${toHex(cpu.memorySize)}`,
  );
}

function stackOverflow({ stackLimit, memorySize }: Cpu): GuestFault {
  return new GuestFault(
    'stack-overflow',
    `the stack has run into the program or the heap, below ${toHex(stackLimit)}; ` +
      `memory has ${memorySize} bytes (the option memorySize)`,
  );
}

/** For a trap of the instruction at the pc. */
export function faultOf(cpu: Cpu, fault: Fault): GuestFault {
  const value = cpu.quad(FAULT_VALUE);
  switch (fault) {
    case Fault.UnknownOpcode: {
      const { memory, pc } = cpu.processor;
      const bytes = memory.peek(pc, memory.peek(pc, 1)[0] === EXTENSION_PREFIX ? 3 : 1);
      return new GuestFault('unknown-opcode', `no instruction has the opcode ${Array.from(bytes, toHex).join(' ')}`);
    }
    case Fault.UnknownRegister:
      return new GuestFault('unknown-register', "an operand's byte is not a register's number, 0 to 15");
    case Fault.WriteToRpo:
      return writeToRpo();
    case Fault.Read:
      return accessFault(cpu, 'read', value);
    case Fault.Write:
      return accessFault(cpu, 'write', value);
    case Fault.DivisionByZero:
      return new GuestFault('division-by-zero', 'division by zero');
    case Fault.DivisionOverflow:
      return new GuestFault('division-overflow', 'the quotient of -2^63 and -1 does not fit 64 bits');
    case Fault.StackOverflow:
      return stackOverflow(cpu);
    case Fault.StackUnderflow:
      return stackFault(cpu, value);
    case Fault.EmptyStack:
      return new GuestFault('stack-underflow', 'this takes more from the stack than it holds');
    default:
      return accessFault(cpu, 'fetch', cpu.get(Register.rpo), 'an instruction');
  }
}

export function writeToRpo(): GuestFault {
  return new GuestFault('write-to-rpo', 'rpo cannot be written; jump instead');
}
