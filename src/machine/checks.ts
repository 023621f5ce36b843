// What JavaScript callers give the library has had no type checker, and a misspelt limit would be no limit.

import { quote } from '../asm/excerpt.js';
import { didYouMean } from '../asm/nearest-name.js';
import { ENGINES, type Engine } from '../jit/engines.js';
import { RejectedError } from './errors.js';
import { badOption } from './options.js';

const LIMIT_NAMES = ['instructions', 'timeMs', 'memoryBytes', 'outputBytes'];

type Kind = readonly [description: string, accepts: (value: unknown) => boolean];

const isText = (value: unknown): boolean => typeof value === 'string';
const isTexts = (value: unknown): boolean => Array.isArray(value) && value.every(isText);

/** Not by `instanceof`, since test runners give their tests other globals. */
const isBytes = (value: unknown): boolean =>
  ArrayBuffer.isView(value) && value.byteLength === (value as Uint8Array).length;

const TEXT: Kind = ['a string', isText];
const TEXTS: Kind = ['a list of strings', isTexts];
const CALLBACK: Kind = ['a function that takes bytes', (value) => typeof value === 'function'];

const OPTION_KINDS = Object.entries<Kind>({
  source: TEXT,
  image: ['a Uint8Array', isBytes],
  file: ['a path or a list of paths', (value) => isText(value) || isTexts(value)],
  directories: TEXTS,
  includeDirectories: TEXTS,
  sysroot: TEXT,
  args: TEXTS,
  stdin: [
    'a string, a Uint8Array or an async iterable',
    (value) => isText(value) || isBytes(value) || Symbol.asyncIterator in Object(value),
  ],
  stdout: CALLBACK,
  stderr: CALLBACK,
});

/** Those options of `createMachine` that nothing else would refuse clearly. */
export function checkOptionKinds(options: object): void {
  checkObject('createMachine', options);
  for (const [name, [description, accepts]] of OPTION_KINDS) {
    const value = (options as Record<string, unknown>)[name];
    if (value !== undefined && !accepts(value)) throw badOption(name, description, value);
  }
}

export function checkObject(taker: string, options: unknown): void {
  if (typeof options === 'object' && options !== null) return;
  throw new RejectedError('bad-option', `${taker} takes an object, not ${quote(String(options))}`);
}

export function checkBytes(taker: string, bytes: unknown): void {
  if (!isBytes(bytes) && !Array.isArray(bytes)) throw new RejectedError('bad-option', `${taker} takes a Uint8Array`);
}

export function checkCount(name: string, value: number): void {
  if (value === Infinity || (Number.isSafeInteger(value) && value >= 0)) return;
  throw new RejectedError('bad-limit', `${name} must be a whole number that is not negative, but is ${value}`);
}

export function checkNames(owner: string, what: string, given: object, known: string[]): void {
  const unknown = Object.keys(given).find((name) => !known.includes(name));
  if (unknown === undefined) return;
  const hint = didYouMean(unknown, known) || `; it has ${known.join(', ')}`;
  throw new RejectedError('bad-option', `${owner} has no ${what} ${quote(unknown)}${hint}`);
}

export function checkLimits(owner: string, limits: object): void {
  checkObject('the option limits', limits);
  checkNames(owner, 'limit', limits, LIMIT_NAMES);
  for (const [name, value = 0] of Object.entries(limits)) checkCount(`the limit ${name}`, value);
}

export function checkEngine(engine: Engine): void {
  if (!ENGINES.includes(engine))
    throw new RejectedError('bad-option', `the engine must be one of ${ENGINES.join(', ')}`);
}
