// The controls that choose, make, open and save programs.

import { byId, element } from '../dom.js';
import { attempt, notify } from '../notice.js';
import type { WorkerClient } from '../worker-client.js';
import { CATALOGUE } from './catalogue.js';
import { isExample, type Program } from './program.js';
import type { Workspace } from './workspace.js';

const MAX_FILE_MIB = 256;
/** Beyond this, the editor lags behind the keys. */
const MAX_SOURCE_MIB = 16;

export class ProgramBar {
  private readonly guests = byId<HTMLSelectElement>('guest');
  private readonly programs = byId<HTMLSelectElement>('program');
  private readonly picker = byId<HTMLInputElement>('file');

  constructor(
    private readonly workspace: Workspace,
    private readonly worker: WorkerClient,
  ) {
    const { guests, programs, picker } = this;
    guests.append(...Object.entries(CATALOGUE).map(([id, { title }]) => new Option(title, id)));
    guests.onchange = () => workspace.open(workspace.latestOf(guests.value));
    programs.onchange = () => workspace.open(workspace.find(programs.value) ?? workspace.current);
    byId('new').onclick = () => this.create();
    byId('open').onclick = () => this.pickFiles();
    byId('download').onclick = () => this.download();
    picker.onchange = () => {
      attempt(this.openFiles([...picker.files!]));
      picker.value = '';
    };
    this.acceptDrops();
  }

  show(): void {
    const { current, examples, shelf } = this.workspace;
    const own = shelf.of(current.guest);
    if (!isExample(current) && !own.includes(current)) own.push(current);
    const group = (label: string, programs: Program[]): HTMLElement[] => {
      const options = programs.map(({ id, name, title }) => new Option(title ?? name, id));
      return options.length > 0 ? [element('optgroup', { label }, ...options)] : [];
    };
    this.programs.replaceChildren(...group('Your programs', own), ...group('Examples', examples));
    this.guests.value = current.guest;
    this.programs.value = current.id;
  }

  pickFiles(): void {
    this.picker.click();
  }

  download(): void {
    const { name, contents } = this.workspace.current;
    const href = URL.createObjectURL(new Blob([contents as BlobPart], { type: 'application/octet-stream' }));
    element('a', { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  private create(): void {
    const { guest } = this.workspace.current;
    const { extension, template: contents } = CATALOGUE[guest];
    const { shelf } = this.workspace;
    this.workspace.open(shelf.add({ guest, name: `program${extension}`, contents, settings: {}, breakpoints: [] }));
  }

  /** Files that come together are for one machine, since they may include each other. The first that says which opens. */
  private async openFiles(files: File[]): Promise<void> {
    const identified = [];
    for (const file of files) {
      if (file.size > MAX_FILE_MIB << 20)
        return notify(`${file.name} is larger than the limit of ${MAX_FILE_MIB} MiB.`);
      const bytes = await file.arrayBuffer().catch(() => undefined);
      if (!bytes) return notify(`${file.name} cannot be read. Is it a folder?`);
      const { guest, contents } = await this.worker.call('identify', file.name, new Uint8Array(bytes));
      if (typeof contents === 'string' && file.size > MAX_SOURCE_MIB << 20) {
        return notify(`${file.name} is larger than the editor's limit of ${MAX_SOURCE_MIB} MiB.`);
      }
      identified.push({ name: file.name, guest, contents });
    }
    const { shelf, current } = this.workspace;
    const first = Math.max(
      0,
      identified.findIndex(({ guest }) => guest),
    );
    const guest = identified[first]?.guest ?? current.guest;
    const imported = identified.map(({ name, contents }) => shelf.import(guest, name, contents));
    const setAside = imported.flatMap(({ setAside }) => setAside?.name ?? []);
    if (setAside.length > 0) notify(`What you had written under that name is now ${setAside.join(', ')}.`);
    if (imported.length > 0) this.workspace.open(imported[first].program);
  }

  /** Before the editor sees them, which would insert a file's text. */
  private acceptDrops(): void {
    const takeFiles = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      event.stopPropagation();
      if (event.type === 'drop') attempt(this.openFiles([...event.dataTransfer.files]));
    };
    addEventListener('dragover', takeFiles, { capture: true });
    addEventListener('drop', takeFiles, { capture: true });
  }
}
