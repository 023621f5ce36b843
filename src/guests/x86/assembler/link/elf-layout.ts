// Gives sections the addresses that GNU ld gives them in a static program.
import { PAGE_SIZE } from '../../../../machine/guest-memory.js';
import { alignUp } from '../../../../os/alignment.js';
import { SegmentFlag } from '../../../../os/elf/elf.js';
import { belongsTo, type Section } from '../core/section.js';
import { GOT } from '../core/symbols.js';
import { mergeSections, type OutputSection } from './output-section.js';

export interface LoadSegment {
  flags: number;
  sections: OutputSection[];
}

export interface ElfLayout {
  sections: OutputSection[];
  segments: LoadSegment[];
  /** What the linker defines for a program that does not. */
  symbols: Map<string, number>;
}

/** Each takes in the sections whose names start with its own, and comes before the other sections of its kind. */
const FAMILIES = ['.text', '.rodata', '.tdata', '.tbss', '.init_array', '.fini_array', '.got', '.data', '.bss'];

/** ld puts these first in `.text`, in this order. */
const EARLY_TEXT = ['.text.unlikely', '.text.exit', '.text.startup', '.text.hot'];

/** A boot loader looks for its header at the start of the file. */
const BOOT_HEADER = /^\.?(?:multiboot|mboot|__mbheader|boot$)/i;

/** A thread's copy of the thread-local data is aligned to this, at both ends. */
const TLS_ALIGNMENT = 64;

export function layOutElf(parts: Section[], textAddress: number, wordSize: number, isKernel: boolean): ElfLayout {
  const ordered = parts.toSorted((a, b) => priorityOf(a.name) - priorityOf(b.name));
  const rank = ({ name, executable, writable, nobits }: OutputSection): number => {
    if (isKernel && BOOT_HEADER.test(name)) return -1;
    const kind = name === '.text' ? 0 : name === '.tbss' ? 3 : nobits ? 4 : writable ? 3 : executable ? 1 : 2;
    return 100 * kind + (FAMILIES.includes(name) ? FAMILIES.indexOf(name) : FAMILIES.length);
  };
  const merged = mergeSections(ordered, ({ name }) => FAMILIES.find((family) => belongsTo(name, family)) ?? name);
  const fixedAddressOf = (section: OutputSection): number | undefined => section.parts[0].fixedAddress;
  const fixed = merged.filter((section) => fixedAddressOf(section) !== undefined);
  const floating = merged.filter((section) => fixedAddressOf(section) === undefined).sort((a, b) => rank(a) - rank(b));

  const segments: LoadSegment[] = [];
  let next = textAddress;
  for (const section of fixed.sort((a, b) => fixedAddressOf(a)! - fixedAddressOf(b)!)) {
    section.placeAt(fixedAddressOf(section)!);
    if (section.size > 0) segments.push({ flags: flagsOf(section), sections: [section] });
    next = Math.max(next, alignUp(section.end, PAGE_SIZE));
  }
  let open: LoadSegment | undefined;
  let isThreadLocal = false;
  for (const section of floating) {
    if (section.size > 0 && !(open && canJoin(open, section))) {
      // Data goes on where the file left off, as with ld, so that both give a program the same addresses.
      const keepsOffset = section.writable && open !== undefined && !(open.flags & SegmentFlag.Execute);
      next = alignUp(next, PAGE_SIZE) + (keepsOffset ? next % PAGE_SIZE : 0);
      segments.push((open = { flags: flagsOf(section), sections: [] }));
    }
    const wasThreadLocal: boolean = isThreadLocal;
    isThreadLocal = section.parts[0].threadLocal;
    if (isThreadLocal !== wasThreadLocal) next = alignUp(next, TLS_ALIGNMENT);
    section.placeAt(alignUp(next, section.alignment ?? 1));
    if (section.size === 0) continue;
    if (section.name === '.bss') section.size = alignUp(section.end, wordSize) - section.address;
    open!.sections.push(section);
    next = section.end;
  }
  const sections = [...fixed, ...floating];
  return { sections, segments, symbols: boundaries(sections, textAddress, alignUp(next, wordSize)) };
}

/** Among the parts of one family. Constructors run in the order of the numbers in their sections' names. */
function priorityOf(name: string): number {
  const early = EARLY_TEXT.findIndex((family) => belongsTo(name, family));
  if (early >= 0) return early - EARLY_TEXT.length;
  const numbered = /^\.(?:init|fini)_array\.(\d{1,5})$/.exec(name);
  return numbered ? Number(numbered[1]) - 100_000 : 0;
}

function flagsOf({ executable, writable }: OutputSection): number {
  return SegmentFlag.Read | (executable ? SegmentFlag.Execute : 0) | (writable ? SegmentFlag.Write : 0);
}

function canJoin({ flags, sections }: LoadSegment, section: OutputSection): boolean {
  const isReserved = sections.at(-1)!.nobits && sections.at(-1)!.name !== '.tbss';
  return flags === flagsOf(section) && (section.nobits || !isReserved) && (section.alignment ?? 1) <= PAGE_SIZE;
}

function boundaries(sections: OutputSection[], textAddress: number, end: number): Map<string, number> {
  const symbols = new Map<string, number>();
  const define = (address: number, ...names: string[]): void => names.forEach((name) => symbols.set(name, address));
  const used = sections.filter(({ size }) => size > 0);
  const named = (wanted: string): OutputSection | undefined => used.find(({ name }) => name === wanted);

  const textEnd = used.findLast(({ executable }) => executable)?.end ?? textAddress;
  const dataEnd = used.findLast(({ nobits }) => !nobits)?.end ?? textAddress;
  define(textAddress - PAGE_SIZE, '__executable_start', '__ehdr_start');
  define(textEnd, '_etext', 'etext', '__etext');
  define(dataEnd, '_edata', 'edata');
  define(named('.bss')?.address ?? dataEnd, '__bss_start');
  define(end, '_end', 'end');
  define(named('.got')?.address ?? dataEnd, GOT);
  for (const name of ['preinit_array', 'init_array', 'fini_array']) {
    define(named(`.${name}`)?.address ?? end, `__${name}_start`);
    define(named(`.${name}`)?.end ?? end, `__${name}_end`);
  }
  const [tdata, tbss] = [named('.tdata'), named('.tbss')];
  const tlsStart = (tdata ?? tbss)?.address ?? alignUp(end, TLS_ALIGNMENT);
  define(tlsStart, '__tls_start');
  define(tdata?.end ?? tlsStart, '__tls_data_end');
  define(alignUp((tbss ?? tdata)?.end ?? tlsStart, TLS_ALIGNMENT), '__tls_end');
  for (const section of sections) {
    define(section.address, `__start_${section.name}`);
    define(section.end, `__stop_${section.name}`);
  }
  return symbols;
}
