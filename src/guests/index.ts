import type { Guest } from '../machine/guest.js';
import { assembly } from './assembly/index.js';
import { fcsc } from './fcsc/index.js';
import { lrvm } from './lrvm/index.js';
import { mips } from './mips/index.js';
import { x86 } from './x86/index.js';

export const GUESTS: readonly Guest[] = [mips, x86, assembly, lrvm, fcsc];
