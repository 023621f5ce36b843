import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { HOTBLOCK, isInstalled, pathOf, runProcess } from '../contenders.js';

const GREETING = 'Hello, world!\n';
const REPEAT_MS = 1500;

/** Has a process say, as it exits, the most memory that it held. */
const PEAK_REPORTER = 'process.on("exit", () => require("fs").writeSync(2, String(process.resourceUsage().maxRSS)))';

function workload(name, program, env, reporter) {
  const args = [HOTBLOCK, 'run', program];
  const node = () => runProcess(process.execPath, ['-e', '0'], { env }) && GREETING;
  const hotblock = () => runProcess(process.execPath, args, { env }).stdout;
  return {
    name,
    expected: GREETING,
    contenders: {
      'node -e 0': Object.assign(node, { timeMs: REPEAT_MS }),
      hotblock: Object.assign(hotblock, { timeMs: REPEAT_MS }),
    },
    notes: (results) => ({
      'times as long': 1 / results.hotblock.ratio,
      'MB at the peak': (Number(runProcess(process.execPath, ['-r', reporter, ...args], { env }).stderr) * 1024) / 1e6,
    }),
  };
}

export function* tables({ folder }) {
  const reporter = join(folder, 'peak.cjs');
  writeFileSync(reporter, PEAK_REPORTER);
  const programs = { 'hello.s': pathOf('../examples/mips/hello.s') };
  if (isInstalled('mipsel-linux-gnu-gcc')) {
    const input = `#include <stdio.h>\nint main(void) { printf("%s, world!\\n", "Hello"); }`;
    runProcess(
      'mipsel-linux-gnu-gcc',
      ['-O2', '-static', '-xc', '-', '-o', (programs['hello.c'] = join(folder, 'hello'))],
      { input },
    );
  }
  // Variables such as NODE_EXTRA_CA_CERTS can triple Node's own start-up, which flatters the ratio.
  for (const [title, env] of Object.entries({ 'this environment': process.env, 'an empty environment': {} })) {
    const workloads = Object.entries(programs).map(([name, program]) => workload(name, program, env, reporter));
    yield { title: `Hello world in ${title}`, baseline: 'node -e 0', workloads };
  }
}
