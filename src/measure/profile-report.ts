import { printable, shorten } from '../asm/excerpt.js';
import type { ProgramSymbol } from '../asm/program.js';
import { hex32 } from '../machine/errors.js';
import type { InstructionPlace } from '../machine/guest.js';
import { partitionPoint } from '../os/partition-point.js';
import { formatColumns } from './columns.js';

const ROWS = 12;
const MAX_TEXT_SHOWN = 80;

export interface SampledPlace extends InstructionPlace {
  pc: number;
  /** That the samples taken here stand for. */
  instructions: number;
}

export interface ProfiledRun {
  places: SampledPlace[];
  instructions: number;
  isExact: boolean;
  /** The pcs that the guest's code calls. */
  callees: number[];
  symbols: ProgramSymbol[];
}

export function formatProfile(run: ProfiledRun): string {
  const { places, instructions } = run;
  const table = (title: string, nameOf: (place: SampledPlace) => string): string => {
    const totals = new Map<string, number>();
    for (const place of places) totals.set(nameOf(place), (totals.get(nameOf(place)) ?? 0) + place.instructions);
    const rows = [...totals].sort((a, b) => b[1] - a[1]).slice(0, ROWS);
    const cells = rows.map(([name, count]) => [
      `${((100 * count) / instructions).toFixed(1)}%`,
      `${count}`,
      printable(name),
    ]);
    return `${title}\n${formatColumns(cells, ['right', 'right', 'left'], '  ')}`;
  };
  const method = run.isExact ? 'all counted' : 'estimated from samples';
  return [
    `profile of ${instructions} instructions, ${method}`,
    table('functions', functionNamer(run)),
    table(places.some(({ line }) => line) ? 'source lines' : 'addresses', describePlace),
    table('instruction mix', ({ text }) => /^(?:(?:lock|rep\w*) )?\S*/.exec(text)![0]),
  ].join('\n\n');
}

function describePlace({ line, pc, text }: SampledPlace): string {
  return line
    ? `${line.file}:${line.line}  ${shorten(line.text.trim().replace(/\s+/g, ' '), MAX_TEXT_SHOWN)}`
    : `${hex32(pc)}  ${text}`;
}

/** Source has labels and no functions, so a function runs from an address that is called to the next. */
function functionNamer({ callees, symbols }: ProfiledRun): (place: SampledPlace) => string {
  const starts = callees.toSorted((a, b) => a - b);
  const labels = new Map(symbols.toReversed().map(({ address, name }) => [address, name]));
  return ({ symbol, pc, address = pc }) => {
    const start = starts.at(partitionPoint(starts, (callee) => callee <= pc) - 1);
    if (symbol !== undefined) return symbol;
    if (start === undefined || start > pc) return '(start)';
    return labels.get(start + address - pc) ?? hex32(start);
  };
}
