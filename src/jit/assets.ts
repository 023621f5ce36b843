/**
 * A file that the build made. This module is two folders below the package's root, as source and when bundled.
 * In code that a browser runs, `name` must be a literal: see scripts/build-library.js.
 */
export function builtFile(name: string): URL {
  return new URL(`../../dist/${name}`, import.meta.url);
}
