import texts from 'playground-examples';
import type { ProgramRequest } from '../../protocol.js';
import { notify } from '../notice.js';
import { recall, remember } from '../preferences.js';
import { CATALOGUE } from './catalogue.js';
import { isExample, type Program } from './program.js';
import { Shelf } from './shelf.js';

const EXAMPLES: Program[] = Object.entries(CATALOGUE).flatMap(([guest, { examples }]) =>
  examples.map((example) => {
    const id = `${guest}/${example.name}`;
    return { id, guest, contents: texts[id], settings: {}, breakpoints: [], ...example };
  }),
);

const UNSAVED = "This browser's storage is full or turned off, so your text will not outlive the page. Download it.";

export interface WorkspaceHost {
  /** Another program is current, or the current one has been changed from outside the editor. */
  onOpen(): void;
  onListChange(): void;
}

/** The examples, the user's programs, and which of them is open. */
export class Workspace {
  readonly shelf = new Shelf(() => localStorage);
  current: Program;
  private hasWarned = false;

  constructor(private readonly host: WorkspaceHost) {
    const guest = recall('guest') ?? '';
    this.current = Object.hasOwn(CATALOGUE, guest) ? this.latestOf(guest) : EXAMPLES[0];
    addEventListener('storage', ({ key }) => key && this.followOtherTab(key));
    addEventListener('beforeunload', (event) => this.shelf.hasUnsaved && event.preventDefault());
  }

  get examples(): Program[] {
    return EXAMPLES.filter(({ guest }) => guest === this.current.guest);
  }

  get request(): ProgramRequest {
    const { guest, name, settings } = this.current;
    const files = Object.fromEntries([...this.shelf.of(guest), this.current].map((each) => [each.name, each.contents]));
    return { guest, name, settings, files };
  }

  find(id: string): Program | undefined {
    return this.shelf.get(id) ?? EXAMPLES.find((example) => example.id === id);
  }

  latestOf(guest: string): Program {
    return this.find(recall(`program.${guest}`) ?? '') ?? EXAMPLES.find((example) => example.guest === guest)!;
  }

  open(program: Program): void {
    this.choose(program);
    this.warnIfUnsaved();
    this.host.onOpen();
  }

  /** An example never changes, but for its breakpoints: the first edit makes a copy among the user's programs. */
  change(change: Partial<Program>): void {
    if (isExample(this.current) && Object.keys(change).some((field) => field !== 'breakpoints')) {
      this.choose(this.shelf.add({ ...this.current, ...change }));
      notify(`Your copy is kept as ${this.current.name}, under “Your programs”. The example stays as it was.`);
    } else {
      Object.assign(this.current, change, 'contents' in change && { isAsOpened: undefined });
      if (!isExample(this.current)) this.shelf.save(this.current);
      if (change.name !== undefined) this.host.onListChange();
    }
    this.warnIfUnsaved();
  }

  /** To another machine, whose options are others. */
  moveCurrent(guest: string): void {
    const { current, shelf } = this;
    const name = current.name.replace(/\.(?:s|asm|lasm)$/, CATALOGUE[guest].extension);
    const moved = shelf.add({ ...current, guest, name, settings: { ...current.settings, options: {} } });
    shelf.remove(current);
    this.open(moved);
  }

  removeCurrent(): void {
    const removed = this.current;
    this.shelf.remove(removed);
    this.open(this.shelf.of(removed.guest)[0] ?? this.examples[0]);
    notify(`Deleted ${removed.name}.`, () => this.open(this.shelf.add(removed)));
  }

  private choose(program: Program): void {
    this.current = program;
    remember('guest', program.guest);
    remember(`program.${program.guest}`, program.id);
    this.host.onListChange();
  }

  private warnIfUnsaved(): void {
    if (this.shelf.hasUnsaved && !this.hasWarned) notify(UNSAVED);
    this.hasWarned = this.shelf.hasUnsaved;
  }

  private followOtherTab(key: string): void {
    const before = this.current;
    this.shelf.reread(key);
    // If the other tab has deleted it, it stays open here, and the next edit stores it again.
    this.current = this.shelf.get(before.id) ?? before;
    this.host.onListChange();
    const essence = ({ name, contents, settings }: Program): string => JSON.stringify([name, contents, settings]);
    if (this.current !== before && essence(this.current) !== essence(before)) this.host.onOpen();
  }
}
