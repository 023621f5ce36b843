const scratch = new DataView(new ArrayBuffer(8));

export function singleBits(value: number): number {
  scratch.setFloat32(0, value);
  return Number.isNaN(value) ? 0x7fc00000 : scratch.getInt32(0);
}

export function doubleBits(value: number): { high: number; low: number } {
  scratch.setFloat64(0, value);
  return Number.isNaN(value) ? { high: 0x7ff80000, low: 0 } : { high: scratch.getInt32(0), low: scratch.getInt32(4) };
}
