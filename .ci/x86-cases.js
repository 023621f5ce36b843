// Builds the `x86/linux` conformance cases that are source with Debian's assemblers, and prints them all as image jobs:
//   node .ci/x86-cases.js x86.jsonl > built.jsonl
// It names each case that it cannot build, and then fails.

import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const WIDE_CODE = /ELF64|bits 64|\bsyscall\b|\br([a-d]x|[sd]i|[sb]p|(8|9|1[0-5])[bwd]?)\b/i;
const DEFINES_MAIN = /^\s*main\b/m;
const DEFINES_START = /^\s*_start\b/m;

function syntaxOf(source) {
  if (/^\s*(format|use(16|32|64)|macro)\b/m.test(source)) return 'fasm';
  return /^\s*\.(text|data|globl|global|section|intel_syntax)\b(?!:)/m.test(source) ? 'gas' : 'nasm';
}

/** Each makes `program` from `source`, or makes `program.o` for the next. */
function commandsFor({ source, options: { syntax = syntaxOf(source), bits = WIDE_CODE.test(source) ? 64 : 32 } = {} }) {
  // fasm is itself a 32-bit program, which many kernels do not run.
  if (syntax === 'fasm') return ['qemu-i386 /usr/bin/fasm source program'];
  const assemble = syntax === 'gas' ? `as --${bits}` : `nasm -f elf${bits}`;
  const usesLibc = DEFINES_MAIN.test(source) && !DEFINES_START.test(source);
  const link = usesLibc
    ? `${bits === 64 ? 'gcc' : 'i686-linux-gnu-gcc'} -static -s`
    : `ld -m ${bits === 64 ? 'elf_x86_64' : 'elf_i386'}`;
  return [`${assemble} source -o program.o`, `${link} program.o -o program`];
}

function build(job) {
  const folder = mkdtempSync(join(tmpdir(), 'hotblock-x86-case-'));
  try {
    for (const [name, text] of Object.entries({ ...job.files, source: job.source }))
      writeFileSync(join(folder, name), text);
    for (const [command, ...args] of commandsFor(job).map((line) => line.split(' ')))
      execFileSync(command, args, { cwd: folder, stdio: 'pipe' });
    return { ...job, source: undefined, options: undefined, image: readFileSync(join(folder, 'program'), 'hex') };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

if (process.argv.length !== 3) {
  console.error('usage: node .ci/x86-cases.js CASES.jsonl');
  process.exit(2);
}
for (const line of readFileSync(process.argv[2], 'utf8').trim().split('\n')) {
  const job = JSON.parse(line);
  if (!job.id.startsWith('x86/linux')) continue;
  try {
    console.log(JSON.stringify(job.source === undefined ? job : build(job)));
  } catch (error) {
    console.error(`left out ${job.id}: ${error.message.trim()}`);
    process.exitCode = 1;
  }
}
