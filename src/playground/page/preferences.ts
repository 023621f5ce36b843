// Small choices that outlive a visit. Nothing is lost but convenience if the browser refuses to keep them.

const PREFIX = 'hotblock.preference.';

const unstored = new Map<string, string>();

export function recall(name: string): string | undefined {
  if (unstored.has(name)) return unstored.get(name);
  try {
    return localStorage.getItem(PREFIX + name) ?? undefined;
  } catch {
    return undefined;
  }
}

export function remember(name: string, value: string): void {
  try {
    localStorage.setItem(PREFIX + name, value);
  } catch {
    unstored.set(name, value);
  }
}
