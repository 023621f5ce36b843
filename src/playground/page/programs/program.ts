import type { Contents, Settings } from '../../protocol.js';

export interface LineBreakpoint {
  line: number;
  condition?: string;
}

export interface Program {
  /** Never changes, as its name may. */
  id: string;
  guest: string;
  /** As a file's. */
  name: string;
  /** Only an example has one. */
  title?: string;
  contents: Contents;
  settings: Settings;
  breakpoints: LineBreakpoint[];
}

export function isExample({ title }: Program): boolean {
  return title !== undefined;
}
