/** Loads a module when it is first wanted. Asking Node for it again takes longer than a short job does. */
export function lazily<Loaded>(load: () => Promise<Loaded>): () => Promise<Loaded> {
  let loading: Promise<Loaded> | undefined;
  return () => (loading ??= load());
}
