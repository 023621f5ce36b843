// AssemblyScript and TypeScript both compile this file, so it imports nothing.

/** The devices that a compiled program can have, by their names in a board's description. */
export enum DeviceKind {
  rom,
  ram,
  flash,
  bufferedDisplay,
  charDisplay,
  numberDisplay,
  debug,
  lineKeyboard,
  charKeyboard,
  clock,
}
