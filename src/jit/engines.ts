// Apart from the translator, so that the package's public types lead to neither Binaryen's nor WebAssembly's.

/** `auto` translates what is hot, `jit` every block before it first runs, and `interpreter` nothing. */
export type Engine = 'auto' | 'interpreter' | 'jit';
export const ENGINES: readonly Engine[] = ['auto', 'interpreter', 'jit'];
