// The user's programs. Each has a key of its own in the browser's storage, so two tabs never overwrite each other's.

import type { Contents } from '../../protocol.js';
import { CATALOGUE } from './catalogue.js';
import type { Program } from './program.js';

/** What is stored under it must stay readable in every later release. */
const PREFIX = 'hotblock.program.';

export class Shelf {
  private readonly programs = new Map<string, Program>();
  /** Those whose latest text the browser has refused to keep. */
  private readonly unsaved = new Set<string>();

  /** `storage` may throw, as it does where the user has forbidden it. */
  constructor(private readonly storage: () => Storage) {
    try {
      for (let index = 0; index < storage().length; index++) this.reread(storage().key(index)!);
    } catch {
      // Every save will fail too, and say so.
    }
  }

  get hasUnsaved(): boolean {
    return this.unsaved.size > 0;
  }

  get(id: string): Program | undefined {
    return this.programs.get(id);
  }

  of(guest: string): Program[] {
    const programs = [...this.programs.values()].filter((program) => program.guest === guest);
    return programs.sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }));
  }

  /** If its name is taken, it gets a number. */
  add(program: Omit<Program, 'id'>): Program {
    const taken = new Set(this.of(program.guest).map(({ name }) => name));
    let { name } = program;
    for (let number = 2; taken.has(name); number++) name = program.name.replace(/(\.[^.]*)?$/, `-${number}$1`);
    const id = crypto.getRandomValues(new BigUint64Array(1))[0].toString(36);
    const added = { ...program, id, name, title: undefined };
    this.save(added);
    return added;
  }

  /** From a file. It takes the name of one that is there, as others may include it by that, but never its edits. */
  import(guest: string, name: string, contents: Contents): { program: Program; setAside?: Program } {
    const namesake = this.of(guest).find((program) => program.name === name);
    if (!namesake)
      return { program: this.add({ guest, name, contents, settings: {}, breakpoints: [], isAsOpened: true }) };
    const setAside = namesake.isAsOpened || namesake.contents === contents ? undefined : this.add(namesake);
    const program = { ...namesake, contents, isAsOpened: true };
    this.remove(namesake);
    this.save(program);
    return { program, setAside };
  }

  /** Bytes are kept only until the page closes: they cannot be edited here, and the user has their file. */
  save(program: Program): void {
    this.programs.set(program.id, program);
    if (typeof program.contents !== 'string') return;
    try {
      this.storage().setItem(PREFIX + program.id, JSON.stringify(program));
      this.unsaved.delete(program.id);
    } catch {
      this.unsaved.add(program.id);
    }
  }

  remove({ id }: Program): void {
    this.programs.delete(id);
    this.unsaved.delete(id);
    try {
      this.storage().removeItem(PREFIX + id);
    } catch {
      // It was never stored.
    }
  }

  /** Takes what the storage now has under a key, which another tab may have changed. */
  reread(key: string): void {
    const id = key.slice(PREFIX.length);
    if (!key.startsWith(PREFIX) || this.unsaved.has(id)) return;
    const program = parse(id, this.storage().getItem(key));
    if (program) this.programs.set(id, program);
    else this.programs.delete(id);
  }
}

/** An entry that cannot be read is left where it is. */
function parse(id: string, text: string | null): Program | undefined {
  try {
    const { guest, name, contents, settings, breakpoints, isAsOpened } = JSON.parse(text!);
    if (!Object.hasOwn(CATALOGUE, guest) || typeof name !== 'string' || typeof contents !== 'string') return undefined;
    const lines = [breakpoints].flat().filter((breakpoint) => Number.isInteger(breakpoint?.line));
    return { id, guest, name, contents, settings: { ...settings }, breakpoints: lines, isAsOpened };
  } catch {
    return undefined;
  }
}
