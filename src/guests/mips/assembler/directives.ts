import { SourceError } from '../../../asm/diagnostics.js';
import type { Origin } from '../../../asm/origin.js';
import type { Token } from '../../../asm/tokens.js';
import type { Assembly } from './assembly.js';
import { DATA_DIRECTIVES, readCount, type Directive } from './data-directives.js';
import { paddingTo } from './layout.js';
import { symbolName } from './macro.js';

/** SPIM puts objects of up to this many bytes near `$gp`. */
const MAX_SMALL_OBJECT = 8;
/** The largest section holds 2^28 bytes of code. */
const MAX_ALIGNMENT_POWER = 28;

/** What compilers write for debuggers, optimisers and linkers. None of it changes a program here. */
export const IGNORED_DIRECTIVES: ReadonlySet<string> = new Set(
  (
    '.set .ent .end .frame .mask .fmask .file .loc .aent .alias .asm0 .bgnb .endb .endr .livereg .noalias .option ' +
    '.verstamp .vreg .type .size .ident .module .nan .previous .gnu_attribute'
  ).split(' '),
);

export function defineLabel({ symbols, layout }: Assembly, name: Token, origin: Origin): void {
  const label = symbols.get(symbolName(name));
  symbols.defineLabel(label, layout.current.address, origin, name.index);
  layout.addLabel(label);
}

function enter(name: 'text' | 'data' | 'kernelText' | 'kernelData'): Directive {
  return ({ layout, parser, diagnostics }, reader, origin) => {
    // Entered first, so that a bad address does not leave the lines after it in the wrong section.
    layout.enter(layout[name]);
    if (reader.atEnd) return;
    const { index } = reader.peek();
    layout.enterAt(layout[name].kind.code, parser.constant(reader) >>> 0, index);
    if (layout.current === layout.devices) {
      diagnostics.warn('labels here name device registers; values given for them are ignored', origin, index);
    }
  };
}

const section: Directive = ({ layout }, reader) => {
  const { text } = reader.expect('name', 'the name of a section');
  if (text.startsWith('.text')) layout.enter(layout.text);
  else if (/^\.(s?data|ro?data|s?bss)/.test(text)) layout.enter(layout.data);
  reader.position = reader.tokens.length;
};

const align: Directive = (assembly, reader, origin) => {
  const { layout } = assembly;
  const { index } = reader.peek();
  const power = readCount(assembly, reader, 'a power of two');
  if (power > MAX_ALIGNMENT_POWER) {
    throw new SourceError(
      `.align n aligns to 2^n bytes: expected 0 to ${MAX_ALIGNMENT_POWER}, but found ${power}`,
      index,
    );
  }
  if (power === 0) layout.aligning = false;
  if (!layout.current.kind.code) return layout.align(2 ** power);
  // Control may run through the padding, so it is made of no-ops.
  layout.align(4);
  const padding = paddingTo(layout.current.address, 2 ** power);
  if (padding === 0) return;
  layout.current.claim(padding, origin);
  layout.moveLabels();
};

const space: Directive = (assembly, reader) => {
  assembly.layout.settleLabels();
  assembly.layout.current.skip(readCount(assembly, reader, 'a size'));
};

const global: Directive = ({ symbols }, reader) => {
  do {
    const name = reader.expect('name', 'a label');
    symbols.makeGlobal(symbols.get(symbolName(name)), name.index);
  } while (!reader.atEnd);
};

const external: Directive = (assembly, reader, origin) => {
  const { symbols, linker, settings } = assembly;
  const name = reader.expect('name', 'a label');
  const symbol = symbols.get(symbolName(name));
  symbols.makeGlobal(symbol, name.index);
  if (reader.atEnd) return;
  const size = readCount(assembly, reader, 'a size');
  linker.declareExternal(symbol, size, settings.mars || size <= MAX_SMALL_OBJECT, origin, name.index);
};

/** `.comm` is shared by every file that declares it, and `.lcomm` is a file's own. */
function common(shared: boolean): Directive {
  return (assembly, reader, origin) => {
    const { symbols, layout } = assembly;
    const name = reader.expect('name', 'a label');
    const size = readCount(assembly, reader, 'a size');
    const alignment = reader.atEnd ? 1 : Math.max(1, readCount(assembly, reader, 'an alignment'));
    const symbol = symbols.get(symbolName(name));
    if (shared && symbols.hasGlobal(symbol.name)) return;
    let address = !shared && size <= MAX_SMALL_OBJECT && alignment === 1 ? layout.reserveSmall(size) : undefined;
    if (address === undefined) {
      layout.data.skip(paddingTo(layout.data.address, alignment));
      address = layout.reserveData(size);
    }
    symbols.defineLabel(symbol, address, origin, name.index);
    if (shared) symbols.makeGlobal(symbol, name.index);
  };
}

const stop: Directive = () => {
  throw new SourceError('the source asks for an error here');
};

export const DIRECTIVES: ReadonlyMap<string, Directive> = new Map([
  ...DATA_DIRECTIVES,
  ['.text', enter('text')],
  ['.data', enter('data')],
  ['.ktext', enter('kernelText')],
  ['.kdata', enter('kernelData')],
  ['.rdata', enter('data')],
  ['.sdata', enter('data')],
  ['.bss', enter('data')],
  ['.section', section],
  ['.align', align],
  ['.space', space],
  ['.globl', global],
  ['.global', global],
  ['.extern', external],
  ['.comm', common(true)],
  ['.lcomm', common(false)],
  ['.lab', (assembly, reader, origin) => defineLabel(assembly, reader.expect('name', 'a label'), origin)],
  ['.err', stop],
]);
