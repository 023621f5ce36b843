import { byId } from '../dom.js';
import { recall, remember } from '../preferences.js';

/** The page follows the system, unless the user has picked the other scheme. */
export function setUpTheme(onChange: () => void): void {
  const system = matchMedia('(prefers-color-scheme: dark)');
  const button = byId('theme');
  let chosen = recall('theme') ?? '';
  const isDark = (): boolean => (chosen ? chosen === 'dark' : system.matches);
  const apply = (): void => {
    document.documentElement.style.colorScheme = chosen;
    button.textContent = isDark() ? 'Light' : 'Dark';
    button.title = `Switch to ${button.textContent.toLowerCase()} colours`;
    onChange();
  };
  button.onclick = () => {
    chosen = isDark() !== system.matches ? '' : isDark() ? 'light' : 'dark';
    remember('theme', chosen);
    apply();
  };
  system.onchange = apply;
  apply();
}
