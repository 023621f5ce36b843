/** The package reads its Wasm with Node's `fs`, and is several times the size of this whole guest. */
export function loadIced(): undefined {
  return undefined;
}
