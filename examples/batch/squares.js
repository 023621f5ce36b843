// Runs one program on many inputs, on every core:  node examples/batch/squares.js

import { runBatch } from 'hotblock';

const source = 'main: li $v0, 5; syscall; mul $a0, $v0, $v0; li $v0, 1; syscall; jr $ra';

function* jobs() {
  for (let n = 1; n <= 10_000; n++) yield { id: String(n), source, stdin: `${n}\n`, expect: { stdout: String(n * n) } };
}

let passed = 0;
for await (const result of runBatch(jobs(), { limits: { instructions: 1000 } })) {
  if (result.passed) passed++;
  else console.log(result.id, result.difference.message);
}
console.log(`${passed} passed`);
