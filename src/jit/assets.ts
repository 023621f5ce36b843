/** A file that the build made. This module is two folders below the package's root, as source and when bundled. */
export function builtFile(name: string): URL {
  return new URL(`../../dist/${name}`, import.meta.url);
}
