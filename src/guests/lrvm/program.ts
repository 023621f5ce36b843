import { WORD } from '../../../assembly/guests/lrvm/architecture.js';
import { formatListing } from '../../asm/listing.js';
import { sectionImage } from '../../asm/section-image.js';
import { decodeSources } from '../../asm/source-text.js';
import { RejectedError, hex32 } from '../../machine/errors.js';
import type { BuildContext, Program, ProgramFile, System } from '../../machine/guest.js';
import type { Processor } from '../../machine/processor.js';
import type { Environment } from '../../os/environment.js';
import { SECTION, assembleLasm, type LasmProgram } from './assembler/index.js';
import { WINDOW_SIZE } from './board/address-map.js';
import { describeBoard, type Description } from './board/description.js';
import { Motherboard } from './board/motherboard.js';
import { disassembleImage, disassembleLrvm, wordAt } from './disassembler.js';
import type { LrvmOptions } from './options.js';
import { LrvmSystem } from './system.js';

export function buildLrvm(files: ProgramFile[], options: LrvmOptions, context: BuildContext): Program {
  const board = describeBoard(options.board);
  const [{ contents, isImage }] = files;
  if (isImage && files.length > 1) throw new RejectedError('too-many-files', 'an image runs alone');
  const code = isImage ? (contents as Uint8Array) : assembleLasm(decodeSources(files), context);
  return new LrvmProgram(code, board, options.vectorAtZero);
}

class LrvmProgram implements Program {
  readonly windowSize = WINDOW_SIZE;
  readonly assembled?: LasmProgram;
  private bytes?: Uint8Array;

  constructor(
    code: LasmProgram | Uint8Array,
    private readonly board: readonly Description[],
    private readonly vectorAtZero: boolean,
  ) {
    if (code instanceof Uint8Array) this.bytes = code;
    else this.assembled = code;
  }

  image(): Uint8Array {
    return (this.bytes ??= sectionImage(this.assembled!, SECTION, 0) ?? new Uint8Array(0));
  }

  identity(): Uint8Array[] {
    return [this.image()];
  }

  listing(): Iterable<string> {
    const { assembled } = this;
    if (!assembled) return this.disassembly();
    return formatListing(assembled, ({ address, bytes }, offset, labelAt) => {
      if (!assembled.instructionAddresses.has(address + offset)) return undefined;
      const word = wordAt(bytes, offset);
      return { length: WORD, code: hex32(word).slice(2), text: disassembleLrvm(word, labelAt) };
    });
  }

  disassembly(): Iterable<string> {
    return disassembleImage(this.image());
  }

  start(processor: Processor, environment: Environment): System {
    const board = new Motherboard(this.board, this.image(), processor, environment);
    return new LrvmSystem(processor, board, this, this.vectorAtZero);
  }
}
