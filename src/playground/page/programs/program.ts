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
  /** It came from a file and has not been edited, so the user still has all of it. */
  isAsOpened?: boolean;
}

export function isExample({ title }: Program): boolean {
  return title !== undefined;
}
