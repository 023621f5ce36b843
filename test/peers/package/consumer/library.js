// Uses the library outside a browser, and prints what came of it as JSON. It must then end by itself.

import { readFileSync, readdirSync } from 'node:fs';
import process from 'node:process';

const [cache] = process.argv.slice(2);
const globalState = () => [...Reflect.ownKeys(globalThis), ...process.eventNames()].map(String);
// Deno itself adds this one.
const before = new Set([...globalState(), 'nodeBootstrap']);

const { createMachine, runBatch } = await import('hotblock');
const { ENDLESS_COUNT, countUntilTranslated, runProgram } = await import('./checks.js');

const programs = [];
for (const program of JSON.parse(readFileSync('programs.json', 'utf8'))) programs.push(await runProgram(program));

const cold = await countUntilTranslated({ cache: `${cache}/machine` });
const warm = await countUntilTranslated({ cache: `${cache}/machine` });
const newGlobalState = globalState().filter((name) => !before.has(name));

const jobs = [
  { id: 'long', source: ENDLESS_COUNT, limits: { instructions: 2e9 } },
  { id: 'file', file: 'factorial.s', stdin: '5\n' },
];
const batch = [];
for await (const result of runBatch(jobs, { workers: 1, cache: `${cache}/batch` })) batch.push(result);

// None of these is finished or disposed of.
await runBatch([jobs[1], jobs[1]], { workers: 1, cache: false }).next();
const sleeper = await createMachine({ guest: 'assembly', source: 'EXTD_SLP 3600000' });
const controller = new AbortController();
setTimeout(() => controller.abort(), 50);
const sleep = await sleeper.run({ signal: controller.signal }).catch(({ name }) => name);

const batchTranslations = readdirSync(`${cache}/batch`);
console.log(JSON.stringify({ programs, cold, warm, newGlobalState, batch, batchTranslations, sleep }));
