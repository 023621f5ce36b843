import { aliasesFor, NAME_PREFIX } from './aliases.js';
import { Compiler } from './compiler/compiler.js';
import { assembleRoutine, namesUsedBy, type Routine } from './routines.js';
import { LIBRARY_TEXT } from './source/index.js';

/** The C library for one width. Each definition is compiled when it is first needed. */
export class Library {
  private readonly compiler: Compiler;
  private readonly aliases: Map<string, string>;

  constructor(
    private readonly bits: 32 | 64,
    /** Those that are compiled already. */
    private readonly routines = new Map<string, Routine>(),
  ) {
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
      this.routines.set(name, (routine = assembleRoutine(this.compiler.compile(name), this.bits)));
    }
    return routine;
  }
}
