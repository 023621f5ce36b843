// The `board` option: checks it, and fills in what needs neither the image nor a file.

import { WORD } from '../../../../assembly/guests/lrvm/architecture.js';
import { MAX_DEVICES } from '../../../../assembly/guests/lrvm/state.js';
import { printable, quote } from '../../../asm/excerpt.js';
import { didYouMean } from '../../../asm/nearest-name.js';
import { RejectedError } from '../../../machine/errors.js';
import type { Device } from '../../../machine/guest-memory.js';
import { encodeText } from '../../../os/bytes.js';
import { CATALOGUE, type DeviceType, type Identity } from './catalogue.js';

export interface Description extends Identity {
  id: number;
  type: DeviceType;
  size?: number;
  address?: number;
  mapped: boolean;
  uid: bigint;
  file?: string;
  readOnly: boolean;
  device?: Device & { reset?(): void };
}

export const MAX_NAME_BYTES = 32;
/** Of a display's or a keyboard's buffer, which the host holds. */
const MAX_BUFFER_BYTES = 1 << 20;

const COMMON_FIELDS = ['type', 'address', 'mapped', 'uid'];

/** It begins as the reference's tutorial does. */
const DEFAULT_BOARD: readonly object[] = [
  { type: 'rom', size: 0x1000 },
  { type: 'ram', size: 0x1000 },
  { type: 'bufferedDisplay', size: 0x100 },
  { type: 'lineKeyboard', size: 0x100 },
  { type: 'charKeyboard' },
  { type: 'charDisplay' },
  { type: 'numberDisplay' },
  { type: 'debug' },
  { type: 'clock' },
  { type: 'ram', size: 0x100000, address: 0x10000 },
];

export function badBoard(message: string): RejectedError {
  return new RejectedError('bad-board', printable(message));
}

export function labelOf({ id, type }: Pick<Description, 'id' | 'type'>): string {
  return `device ${id} (${type})`;
}

/** The option is a list, or its JSON. */
export function describeBoard(option: unknown = DEFAULT_BOARD): Description[] {
  const board = typeof option === 'string' ? parseJson(option) : option;
  if (!Array.isArray(board)) throw badBoard(`the board must be a list of devices, but is ${show(board)}`);
  if (board.length > MAX_DEVICES)
    throw badBoard(`a board may have ${MAX_DEVICES} devices, but this has ${board.length}`);
  const descriptions = Array.from(board, describeDevice);
  if (!descriptions.some(({ type }) => type === 'rom')) throw badBoard('the board has no rom to hold the program');
  return descriptions;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as SyntaxError;
    const lineAt = (_: string, position: string): string =>
      `at line ${text.slice(0, Number(position)).split('\n').length}`;
    throw badBoard(`the board is not JSON: ${message.replace(/at position (\d+).*/, lineAt).replace(/\s+/g, ' ')}`);
  }
}

function describeDevice(entry: unknown, id: number): Description {
  const fields = new Fields(entry, id);
  const { type } = fields;
  const kind = CATALOGUE[type];
  return {
    id,
    type,
    size: sizeOf(fields),
    address: fields.wholeWords('address'),
    mapped: fields.flag('mapped') ?? true,
    uid: fields.integer('uid', 64) ?? BigInt(id),
    readOnly: fields.flag('readOnly') ?? false,
    file: type === 'file' ? fields.checked('file', "a file's name", isText) : undefined,
    device:
      type === 'custom' ? fields.checked('device', 'an object with the methods read and write', isDevice) : undefined,
    name: fields.has('name') ? fields.checked('name', `text of up to ${MAX_NAME_BYTES} bytes`, isName) : kind.name,
    category: Number(fields.integer('category', 32) ?? kind.category),
    typeCode: Number(fields.integer('typeCode', 32) ?? kind.typeCode),
  };
}

function sizeOf(fields: Fields): number | undefined {
  const { type } = fields;
  const fixed = CATALOGUE[type].size;
  const size = fields.wholeWords('size') ?? fixed;
  if (size === undefined && (type === 'rom' || type === 'file')) return undefined;
  if (!size) throw fields.wrong('size', `a positive multiple of ${WORD}`);
  if (fixed !== undefined && size !== fixed) throw fields.wrong('size', String(fixed));
  if ((type === 'bufferedDisplay' || type === 'lineKeyboard') && size > MAX_BUFFER_BYTES) {
    throw fields.wrong('size', `at most ${MAX_BUFFER_BYTES}`);
  }
  return size;
}

const isText = (value: unknown): value is string => typeof value === 'string' && value !== '';
const isName = (value: unknown): value is string => isText(value) && encodeText(value).length <= MAX_NAME_BYTES;

function isDevice(value: unknown): value is Device {
  const { read, write } = (value ?? {}) as Partial<Device>;
  return typeof read === 'function' && typeof write === 'function';
}

function show(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (value === undefined) return 'missing';
  if (Array.isArray(value)) return 'a list';
  return Object(value) === value ? 'an object' : String(value);
}

/** One entry of the list. */
class Fields {
  readonly type: DeviceType;
  private readonly values: Record<string, unknown>;
  private readonly label: string;

  constructor(entry: unknown, id: number) {
    this.label = `the board's device ${id}`;
    if (Object(entry) !== entry || Array.isArray(entry))
      throw badBoard(`${this.label} must be an object, but is ${show(entry)}`);
    this.values = entry as Record<string, unknown>;
    const types = Object.keys(CATALOGUE);
    const isType = (value: unknown): value is DeviceType => types.includes(value as string);
    this.type = this.checked('type', `one of ${types.join(', ')}`, isType);
    this.label = `the board's ${labelOf({ id, type: this.type })}`;

    const known = [...COMMON_FIELDS, ...CATALOGUE[this.type].fields];
    const unknown = Object.keys(this.values).find((name) => this.has(name) && !known.includes(name));
    if (unknown === undefined) return;
    const hint = didYouMean(unknown, known) || `; it has ${known.join(', ')}`;
    throw badBoard(`${this.label} has no field ${quote(unknown)}${hint}`);
  }

  has(name: string): boolean {
    return this.values[name] !== undefined;
  }

  wrong(name: string, expected: string): RejectedError {
    return badBoard(`${this.label}: ${name} must be ${expected}, but is ${show(this.values[name])}`);
  }

  checked<Value>(name: string, expected: string, fits: (value: unknown) => value is Value): Value {
    const value = this.values[name];
    if (!fits(value)) throw this.wrong(name, expected);
    return value;
  }

  flag(name: string): boolean | undefined {
    return this.has(name) ? this.checked(name, 'true or false', (value) => typeof value === 'boolean') : undefined;
  }

  /** A number, or hexadecimal digits after `0x`. */
  integer(name: string, bits: number): bigint | undefined {
    if (!this.has(name)) return undefined;
    const given = this.values[name];
    const isInteger = typeof given === 'string' ? /^0x[\da-f]{1,32}$/i.test(given) : Number.isSafeInteger(given);
    const value = isInteger || typeof given === 'bigint' ? BigInt(given as string | number | bigint) : -1n;
    if (value !== BigInt.asUintN(bits, value)) throw this.wrong(name, `a number, or "0x…", from 0 to 2^${bits} - 1`);
    return value;
  }

  wholeWords(name: string): number | undefined {
    const value = this.integer(name, 32);
    if (value === undefined) return undefined;
    if (Number(value) % WORD !== 0) throw this.wrong(name, `a multiple of ${WORD}`);
    return Number(value);
  }
}
