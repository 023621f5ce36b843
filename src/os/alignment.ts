// These divide, since addresses and sizes reach past the 31 bits that a mask would keep.

import { PAGE_SIZE } from '../machine/guest-memory.js';

export function alignDown(value: number, alignment: number): number {
  return Math.floor(value / alignment) * alignment;
}

export function alignUp(value: number, alignment: number): number {
  return Math.ceil(value / alignment) * alignment;
}

export function pageFloor(address: number): number {
  return alignDown(address, PAGE_SIZE);
}

export function pageCeil(address: number): number {
  return alignUp(address, PAGE_SIZE);
}
