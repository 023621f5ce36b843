import { homedir } from 'node:os';
import { join } from 'node:path';

export function defaultCacheDirectory(): string {
  const { HOTBLOCK_CACHE_DIR, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  const usual = process.platform === 'darwin' ? 'Library/Caches' : '.cache';
  return HOTBLOCK_CACHE_DIR || join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), usual), 'hotblock');
}
