// Lines, labels and the program as a whole. Addresses count words, in the line map and the symbols too.

import { MAX_CODE_BYTES } from '../../../assembly/guests/fcsc/state.js';
import { Diagnostics, SourceError, limitError } from '../../asm/diagnostics.js';
import { quote } from '../../asm/excerpt.js';
import { MAX_WORD_LENGTH } from '../../asm/limits.js';
import { LineMap } from '../../asm/line-map.js';
import { didYouMean } from '../../asm/nearest-name.js';
import { type Origin, describeOrigin, forEachLine } from '../../asm/origin.js';
import type { AssembledProgram, SourceFile } from '../../asm/program.js';
import { LimitReached } from '../../machine/errors.js';
import { ENCODINGS } from './encodings.js';
import { LineScanner } from './line-scanner.js';
import {
  MAX_OFFSET,
  MAX_WORD,
  MIN_OFFSET,
  StatementReader,
  type LabelUse,
  type StatementContext,
} from './statements.js';

/** As many as there can be words. */
const MAX_LABELS = MAX_CODE_BYTES / 2;
const LINES_BETWEEN_CLOCK_READS = 4096;

const LABEL = /[A-Za-z]\w*:/y;
const DATA = /\.word(?![a-z_])/iy;
/** The end of a line, which is all that matters of a comment to the reference's search for an instruction. */
const TRAILING_INSTRUCTION = /\b(?:STP|RET|([A-Z][A-Z1]{1,4})\s+[\w#=+-]+(?:,\s*[\w#=]+){0,2})\s*$/;
const TRAILING_LENGTH = 80;

/** The files follow one another, and share their labels. `strict` is for the reference's reading. */
export function assemble(files: SourceFile[], strict: boolean, deadline = Infinity): AssembledProgram {
  return new Assembly(files, strict, deadline).run();
}

class Assembly implements StatementContext {
  private readonly diagnostics = new Diagnostics();
  private readonly lines = new LineMap();
  private readonly words: number[] = [];
  private readonly labels = new Map<string, { address: number; origin: Origin }>();
  private readonly uses: { use: LabelUse; address: number; origin: Origin }[] = [];
  private origin!: Origin;
  private registerLikeLabels?: Set<string>;

  constructor(
    private readonly files: SourceFile[],
    readonly strict: boolean,
    private readonly deadline: number,
  ) {}

  run(): AssembledProgram {
    const { diagnostics, words, labels, lines } = this;
    for (const file of this.files) this.readFile(file);
    for (const { use, address, origin } of this.uses) {
      try {
        words[address] |= this.resolve(use, address);
      } catch (error) {
        diagnostics.report(error, origin, use.index);
      }
    }
    diagnostics.throwIfFailed();

    const bytes = new Uint8Array(2 * words.length);
    words.forEach((word, address) => {
      bytes[2 * address] = word >> 8;
      bytes[2 * address + 1] = word;
    });
    return {
      segments: [{ section: 'code', address: 0, bytes }],
      symbols: [...labels].map(([name, { address, origin }]) => ({
        name,
        address,
        global: true,
        file: origin.file.name,
      })),
      warnings: diagnostics.warnings,
      lineAt: (address) => lines.lineAt(address),
    };
  }

  emit(word: number, use?: LabelUse): void {
    const { words, origin } = this;
    if (2 * words.length === MAX_CODE_BYTES) throw limitError(`the code is longer than ${MAX_CODE_BYTES} bytes`);
    if (use) this.uses.push({ use, address: words.length, origin });
    this.lines.add(words.length, 1, origin);
    words.push(word);
  }

  /** Asked only of names such as `ra`, which the reference takes for labels, and which here are registers otherwise. */
  defines(name: string): boolean {
    this.registerLikeLabels ??= new Set(
      this.files.flatMap(({ text }) => Array.from(text.matchAll(/^[^\S\n]*(r[\da-fA-F]):/gm), (match) => match[1])),
    );
    return this.registerLikeLabels.has(name);
  }

  private readFile(file: SourceFile): void {
    forEachLine(file, undefined, (text, origin) => {
      this.origin = origin;

      try {
        if (text !== '') this.readLine(new LineScanner(text));
      } catch (error) {
        this.diagnostics.report(error, origin, 0);
      }
      if (origin.line % LINES_BETWEEN_CLOCK_READS === 0 && performance.now() > this.deadline) {
        throw new LimitReached('timeMs', 'assembly ran past the time limit');
      }
    });
  }

  private readLine(line: LineScanner): void {
    line.skipBlanks();
    if (line.next === ';' || !/\w/.test(line.text)) return;
    if (this.strict && this.readLabelAnywhere(line)) return;
    for (let label; (label = line.take(LABEL)); line.skipBlanks()) {
      this.define(label.slice(0, -1), line.index - label.length);
    }
    if (line.next === undefined || line.next === ';') return;

    const statement = new StatementReader(line, this);
    const start = line.index;
    const directive = line.take(DATA);
    if (directive === undefined) {
      statement.readInstruction();
      if (this.strict) this.warnOfDecoy(line, start);
    } else {
      if (this.strict && directive !== '.word') throw line.expected("'.word' in lower case", start);
      statement.readData();
    }
  }

  /** To the reference, any name before a colon is a label, and all that its line holds. */
  private readLabelAnywhere({ text, index: first }: LineScanner): boolean {
    for (let colon = text.indexOf(':'); colon >= 0; colon = text.indexOf(':', colon + 1)) {
      let start = colon;
      for (let at = colon - 1; at >= 0 && /\w/.test(text[at]); at--) if (/[A-Za-z]/.test(text[at])) start = at;
      if (start === colon) continue;
      const name = text.slice(start, colon);
      this.define(name, start);
      if (start > first || /^\s*[^\s;]/.test(text.slice(colon + 1))) {
        this.warn(`the reference assembler takes ${quote(name)} as a label, and drops the rest of this line`, start);
      }
      return true;
    }
    return false;
  }

  private warnOfDecoy({ text }: LineScanner, start: number): void {
    const from = Math.max(start, text.length - TRAILING_LENGTH);
    const match = TRAILING_INSTRUCTION.exec(text.slice(from));
    const lastWord = /\b(?:STP|RET)\s*$/.exec(text.slice(from));
    const decoy = match && from + match.index > start && ENCODINGS.has(match[1] ?? 'STP') ? match : lastWord;
    if (!decoy || from + decoy.index === start) return;
    const message = `the reference assembler may take ${quote(decoy[0].trim())} as this line's instruction`;
    this.warn(message, from + decoy.index);
  }

  private define(name: string, index: number): void {
    if (name.length > MAX_WORD_LENGTH) throw new SourceError(`a name has at most ${MAX_WORD_LENGTH} characters`, index);
    if (this.labels.size === MAX_LABELS) throw limitError(`there are more than ${MAX_LABELS} labels`);
    const earlier = this.labels.get(name);
    if (earlier) {
      this.warn(`${quote(name)} is also defined at ${describeOrigin(earlier.origin)}; every use gets the last`, index);
    }
    this.labels.set(name, { address: this.words.length, origin: this.origin });
  }

  private resolve({ name, isRelative }: LabelUse, address: number): number {
    const target = this.labels.get(name)?.address;
    if (target === undefined) {
      const message = `the label ${quote(name)} is not defined${didYouMean(name, this.labels.keys())}`;
      throw new SourceError(message, undefined, 'undefined-label');
    }
    if (!isRelative) {
      if (target <= MAX_WORD) return target;
      throw new SourceError(
        `the address of ${quote(name)}, ${target}, does not fit 16 bits`,
        undefined,
        'out-of-range',
      );
    }
    const offset = target - address - 1;
    if (offset >= MIN_OFFSET && offset <= MAX_OFFSET) return offset & 0xff;
    const reach = `a relative branch reaches ${MIN_OFFSET} to ${MAX_OFFSET}: use the absolute form`;
    throw new SourceError(`${quote(name)} is ${offset} words away, and ${reach}`, undefined, 'out-of-range');
  }

  private warn(message: string, index: number): void {
    this.diagnostics.warn(message, this.origin, index);
  }
}
