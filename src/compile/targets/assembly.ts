import { Operation } from '../../../assembly/guests/assembly/opcodes.js';
import { COLOUR_CODES } from '../../guests/assembly/machine/console.js';
import { MAX_BLOCKS } from '../../guests/assembly/machine/heap.js';
import type { AssemblySystem } from '../../guests/assembly/machine/system.js';
import { USUAL_TERMINAL_SIZE } from '../../os/terminal.js';
import type { Target } from '../target.js';

/** A start and an end. */
const HEAP_RECORD_SIZE = 8;

export function assemblyTarget(system: AssemblySystem): Target {
  const { executable, options, debug } = system.loaded;
  const labels = new Set(debug.symbols.map(({ address }) => address));
  const operations = Object.values(Operation).filter((value) => typeof value === 'number');
  return {
    runtime: 'assembly',
    hints: {
      // Every small number is an address too, so only those of labels count.
      mayBeCode: (address) => labels.has(address),
      mayHoldPointer: () => true,
      pointerSize: 8,
      bigEndian: false,
      storesBesideCode: true,
    },
    constants: () => ({
      PROGRAM_END: executable.bytes.length,
      BLOCKS: new Uint8Array(Math.min(MAX_BLOCKS, options.memorySize) * HEAP_RECORD_SIZE),
      HAS_SEED: options.seed !== undefined,
      MNEMONICS: Array.from({ length: Math.max(...operations) + 1 }, (_, operation) => Operation[operation] ?? ''),
      COLOUR_CODES,
      COLUMNS: USUAL_TERMINAL_SIZE.columns,
      ROWS: USUAL_TERMINAL_SIZE.rows,
    }),
  };
}
