// Hotblock's GAS beside GNU as: the same bytes, or a refusal at the same line.

import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { suiteFolder } from '../support/folders.js';
import { assembleBothWays } from './gas-oracle.js';

const folder = suiteFolder({ 'included.s': 'included = 5\n' });

const [, ...groups] = readFileSync(new URL('programs/gas-samples.txt', import.meta.url), 'utf8')
  .trim()
  .split('\n\n');
const samples = groups.flatMap((group) => {
  const [heading, ...lines] = group.split('\n');
  return lines.map((line) => [Number(heading.slice(1, 3)), `${heading.slice(5)} | ${line}`]);
});

it.each(samples)('agrees with as --%i on %s', (bits, sample) => {
  const { real, ours, stderr, message } = assembleBothWays(sample.replaceAll(' | ', '\n'), bits, folder);

  expect(ours, `${stderr}${message ?? ''}`).toEqual(real);
});
