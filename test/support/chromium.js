import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

export function findChromium() {
  const places = process.env.PATH.split(delimiter).map((directory) => join(directory, 'chromium'));
  return process.env.CHROMIUM ?? places.find(existsSync);
}

export function launchChromium() {
  const executablePath = findChromium();
  if (!executablePath) throw new Error('install chromium, or set CHROMIUM to its path');
  return chromium.launch({ executablePath, args: FLAGS });
}
