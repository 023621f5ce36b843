import { aliasesFor, NAME_PREFIX } from './aliases.js';
import { Compiler } from './compiler/compiler.js';
import { assembleRoutine, namesUsedBy, type Routine } from './routines.js';
import { LIBRARY_TEXT } from './source/index.js';

/** The C library for one width. A definition that the build has not compiled is compiled when it is first needed. */
export class Library {
  private readonly compiler: Compiler;
  private readonly aliases: Map<string, string>;
  private readonly routines = new Map<string, Routine>();
  /** Each stays JSON until it is needed. */
  private readonly precompiled = new Map<string, string>();

  /** `precompiled` is what precompile.ts gives, or empty. */
  constructor(
    private readonly bits: 32 | 64,
    precompiled = '',
  ) {
    for (const line of precompiled.split('\n')) {
      const [width, name, json] = line.split('\t');
      if (Number(width) === bits) this.precompiled.set(name, json);
    }
    this.compiler = new Compiler(LIBRARY_TEXT, bits / 8);
    this.aliases = aliasesFor(bits);
  }

  get names(): string[] {
    return [...this.compiler.exported, ...this.aliases.keys()];
  }

  /** The definition that serves a program's name. */
  resolve(name: string): string | undefined {
    const exactly = (name: string): string | undefined =>
      this.compiler.exported.has(name) ? name : this.aliases.get(name);
    return exactly(name) ?? exactly(name.replace(NAME_PREFIX, ''));
  }

  /** The definitions, and all that they need. */
  closure(definitions: readonly string[]): Map<string, Routine> {
    const needed = new Map(definitions.map((name) => [name, this.routine(name)]));
    for (const routine of needed.values()) {
      for (const name of namesUsedBy(routine)) {
        if (this.compiler.definitions.has(name)) needed.set(name, this.routine(name));
      }
    }
    return needed;
  }

  private routine(name: string): Routine {
    let routine = this.routines.get(name);
    if (routine === undefined) {
      const json = this.precompiled.get(name);
      routine =
        json === undefined ? assembleRoutine(this.compiler.compile(name), this.bits) : (JSON.parse(json) as Routine);
      this.routines.set(name, routine);
    }
    return routine;
  }
}
