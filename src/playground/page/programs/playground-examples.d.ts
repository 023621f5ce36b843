/** The texts in src/playground/examples, as scripts/build-playground.js gathers them. */
declare module 'playground-examples' {
  const texts: Record<string, string>;
  export default texts;
}
