// Macros and repetitions, which are replayed as text.
import { FatalSourceError, SourceError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import type { Caller } from '../../../../asm/origin.js';
import { negativeCount } from '../core/index.js';
import type { Assembler, Directives } from './assembler.js';
import type { Cursor } from './cursor.js';
import { ArgumentReader, type Parameter } from './macro-arguments.js';
import { LineSplitter, replay, type Statement } from './statements.js';

interface Macro {
  name: string;
  parameters: Parameter[];
  body: Statement[];
}

const FIRST_DIRECTIVE = /^(?:[^\s:"']+\s*:\s*)*(\.\w+)/;
const REFERENCE = /\\(?:\(([^)\\]*)\)|(@)|([A-Za-z_.$][\w.$]*))/g;
const ALTERNATE_REFERENCE = /\\\(([^)\\]*)\)|\\(@)|[\\&]?(?<![\w.$])([A-Za-z_.$][\w.$]*)&?/g;

/** What the budget is charged beyond the characters, which `.rept` pays less for since it copies none. */
const CALL_COST = 24;
const STATEMENT_COST = 8;
const repeatCost = ({ text }: Statement): number => 2 + (text.length >> 3);

export class Macros {
  /** By their names in lower case. */
  readonly defined = new Map<string, Macro>();
  /** `.altmacro` */
  isAlternate = false;
  private calls = 0;
  private locals = 0;

  constructor(private readonly assembler: Assembler) {}

  reader(cursor: Cursor): ArgumentReader {
    return new ArgumentReader(cursor, this.isAlternate ? this.assembler.expressions : undefined);
  }

  /** Takes the statements up to the directive that closes the block. */
  body(openers: readonly string[], closer: string): Statement[] {
    const { input, object } = this.assembler;
    const body: Statement[] = [];
    for (let depth = 1; ;) {
      const statement = input.nextOfSameSource();
      if (statement === undefined) throw new FatalSourceError(`this block has no ${closer}`);
      object.budget.expand(repeatCost(statement));
      const [heading, written = ''] = FIRST_DIRECTIVE.exec(statement.text) ?? [];
      const directive = written.toLowerCase();
      if (openers.includes(directive)) depth++;
      if (directive === closer && --depth === 0) {
        const labels = heading!.slice(0, -closer.length).trim();
        return labels === '' ? body : [...body, { ...statement, text: labels }];
      }
      body.push(statement);
    }
  }

  call({ name, parameters, body }: Macro, cursor: Cursor): void {
    const { object, input } = this.assembler;
    const values = this.reader(cursor).bind(name, parameters);
    const statements = this.expand(body, values, { origin: object.place.origin, macro: name });
    this.calls++;
    input.enter(replay(statements), 'macro');
  }

  expand(body: readonly Statement[], values: Map<string, string>, caller?: Caller): Statement[] {
    const { budget } = this.assembler.object;
    budget.expand(CALL_COST + values.size);
    return body.flatMap((statement) => {
      budget.expand(STATEMENT_COST + statement.text.length);
      if (this.isAlternate && this.declaresLocals(statement.text, values)) return [];
      const origin = caller ? { ...statement.origin, caller } : statement.origin;
      const text = this.substitute(statement.text, values);
      if (text === statement.text) return { ...statement, origin };
      return new LineSplitter().split(text, origin, true).map((part) => ({ ...part, index: statement.index }));
    });
  }

  private substitute(text: string, values: Map<string, string>): string {
    const pattern = this.isAlternate ? ALTERNATE_REFERENCE : REFERENCE;
    return text.replace(pattern, (written, literal?: string, counter?: string, name?: string) => {
      const value = literal ?? (counter ? String(this.calls) : (values.get(name!) ?? written));
      this.assembler.object.budget.expand(value.length);
      return value;
    });
  }

  private declaresLocals(text: string, values: Map<string, string>): boolean {
    if (!/^local\s/i.test(text)) return false;
    for (const name of text.slice('local'.length).split(',')) values.set(name.trim(), `.LL${++this.locals}`);
    return true;
  }
}

const repeatedBody = (macros: Macros): Statement[] => macros.body(['.rept', '.rep', '.irp', '.irpc', '.irep'], '.endr');

const repeat: Directives[string] = (cursor, { macros, expressions, object, input }) => {
  const body = repeatedBody(macros);
  const count = expressions.constant(cursor);
  if (count < 0n) throw new SourceError(negativeCount(count));
  // Paid in advance, so that a runaway is refused before it starts.
  object.budget.expand(Number(count) * body.reduce((cost, statement) => cost + repeatCost(statement), 0));
  input.enter(replay(body, Number(count)), 'repeat');
};

const forEach =
  (split: (values: string[]) => string[]): Directives[string] =>
  (cursor, { macros, input }) => {
    const body = repeatedBody(macros);
    const name = cursor.name();
    cursor.accept(',');
    const values = split(macros.reader(cursor).all());
    const copies = (values.length > 0 ? values : ['']).flatMap((value) =>
      macros.expand(body, new Map([[name, value]])),
    );
    input.enter(replay(copies), 'repeat');
  };

const forEachValue = forEach((values) => values);

export const MACRO_DIRECTIVES: Directives = {
  '.rept': repeat,
  '.rep': repeat,
  '.irp': forEachValue,
  '.irep': forEachValue,
  '.irpc': forEach((values) => [...values.join(',')]),
  '.altmacro': (_, { macros }) => void (macros.isAlternate = true),
  '.noaltmacro': (_, { macros }) => void (macros.isAlternate = false),
  '.endm': (_, { object }) => object.warn('.endm has no .macro, and is ignored'),
  '.endr': (_, { object }) => object.warn('.endr has no .rept or .irp, and is ignored'),

  '.macro'(cursor, { macros, instructions }) {
    const body = macros.body(['.macro'], '.endm');
    const name = cursor.name();
    if (macros.defined.has(name.toLowerCase())) throw new SourceError(`the macro ${quote(name)} is already defined`);
    macros.defined.set(name.toLowerCase(), { name, parameters: macros.reader(cursor).parameters(), body });
    instructions.forget();
  },

  '.purgem'(cursor, { macros, object }) {
    cursor.each(() => {
      const name = cursor.name();
      if (!macros.defined.delete(name.toLowerCase())) object.warn(`there is no macro ${quote(name)}`);
    });
  },

  '.exitm'(_, { input, object }) {
    if (!input.leaveExpansion()) object.warn('.exitm is outside any macro, and is ignored');
  },
};
