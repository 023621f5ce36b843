import { MipsTrap } from '../../../assembly/guests/mips/state.js';
import { quote } from '../../asm/excerpt.js';
import { WORD } from '../../guests/mips/cpu.js';
import { DIVISION_CODE, OVERFLOW_CODE } from '../../guests/mips/instruction-word.js';
import { Exception, SPIM } from '../../guests/mips/simulator/coprocessor0.js';
import { loadDefaultHandler } from '../../guests/mips/simulator/default-handler.js';
import { EXCEPTIONS } from '../../guests/mips/simulator/exceptions.js';
import { DATA, EXCEPTION_VECTOR, KERNEL_DATA, KERNEL_TEXT, TEXT } from '../../guests/mips/simulator/memory-map.js';
import { endOf, isText } from '../../guests/mips/simulator/memory-map.js';
import { hasDefaultHandler } from '../../guests/mips/simulator/start-up.js';
import type { SimulatorSystem } from '../../guests/mips/simulator/system.js';
import { notCompilable, type Target } from '../target.js';

export function spimTarget(system: SimulatorSystem): Target {
  const { cpu, options, program } = system;
  const { map } = system.calls;
  if (options.dialect === 'mars') throw notCompilable('a program for MARS');
  if (options.mappedIo) throw notCompilable('a program with the option mappedIo');
  const { hasOwnHandler } = system.exceptions;
  if (!hasOwnHandler && hasDefaultHandler(options)) loadDefaultHandler(cpu);

  const code = program.segments.filter(isText);
  const isInCode = (address: number): boolean => code.some((text) => address >= text.address && address < endOf(text));
  const labels = new Set(program.symbols.map(({ address }) => address).filter(isInCode));
  return {
    runtime: 'spim',
    hints: {
      mayBeCode: (address) => labels.has(address),
      mayHoldPointer: (address) => address % WORD === 0,
      pointerSize: WORD,
      bigEndian: program.bigEndian,
    },
    constants: () => ({
      ...{ TEXT, DATA, KERNEL_TEXT, KERNEL_DATA, EXCEPTION_VECTOR, DIVISION_CODE, OVERFLOW_CODE },
      TEXT_END: system.textEnd,
      FIRST_BREAK: map.dataEnd,
      BREAK_LIMIT: map.dataLimit,
      STACK_START: KERNEL_TEXT - map.stackSize,
      HAS_OWN_HANDLER: hasOwnHandler,
      HAS_DEFAULT_HANDLER: hasDefaultHandler(options),
      EXCEPTIONS: Array.from({ length: MipsTrap.BrokenLink }, (_, trap) => EXCEPTIONS[trap] ?? 0),
      INSTRUCTION_BUS: Exception.InstructionBus,
      DATA_BUS: Exception.DataBus,
      LOAD_ADDRESS: Exception.LoadAddress,
      STORE_ADDRESS: Exception.StoreAddress,
      UNDEFINED_LABELS: [...program.undefinedLabels].flatMap(([address, label]) => [address, quote(label)]),
      FIRST_STATUS: SPIM.status,
      STATUS_WRITABLE: SPIM.statusWritable,
      STATUS_FIXED: SPIM.statusFixed,
      CAUSE_WRITABLE: SPIM.causeWritable,
    }),
  };
}
