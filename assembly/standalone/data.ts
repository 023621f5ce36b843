// The shapes in which src/compile/data.ts lays out a program's constants. They are not classes, which cannot be imported.

/** The address of words. Each is a number, or the address of more data. */
export type List = u32;

/** The address of bytes. */
export type Bytes = u32;

/** Of either. */
export function lengthOf(data: u32): u32 {
  return load<u32>(data - 4);
}

export function itemOf<T>(list: List, index: u32): T {
  return load<T>(list + 4 * index);
}
