import { SourceError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import { didYouMean } from '../../../../asm/nearest-name.js';
import { alreadyDefined } from '../../../../asm/wording.js';
import { notDefined, type Expression, type ObjectFile } from '../core/index.js';
import { findRegister, registerNames } from '../encoder/index.js';
import type { Definition, Field, Term, Type } from './types.js';

/** The names of one reading of the source. What a name is before its definition, the reading before tells. */
export class Names {
  /** By the name in lower case; for what belongs to a procedure, after the procedure's name and a dot. */
  readonly definitions = new Map<string, Definition>();
  readonly texts = new Map<string, string>();
  /** Of every structure, since old sources use a field's name with any address. */
  readonly fields = new Map<string, Field>();
  /** The procedure at hand and a dot, or nothing. */
  scope = '';
  /** A name was wanted that is not defined yet. */
  lookedAhead = false;
  /** Labels of procedures by their own names. Older MASM lets any code name them. */
  private readonly inner = new Map<string, string>();
  private anonymous = 0;

  constructor(
    private readonly object: ObjectFile,
    private readonly earlier: Names | undefined,
  ) {}

  isDefined(name: string): boolean {
    const word = name.toLowerCase();
    return this.definitions.has(this.scope + word) || this.definitions.has(word) || this.texts.has(word);
  }

  find(name: string): Term | undefined {
    let word = name.toLowerCase();
    if (word === '@b' || word === '@f') word = `@@${this.anonymous + (word === '@f' ? 1 : 0)}`;
    const inner = this.earlier?.inner.get(word) ?? this.inner.get(word);
    return (
      (this.scope === '' ? undefined : this.withKey(this.scope + word)) ??
      this.withKey(word) ??
      (inner === undefined ? undefined : this.withKey(inner))
    );
  }

  get(name: string): Term {
    const term = this.find(name);
    if (term !== undefined) return term;
    // The first reading only finds out what the names are.
    if (this.earlier === undefined) return { value: this.object.symbol(name.toLowerCase()) };
    const known = [...this.earlier.definitions.values()].map((each) => each.name);
    const asNumber = /^[a-f][\da-f]*h$/i.test(name) ? `; a number must begin with a digit, as in 0${name}` : undefined;
    const hint = asNumber ?? didYouMean(name, [...known, ...registerNames()]);
    throw notDefined(name, hint);
  }

  field(name: string, of: Type | undefined): Field | undefined {
    const word = name.toLowerCase();
    return of?.fields?.get(word) ?? this.fields.get(word) ?? this.earlier?.fields.get(word);
  }

  /** `isLocal` keeps it to the procedure at hand. */
  define(name: string, kind: Definition['kind'], term: Term, isLocal = false): void {
    const { object } = this;
    const word = name === '@@' ? `@@${++this.anonymous}` : name.toLowerCase();
    if (findRegister(word) !== undefined && !findRegister(word)!.only64)
      throw new SourceError(`${quote(name)} is a register, and cannot be a name`);
    const key = isLocal && name !== '@@' ? this.scope + word : word;
    const known = this.definitions.get(key);
    if (known !== undefined && (kind !== 'variable' || known.kind !== kind)) {
      if (kind === 'constant' && known.term.value === term.value) return;
      throw alreadyDefined(name, known.origin);
    }
    if (kind === 'label' || (kind === 'constant' && typeof term.value !== 'bigint')) {
      const symbol = object.symbol(key);
      object.define(symbol, term.value);
      symbol.unlisted = /^[@?]{2}/.test(word);
    }
    if (kind === 'label' && key !== word && !this.inner.has(word)) this.inner.set(word, key);
    this.definitions.set(key, { name, kind, term, origin: object.place.origin });
  }

  /** Equal for two readings if another would bring nothing new. */
  summary(): string {
    const parts = [...this.definitions].map(([key, { kind, term }]) => {
      const { value, type, home, count } = term;
      return [key, kind, typeof value === 'bigint' ? value : '', type?.size, type?.distance, home, count].join();
    });
    return parts.join(';');
  }

  private withKey(key: string): Term | undefined {
    const own = this.definitions.get(key);
    if (own !== undefined) return own.term;
    this.lookedAhead = true;
    const ahead = this.earlier?.definitions.get(key);
    if (ahead === undefined) return undefined;
    const isKnown = typeof ahead.term.value === 'bigint';
    const value: Expression = isKnown ? ahead.term.value : this.object.symbol(key);
    return ahead.kind === 'variable' && !isKnown ? undefined : { ...ahead.term, value };
  }
}
