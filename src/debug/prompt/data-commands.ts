import { quote } from '../../asm/excerpt.js';
import { toHex } from '../../machine/integer-text.js';
import { formatColumns } from '../../measure/columns.js';
import type { Debugger } from '../debugger.js';
import { addressOf } from '../expression.js';
import { MAX_SHOWN_ROWS } from '../inspector.js';
import { mistake } from '../mistake.js';
import { floatOf, formatAddress, hexDigits } from '../targets/target.js';
import type { RegisterView } from '../views.js';
import { countOf, required, type Command } from './command.js';
import type { Shell } from './shell.js';
import { escapeBytes, listInstructions, plural } from './text.js';

const MAX_STRING_BYTES = 4096;
const MAX_DISPLAYS = 100;
const ROW_BYTES = 16;
const SIZES: Record<string, number> = { b: 1, h: 2, w: 4, g: 8 };
const GROUPS = ['general', 'float', 'vector', 'system'];

const EXPRESSIONS = `An expression has C's operators, over numbers, 'c', labels, registers and memory.
[ADDRESS] is a word of memory; u8[...], i16[...] and so on to 64 bits choose a size and a sign.
FORMAT is x (hexadecimal), d (signed), u (unsigned), t (binary), c (character), f (float) or s (string).`;

/** `bits` is undefined for a number of no fixed size. */
function formatNumber(value: bigint, bits: number | undefined, format: string): string {
  const unsigned =
    bits === undefined ? value : BigInt.asUintN(Math.max(bits, value.toString(2).length - Number(value < 0n)), value);
  const formats: Record<string, () => string> = {
    x: () => toHex(unsigned),
    d: () => String(bits === undefined || value >> BigInt(bits) > 0n ? value : BigInt.asIntN(bits, value)),
    u: () => String(unsigned),
    t: () => (unsigned < 0n ? `-0b${(-unsigned).toString(2)}` : `0b${unsigned.toString(2)}`),
    c: () => `'${escapeBytes([Number(BigInt.asUintN(8, value))])}'`,
    f: () => String(floatOf(value, bits === undefined || bits > 32 ? 8 : 4)),
  };
  if (Object.hasOwn(formats, format)) return formats[format]();
  throw mistake(`there is no format ${quote(format)}; the formats are x, d, u, t, c, f and s`);
}

function stringAt({ architecture }: Debugger, address: number): { text: string; length: number } {
  architecture.read(address, 1);
  const bytes = architecture.readSome(address, MAX_STRING_BYTES);
  const end = bytes.indexOf(0);
  const text = `"${escapeBytes(end < 0 ? bytes : bytes.subarray(0, end))}"${end < 0 ? '...' : ''}`;
  return { text, length: end < 0 ? bytes.length : end + 1 };
}

export function formatExpression(session: Debugger, text: string, format: string): string {
  const { architecture, expressions, map } = session;
  const expression = expressions.parse(required(text, 'an expression, such as a register or [LABEL]'));
  const { bits, register } = expression;
  const value = expression.value();
  if (format)
    return `${text} = ${format === 's' ? stringAt(session, addressOf(expression)).text : formatNumber(value, bits, format)}`;
  const hex = formatNumber(value, bits, 'x');
  const meaning = register ? session.inspector.register(register).text : String(value);
  if (meaning !== String(value)) return `${text} = ${hex} (${meaning})`;
  const isData =
    map.find(text) !== undefined && architecture.readSome(Number(value), architecture.wordBytes).length > 0;
  // What a label holds is usually what was meant.
  if (!isData) return `${text} = ${value} (${hex})`;
  const size = Math.min(
    architecture.wordBytes,
    2 ** Math.floor(Math.log2(map.roomAt(Number(value)) * architecture.unitBytes)),
  );
  const held = architecture.integerOf(architecture.readSome(Number(value), size));
  return `${text} = ${hex}, which holds ${formatNumber(held, 8 * size, size < 4 ? 'u' : 'd')} (${toHex(held)})`;
}

function examine(shell: Shell, text: string, letters: string): void {
  const { session } = shell;
  const { architecture } = session;
  const [, digits, rest] = /^(\d*)(.*)$/.exec(letters)!;
  const sizeLetter = [...rest].find((letter) => letter in SIZES);
  const format = rest.replace(sizeLetter ?? '', '') || 'x';
  let address = addressOf(session.expressions.parse(required(text, 'an address: x/8x LABEL')));
  const count = countOf(digits, letters === '' ? 4 * ROW_BYTES : 1);
  if (count > MAX_SHOWN_ROWS) throw mistake(`x shows ${MAX_SHOWN_ROWS} values at most`);
  architecture.read(address, 1);
  const start = (at: number): string =>
    [
      formatAddress(at),
      ...session.map
        .labelsAt(at)
        .slice(0, 1)
        .map((label) => `<${label}>`),
    ].join(' ');
  if (format === 'i') return shell.printAll(listInstructions(session.disassemble({ address, count })));
  for (let done = 0; format === 's' && done < count; done++) {
    const { text: string, length } = stringAt(session, address);
    shell.print(`${start(address)}: ${string}`);
    address += Math.ceil(length / architecture.unitBytes);
  }
  if (format === 's') return;

  const size = letters === '' ? 1 : sizeLetter ? SIZES[sizeLetter] : format === 'c' ? 1 : architecture.wordBytes;
  const bytes = architecture.readSome(address, count * size);
  const rows: string[][] = [];
  for (let offset = 0; offset + size <= bytes.length; offset += ROW_BYTES) {
    const row = bytes.subarray(offset, offset + ROW_BYTES);
    const cells = Array.from({ length: ROW_BYTES / size }, (_, index) => {
      if ((index + 1) * size > row.length) return '';
      const value = architecture.integerOf(row.subarray(index * size, (index + 1) * size));
      return format === 'x'
        ? (letters === '' ? '' : '0x') + hexDigits(value, 2 * size)
        : formatNumber(value, 8 * size, format);
    });
    const characters = String.fromCharCode(...row).replace(/[^ -~]/g, '.');
    const title = `${start(address + offset / architecture.unitBytes)}:`;
    rows.push(letters === '' ? [title, cells.join(' '), characters] : [title, ...cells]);
  }
  shell.printAll(formatColumns(rows, letters === '' ? ['left', 'left', 'left'] : ['left']).split('\n'));
  if (bytes.length < count * size)
    shell.print(`No memory is at ${formatAddress(address + bytes.length / architecture.unitBytes)}.`);
}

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
  shell.printAll(formatColumns(rows, new Array(6).fill('left')).split('\n'));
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
  if (memory && value !== BigInt.asIntN(bits!, value) && value !== BigInt.asUintN(bits!, value)) {
    throw mistake(`${value} does not fit ${plural(memory.size, 'byte')}`);
  }
  const before = session.history;
  const address = memory && addressOf(memory.address);
  if (register) await session.setRegister(register, value);
  else await session.writeMemory(address!, session.architecture.bytesOf(value, memory!.size));
  shell.print(formatExpression(session, left, ''));
  const { earliest, obstacle } = session.history;
  if (before.latest > before.now)
    shell.print(`That replaces the ${plural(before.latest - before.now, 'instruction')} that had followed.`);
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
      shell.printAll(
        rows.length > 0 ? formatColumns(rows, ['left', 'left', 'left']).split('\n') : ['The stack is empty.'],
      );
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
