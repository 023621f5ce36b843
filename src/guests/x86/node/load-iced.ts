import { createRequire } from 'node:module';
import type * as Iced from 'iced-x86';

/** It takes tens of milliseconds, so only a listing or a fault's message loads it. */
export function loadIced(): typeof Iced | undefined {
  return createRequire(import.meta.url)('iced-x86') as typeof Iced;
}
