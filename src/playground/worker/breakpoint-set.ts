import type { Debugger } from '../../debug/debugger.js';
import { orFailure } from '../../debug/mistake.js';
import type { Breakpoint } from '../../debug/views.js';
import { HotblockError } from '../../machine/errors.js';
import type { BreakpointOutcome, BreakpointRequest } from '../protocol.js';

/** Keeps a debugger's breakpoints the same as the page's. One that stays as it was keeps its count of hits. */
export class BreakpointSet {
  private readonly placed = new Map<string, { key: number; id?: number; problem?: string }>();

  constructor(private readonly debug: Debugger) {}

  get outcomes(): BreakpointOutcome[] {
    const byId = new Map(this.debug.breakpoints.map((breakpoint) => [breakpoint.id, breakpoint]));
    return Array.from(this.placed.values(), ({ key, id, problem }) => ({ key, breakpoint: byId.get(id!), problem }));
  }

  /** One whose condition is true now, or cannot be evaluated. */
  holdingAt(address: number): Breakpoint | undefined {
    return this.debug.breakpoints.find(
      ({ places, condition = '1' }) =>
        places.some((place) => place.address === address) && orFailure(() => this.debug.evaluate(condition)) !== 0n,
    );
  }

  replace(requests: BreakpointRequest[]): void {
    const wanted = new Map(requests.map((request) => [JSON.stringify(request), request]));
    for (const [text, { id }] of this.placed) {
      if (wanted.has(text)) continue;
      if (id !== undefined) this.debug.removeBreakpoint(id);
      this.placed.delete(text);
    }
    for (const [text, request] of wanted) {
      if (this.placed.has(text)) continue;
      const added = orFailure(() => this.add(request));
      const outcome = added instanceof HotblockError ? { problem: added.message } : { id: added.id };
      this.placed.set(text, { key: request.key, ...outcome });
    }
  }

  private add({ where, condition }: BreakpointRequest): Breakpoint {
    if ('watch' in where) return this.debug.addWatchpoint(where.watch, { condition });
    return this.debug.addBreakpoint('location' in where ? where.location : where, { condition });
  }
}
