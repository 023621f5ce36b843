// The state of both floating-point units, as `fxsave` lays it out.

import { FLOAT_IMAGE, XMM } from '../state';

const XMM_OFFSET: u32 = 160;

export function saveFloatImage(): void {
  memory.copy(FLOAT_IMAGE + XMM_OFFSET, XMM, 256);
}

export function restoreFloatImage(): void {
  memory.copy(XMM, FLOAT_IMAGE + XMM_OFFSET, 256);
}
