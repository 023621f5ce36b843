import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import * as z from 'zod';
import { workspace } from '../support/command.js';
import { alternatingJobs } from './runaways.js';
import { resultsOf } from './support.js';

const schema = (name) =>
  z.fromJSONSchema(JSON.parse(readFileSync(new URL(`../../dist/schemas/${name}.schema.json`, import.meta.url))));

it('gets every result right when one worker has good jobs and runaways in turn', async () => {
  const { folder } = workspace({ secret: 'TOP SECRET..' });
  const jobs = alternatingJobs(join(folder, 'secret').replaceAll('\\', '/'));
  const results = await resultsOf(jobs, { workers: 1 });

  expect(results.map(({ id, passed, difference }) => [id, passed || difference?.message])).toEqual(
    jobs.map(({ id }) => [id, true]),
  );
  expect(JSON.stringify(results)).not.toMatch(/TOP SECRET|its worker/);
  expect(Math.max(...results.map(({ stdout }) => stdout.length))).toBe(1000);
  const published = schema('result');
  expect(results.filter((result) => !published.safeParse(result).success)).toEqual([]);
});
