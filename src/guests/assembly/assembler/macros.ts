import { FatalSourceError, SourceError, limitError } from '../../../asm/diagnostics.js';
import { quote } from '../../../asm/excerpt.js';
import { MAX_NESTING } from '../../../asm/limits.js';
import { didYouMean } from '../../../asm/nearest-name.js';
import type { Origin } from '../../../asm/origin.js';
import { baseName, directoryName } from '../../../os/files/path.js';
import type { Line, Lines } from './lines.js';
import { escapeString } from './literals.js';
import { trimBlanks } from './statement.js';

const FILE_MACROS = new Map<string, (path: string) => string>([
  ['#FILE_PATH', (path) => path],
  ['#FILE_NAME', baseName],
  ['#FOLDER_PATH', directoryName],
]);

/** What a backslash protects in a macro's arguments. Any other backslash is itself. */
const ESCAPED = '\\,()';

interface Call {
  parameters: string[];
  /** Just past the closing bracket. */
  end: number;
}

export class Macros {
  private readonly replacements = new Map<string, string>();
  private readonly bodies = new Map<string, Line[]>();
  /** By a first character, the lengths that single-line macros' names have had, longest first. */
  private readonly nameLengths = new Map<string, number[]>();
  private longestName = 0;
  private expansionsLeft = 0;

  constructor(
    private readonly lines: Lines,
    private readonly limit: number,
    private readonly hasFileMacros: boolean,
  ) {
    if (hasFileMacros) for (const name of FILE_MACROS.keys()) this.setReplacement(name, '');
  }

  define(name: string, contents: string | Line[]): void {
    if (this.isPredefined(name)) return;
    this.replacements.delete(name);
    this.bodies.delete(name);
    if (typeof contents === 'string') this.setReplacement(name, contents);
    else this.bodies.set(name, contents);
  }

  remove(name: string): void {
    if (this.isPredefined(name) || this.replacements.delete(name) || this.bodies.delete(name)) return;
    throw new SourceError(`there is no macro ${quote(name)} to delete${didYouMean(name, this.names())}`);
  }

  *names(): Iterable<string> {
    yield* this.bodies.keys();
    yield* this.replacements.keys();
  }

  /** Replaces single-line macros until none is left. */
  expandWithin(line: string): string {
    this.expansionsLeft = this.limit;
    const expanded = this.expand(line, 0);
    return expanded === line ? line : trimBlanks(expanded);
  }

  /** If the whole line is a multi-line macro, has its body read next. */
  insertBody(line: string, origin: Origin): boolean {
    if (this.bodies.size === 0) return false;
    const bracket = line.indexOf('(');
    const name = bracket < 0 ? line : line.slice(0, bracket);
    const body = this.bodies.get(name);
    if (!body) return false;
    const { parameters, end } = parseCall(line, name, name.length);
    if (end < line.length) throw new SourceError(`nothing may follow the multi-line macro ${quote(name)} on its line`);
    for (let caller = origin.caller; caller; caller = caller.origin.caller) {
      if (caller.macro === name) throw new FatalSourceError(`the macro ${quote(name)} uses itself`);
    }
    const expanded = parameters.map((parameter) => this.expand(parameter, 1));
    const substituted = (bodyLine: Line): Line => {
      const { file, line, start, text } = bodyLine;
      if (!text.includes('$')) return bodyLine;
      return { file, line, start, text: trimBlanks(this.substitute(name, text, expanded)), indent: undefined };
    };
    this.lines.insert(body.map(substituted), { origin, macro: name });
    return true;
  }

  private isPredefined(name: string): boolean {
    return this.hasFileMacros && FILE_MACROS.has(name);
  }

  private setReplacement(name: string, replacement: string): void {
    this.replacements.set(name, replacement);
    const lengths = this.nameLengths.get(name[0]) ?? [];
    if (!lengths.includes(name.length)) lengths.push(name.length);
    this.nameLengths.set(
      name[0],
      lengths.sort((a, b) => b - a),
    );
    this.longestName = Math.max(this.longestName, name.length);
  }

  private nameAt(text: string, index: number): string | undefined {
    const lengths = this.nameLengths.get(text[index]);
    if (lengths === undefined) return undefined;
    this.lines.work(lengths.length);
    for (const length of lengths) {
      if (index + length > text.length) continue;
      const name = text.slice(index, index + length);
      if (this.replacements.has(name)) return name;
    }
    return undefined;
  }

  private expand(text: string, depth: number): string {
    if (depth > MAX_NESTING) throw limitError(`macros' parameters nest deeper than the limit of ${MAX_NESTING}`);
    for (let index = 0; index < text.length; index++) {
      const name = this.nameAt(text, index);
      if (name === undefined) continue;
      if (this.expansionsLeft-- === 0) {
        throw limitError(
          `this line needs more than ${this.limit} macro expansions, the option macroLimit; the last was of ${quote(name)}`,
        );
      }
      const { parameters, end } = parseCall(text, name, index + name.length);
      const expanded = parameters.map((parameter) => this.expand(parameter, depth + 1));
      const replacement = this.isPredefined(name)
        ? escapeString(FILE_MACROS.get(name)!(this.lines.visit.path))
        : this.substitute(name, this.replacements.get(name)!, expanded);
      text = text.slice(0, index) + replacement + text.slice(end);
      this.lines.spend(text.length);
      // No name begins further back than this and reaches the new text.
      index = Math.max(0, index - this.longestName) - 1;
    }
    return text;
  }

  /** Not by `replace`, whose callbacks are a sixth of the time of a runaway macro. */
  private substitute(name: string, text: string, parameters: string[]): string {
    let result = '';
    let copied = 0;
    for (let dollar; (dollar = text.indexOf('$', copied)) >= 0;) {
      result += text.slice(copied, dollar);
      copied = dollar + 1;
      if (text[copied] === '$') {
        result += text[copied++];
        continue;
      }
      while (text[copied] >= '0' && text[copied] <= '9') copied++;
      const number = text.slice(dollar + 1, copied);
      if (number === '') {
        throw new SourceError(`in the macro ${quote(name)}, a $ has no number after it; write $$ for a dollar sign`);
      }
      const parameter = parameters[Number(number)];
      const isRequired = text[copied] === '!';
      if (isRequired) copied++;
      if (parameter === undefined && isRequired) {
        throw new SourceError(`the macro ${quote(name)} needs the parameter $${number}, but has ${parameters.length}`);
      }
      this.lines.spend(parameter?.length ?? 0);
      result += parameter ?? '';
    }
    return result + text.slice(copied);
  }
}

/** Reads the parameters at `start`, if there are any. Those in inner brackets stay as written, for their own macro. */
function parseCall(text: string, name: string, start: number): Call {
  if (text[start] !== '(') return { parameters: [], end: start };
  const parameters: string[] = [];
  let parameter = '';
  for (let index = start + 1, depth = 0; index < text.length; index++) {
    const character = text[index];
    if (character === '\\' && ESCAPED.includes(text[index + 1])) {
      parameter += (depth > 0 ? character : '') + text[++index];
    } else if (depth === 0 && (character === ',' || character === ')')) {
      parameters.push(parameter);
      parameter = '';
      if (character === ')') return { parameters, end: index + 1 };
    } else {
      depth += Number(character === '(') - Number(character === ')');
      parameter += character;
    }
  }
  throw new SourceError(`the parameters of the macro ${quote(name)} have no closing bracket`);
}
