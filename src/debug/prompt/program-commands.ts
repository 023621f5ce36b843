import { counted } from '../../asm/wording.js';
import { textOfScreen } from '../../os/text-screen.js';
import { mistake } from '../mistake.js';
import { formatAddress } from '../numbers.js';
import { countOf, type Command } from './command.js';
import type { Shell } from './shell.js';
import { describePlace, listInstructions, marksOf, sourceLine } from './text.js';

const LISTED_LINES = 11;
const MAX_SYMBOLS_SHOWN = 1000;

/** The first line to list. */
function startOfListing({ session, listed }: Shell, place: string): { file: string; line: number } {
  if (!place && listed) return listed;
  if (!session.map.hasSource) throw mistake("the program has no source; 'disassemble' shows its instructions");
  const [, file, line] = /^(?:(.+):)?(\d+)$/.exec(place) ?? [];
  const middle = line
    ? { file: session.map.fileNamed(file ?? session.map.files[0]), line: Number(line) }
    : (place ? session.placeOf(session.addressesOf(place)[0]) : session.stop.place).source;
  if (!middle) throw mistake("no source line is there; 'disassemble' shows the instructions");
  return { file: middle.file, line: Math.max(1, middle.line - (LISTED_LINES >> 1)) };
}

function list(shell: Shell, place: string): void {
  const { session } = shell;
  const { file, line: first } = startOfListing(shell, place);
  const lines = shell.host.readSource(file).replace(/\n$/, '').split('\n');
  if (first > lines.length) throw mistake(`${file} has only ${counted(lines.length, 'line')}`);
  const marked = session.breakpoints.flatMap(({ places }) => places);
  lines.slice(first - 1, first - 1 + LISTED_LINES).forEach((text, index) => {
    const line = first + index;
    const isHere = ({ source }: (typeof marked)[number]): boolean => source?.file === file && source.line === line;
    shell.print(sourceLine({ line, text: text.trimEnd() }, marksOf(isHere(session.stop.place), marked.some(isHere))));
  });
  shell.listed = { file, line: first + LISTED_LINES };
}

export const PROGRAM_COMMANDS: Command[] = [
  {
    names: ['backtrace', 'bt', 'where'],
    parameters: '[N]',
    summary: 'show the calls that led here',
    run(shell, count) {
      const most = countOf(count, 30);
      const places = shell.session.callTrace(most + 1);
      shell.printAll(
        places.slice(0, most).map((place, depth) => `#${String(depth).padEnd(2)} ${describePlace(place)}`),
      );
      if (places.length > most) shell.print(`There are more: 'backtrace ${10 * most}' shows them.`);
    },
  },
  { names: ['list', 'l'], parameters: '[PLACE]', summary: 'show the source', repeats: true, run: list },
  {
    names: ['disassemble'],
    parameters: '[PLACE][, N]',
    summary: 'show instructions beside their source',
    run(shell, text) {
      const { session } = shell;
      const [place, count = ''] = text.split(',').map((part) => part.trim());
      const range = place ? { address: session.addressesOf(place)[0] } : { before: 4 };
      const instructions = session.disassemble({ ...range, count: countOf(count, 12) });
      if (instructions.length === 0)
        throw mistake(`no memory is at ${formatAddress(range.address ?? session.stop.place.address)}`);
      shell.printAll(listInstructions(instructions));
    },
  },
  {
    names: ['symbols'],
    parameters: '[TEXT]',
    summary: 'list the labels, or those that contain TEXT',
    run(shell, text) {
      const symbols = shell.session.symbols().filter(({ name }) => name.includes(text));
      shell.printAll(
        symbols
          .slice(0, MAX_SYMBOLS_SHOWN)
          .map(({ address, name }) => `${formatAddress(address).padStart(10)}  ${name}`),
      );
      if (symbols.length > MAX_SYMBOLS_SHOWN) shell.print(`and ${symbols.length - MAX_SYMBOLS_SHOWN} more`);
      if (symbols.length === 0)
        shell.print(
          shell.session.map.hasSource ? 'There are none.' : "An executable's symbols can be used, but are not listed.",
        );
    },
  },
  {
    names: ['screen'],
    summary: "show the PC's text screen",
    run(shell) {
      const { screen } = shell.session.machine.system;
      if (!screen) throw mistake('this machine has no screen');
      shell.printAll(textOfScreen(screen).trimEnd().split('\n'));
    },
  },
];
