/** As the PC's manuals write numbers: `0Eh`, `3F8h`. */
export function hex(value: number): string {
  return `${value.toString(16).toUpperCase().padStart(2, '0')}h`;
}

export function toBcd(value: number): number {
  return parseInt(String(value), 16);
}

export function fromBcd(bcd: number): number {
  return bcd === 0 ? 0 : (bcd & 15) + 10 * fromBcd(bcd >>> 4);
}
