import type { BreakpointRequest } from '../protocol.js';
import { newBreakpointKey } from './editor/breakpoints.js';
import type { Editor } from './editor/editor.js';

/** All breakpoints: those on lines, which the editor holds, and those on locations and values. */
export class BreakpointList {
  private others: BreakpointRequest[] = [];

  constructor(
    private readonly editor: Editor,
    private readonly onChange: () => void,
  ) {}

  get all(): BreakpointRequest[] {
    const onLines = this.editor.breakpoints.map(({ key, line, condition }) => ({ key, where: { line }, condition }));
    return [...onLines, ...this.others];
  }

  /** Another program's addresses and labels mean nothing. */
  clear(): void {
    this.others = [];
  }

  add(where: BreakpointRequest['where']): void {
    this.replace([...this.all, { key: newBreakpointKey(), where }]);
  }

  remove(keys: number[]): void {
    this.replace(this.all.filter(({ key }) => !keys.includes(key)));
  }

  setCondition(key: number, condition: string | undefined): void {
    this.replace(this.all.map((request) => (request.key === key ? { ...request, condition } : request)));
  }

  private replace(all: BreakpointRequest[]): void {
    this.others = all.filter(({ where }) => !('line' in where));
    this.editor.breakpoints = all.flatMap(({ where, ...rest }) =>
      'line' in where ? { ...rest, line: where.line } : [],
    );
    this.onChange();
  }
}
