import { quote } from '../../asm/excerpt.js';
import { counted } from '../../asm/wording.js';
import { leftAligned } from '../../measure/columns.js';
import { addressOf } from '../expression.js';
import { mistake } from '../mistake.js';
import { formatAddress } from '../numbers.js';
import type { RegisterView } from '../views.js';
import { countOf, type Command } from './command.js';
import { examine } from './examine.js';
import type { Shell } from './shell.js';
import { formatExpression } from './values.js';

const MAX_DISPLAYS = 100;
const GROUPS = ['general', 'float', 'vector', 'system'];

const EXPRESSIONS = `An expression has C's operators, over numbers, 'c', labels, registers and memory.
[ADDRESS] is a word of memory; u8[...], i16[...] and so on to 64 bits choose a size and a sign.
FORMAT is x (hexadecimal), d (signed), u (unsigned), t (binary), c (character), f (float) or s (string).`;

function showRegisters(shell: Shell, text: string): void {
  const { session } = shell;
  const chosen = (text || 'general').split(/[\s,]+/).flatMap((word): RegisterView[] => {
    if (word === 'all' || GROUPS.includes(word))
      return session.registers().filter(({ group }) => word === 'all' || group === word);
    const name =
      session.expressions.registerNamed(word) ?? session.expressions.parse(`$${word.replace(/^[$%]/, '')}`).register;
    if (name === undefined) throw mistake(`expected registers, or one of all, ${GROUPS.join(', ')}`);
    return [session.inspector.register(name)];
  });
  if (chosen.length === 0) return shell.print('This machine has none.');
  const cells = chosen.map(({ name, hex, text: meaning, isChanged }) => [
    `${isChanged ? '*' : ' '}${name}`,
    hex,
    meaning,
  ]);
  const isNarrow = cells.length > 16 && cells.every((row) => row.join('').length < 36);
  const half = Math.ceil(cells.length / 2);
  const rows = isNarrow
    ? cells.slice(0, half).map((row, index) => [...row, ...(cells[half + index] ?? ['', '', ''])])
    : cells;
  shell.printAll(leftAligned(rows));
}

function bitsOfFloat(text: string, bits: number | undefined): bigint {
  if (bits !== 32 && bits !== 64) throw mistake('a float goes in a register or memory of 32 or 64 bits');
  const floats = (bits === 32 ? Float32Array : Float64Array).of(Number(text));
  return bits === 32 ? BigInt(new Uint32Array(floats.buffer)[0]) : new BigUint64Array(floats.buffer)[0];
}

async function assign(shell: Shell, text: string): Promise<void> {
  const { session } = shell;
  const [, left, right] = /^(?:var\s+)?(.+?)\s*(?<![=!<>])=(?!=)\s*(.+)$/s.exec(text) ?? [];
  if (left === undefined) throw mistake('expected REGISTER = VALUE, or [ADDRESS] = VALUE');
  const { register, memory, bits } = session.expressions.parse(left);
  if (!register && !memory) throw mistake(`only a register or memory can be set: did you mean [${left}]?`);
  const value = /^-?\d+\.\d+(e[-+]?\d+)?$/i.test(right) ? bitsOfFloat(right, bits) : session.evaluate(right);
  const before = session.history;
  if (register) await session.setRegister(register, value);
  else await session.writeInteger(addressOf(memory!.address), memory!.size, value);
  shell.print(formatExpression(session, left, ''));
  const { earliest, obstacle } = session.history;
  if (before.latest > before.now)
    shell.print(`That replaces the ${counted(before.latest - before.now, 'instruction')} that had followed.`);
  if (obstacle && earliest > before.earliest) shell.print(`The history now starts here: ${obstacle}.`);
}

export const DATA_COMMANDS: Command[] = [
  {
    names: ['print', 'p'],
    parameters: '[/FORMAT] EXPRESSION',
    summary: 'show a value: print [total] + 1',
    details: EXPRESSIONS,
    run: (shell, text, format) => shell.print(formatExpression(shell.session, text, format)),
  },
  {
    names: ['x'],
    parameters: '[/COUNT FORMAT SIZE] ADDRESS',
    summary: 'show memory: x/8dw array',
    details: `FORMAT is as for print, or i for instructions. SIZE is b, h, w or g: 1, 2, 4 or 8 bytes.\nAlone, x shows bytes beside their text.`,
    run: examine,
  },
  {
    names: ['registers', 'regs'],
    parameters: '[GROUP | NAME...]',
    summary: 'show registers, with * where they changed',
    details: `The groups are all, ${GROUPS.join(', ')}.`,
    run: showRegisters,
  },
  {
    names: ['stack'],
    parameters: '[N]',
    summary: 'show words from the stack pointer up',
    run(shell, count) {
      const rows = shell.session
        .stack(countOf(count, 8))
        .map(({ address, hex, symbol, pointers }) => [
          ...[`${formatAddress(address)}:`, hex],
          [symbol && `<${symbol}>`, pointers.length > 0 && `<- ${pointers.join(', ')}`].filter(Boolean).join(' '),
        ]);
      shell.printAll(rows.length > 0 ? leftAligned(rows) : ['The stack is empty.']);
    },
  },
  {
    names: ['set'],
    parameters: 'WHAT = EXPRESSION',
    summary: 'change a register or [ADDRESS]',
    details: 'A change in the past replaces what had followed. After a fault, the instruction can be tried again.',
    run: assign,
  },
  {
    names: ['display'],
    parameters: '[/FORMAT] [EXPRESSION]',
    summary: 'show a value at every stop',
    run(shell, text, format) {
      if (!text) return shell.showDisplays();
      if (shell.displays.length >= MAX_DISPLAYS) throw mistake(`there may be ${MAX_DISPLAYS} displays at most`);
      const shown = formatExpression(shell.session, text, format);
      shell.print(`${shell.displays.push({ text, format })}: ${shown}`);
    },
  },
  {
    names: ['undisplay'],
    parameters: '[NUMBER]',
    summary: 'stop showing one, or all',
    run(shell, number) {
      if (number && !shell.displays[Number(number) - 1]) throw mistake(`there is no display ${quote(number)}`);
      shell.displays = shell.displays.filter((_, index) => number && index !== Number(number) - 1);
    },
  },
];
