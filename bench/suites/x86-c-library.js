import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { HOTBLOCK, isInstalled, processContender, runProcess } from '../contenders.js';

const HEADING = `#include <math.h>
#include <stdio.h>
#include <stdlib.h>
int order(const void *a, const void *b) { return *(int *)a - *(int *)b; }
int main(void) { long sum = 0; char text[64];`;

const PROGRAMS = {
  hello: '',
  printf: 'for (int i = 0; i < 200000; i++) printf("%d squared is %ld\\n", i, (long)i * i);',
  floats: 'for (int i = 0; i < 200000; i++) sum += sprintf(text, "%.3f", i / 7.);',
  malloc: 'for (int i = 0; i < 10000000; i++) free(malloc(i & 127));',
  qsort: `int *all = malloc(4000000);
    for (int i = 0; i < 1000000; i++) all[i] = rand();
    qsort(all, 1000000, 4, order);
    sum = all[500000];`,
  sin: 'for (int i = 0; i < 200000; i++) sum += 1000 * sin(i);',
};

function workload(folder, name, body) {
  const [program, source, executable] = ['.c', '.s', ''].map((ending) => join(folder, name + ending));
  writeFileSync(program, `${HEADING}\n${body}\nprintf("%ld\\n", sum); }`);
  runProcess('gcc', ['-O1', '-fno-builtin', '-S', program, '-o', source]);
  runProcess('gcc', ['-static', source, '-o', executable, '-lm']);
  const hotblock = (file) => processContender(process.execPath, [HOTBLOCK, 'run', '--no-cache', file]);
  return {
    name,
    expected: runProcess(executable, []).stdout,
    contenders: { 'linked with glibc': hotblock(executable), 'from source': hotblock(source) },
  };
}

export function* tables({ folder }) {
  if (process.arch !== 'x64' || !isInstalled('gcc')) return;
  yield {
    title: "gcc's output under Hotblock: with the built-in assembler and C library, and as a static executable",
    baseline: 'linked with glibc',
    workloads: Object.entries(PROGRAMS).map(([name, body]) => workload(folder, name, body)),
  };
}
