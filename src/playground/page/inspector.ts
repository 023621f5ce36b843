import type { Place } from '../../debug/views.js';
import type { RegionView } from '../protocol.js';
import type { BreakpointList } from './breakpoint-list.js';
import { Tabs } from './controls/tabs.js';
import { byId } from './dom.js';
import { hex } from './format.js';
import { attempt } from './notice.js';
import { BreakpointsPane } from './panes/breakpoints.js';
import { DisassemblyPane } from './panes/disassembly.js';
import { MemoryPane } from './panes/memory.js';
import type { Pane } from './panes/pane.js';
import { RegistersPane } from './panes/registers.js';
import { StackPane } from './panes/stack.js';
import { TranslationPane } from './panes/translation.js';
import type { Session } from './session.js';

/** The views of the machine. */
export class Inspector {
  private readonly tabs = new Tabs(byId('inspector'), () => attempt(this.refresh()));
  private readonly disassembly: DisassemblyPane;
  private readonly translation: TranslationPane;
  private readonly breakpointsPane: BreakpointsPane;
  private readonly panes: Pane[];

  constructor(
    private readonly session: Session,
    private readonly breakpoints: BreakpointList,
    /** Returns false if the editor does not have the place. */
    showInEditor: (place: Place) => boolean,
  ) {
    this.disassembly = new DisassemblyPane(session, (address) => this.toggleBreakpoint(address));
    this.translation = new TranslationPane(session);
    this.breakpointsPane = new BreakpointsPane(session, breakpoints);
    const stack = new StackPane(session, (place) => showInEditor(place) || this.showCode(place.address));
    this.panes = [new RegistersPane(session), this.disassembly, new MemoryPane(session), stack, this.translation];
  }

  /** For another program. One without source has its disassembly where the editor would be. */
  open(hasSource: boolean): void {
    for (const pane of this.panes) pane.clear();
    byId(hasSource ? 'disassembly' : 'executable').append(byId('code-form'), this.disassembly.element);
    byId('editor').hidden = !hasSource;
    byId('executable').hidden = hasSource;
    this.tabs.offer('disassembly', hasSource);
  }

  showState(): void {
    document.body.classList.toggle('without-machine', this.session.phase === 'rejected');
    this.breakpointsPane.show();
  }

  /** After the machine has moved. */
  follow(regions: RegionView[]): Promise<void> {
    if (this.session.phase !== 'running') this.disassembly.followPc();
    this.translation.setRegions(regions);
    return this.refresh();
  }

  async refresh(): Promise<void> {
    const visible = this.panes.filter(({ element }) => !element.closest('[hidden]'));
    await Promise.all(visible.map((pane) => pane.refresh()));
  }

  private showCode(address: number): void {
    if (byId('executable').hidden) this.tabs.select('disassembly');
    this.disassembly.visit(address);
  }

  private toggleBreakpoint(address: number): void {
    const here = this.session.breakpoints.filter(({ breakpoint }) =>
      breakpoint?.places.some((place) => place.address === address),
    );
    if (here.length > 0) this.breakpoints.remove(here.map(({ key }) => key));
    else this.breakpoints.add({ location: `0x${hex(address)}` });
  }
}
