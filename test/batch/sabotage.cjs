// Loaded into every thread with --require. It makes a worker fail as a job's id says, which no real job should manage.

/* eslint-disable @typescript-eslint/no-require-imports -- --require takes only CommonJS. */
const { existsSync, writeFileSync } = require('node:fs');
const { isMainThread } = require('node:worker_threads');

const FAILURES = {
  exit: () => process.exit(7),
  'exit once': () => existsSync('exited') || (writeFileSync('exited', ''), process.exit(7)),
  hoard() {
    for (const kept = []; ;) kept.push(new Array(10_000).fill(kept.length));
  },
  hang() {
    for (;;);
  },
  'kill the process': () => process.kill(process.pid, 'SIGKILL'),
};

// A worker calls this when a job's result is ready.
const { stringify } = JSON;
if (!isMainThread) JSON.stringify = (value, ...rest) => (FAILURES[value?.id]?.(), stringify(value, ...rest));
if (!isMainThread && process.env.WORKERS_CANNOT_START) throw new Error('no room');
