// Compiles a program to a WASI command. docs/standalone.md describes the result.

import { readFileSync } from 'node:fs';
import { WINDOW } from '../../assembly/layout.js';
import type { BuiltProgram } from '../build-program.js';
import { builtFile } from '../jit/assets.js';
import type { Core } from '../jit/core.js';
import { codeOfBlock, contextOf, keyOf, pcOf, type Key } from '../jit/ir.js';
import { loadBinaryen } from '../jit/node/load-binaryen.js';
import type { Region } from '../jit/region.js';
import { lazily } from '../machine/lazily.js';
import { Processor } from '../machine/processor.js';
import { inputFrom } from '../os/console.js';
import { createClock, createRandom, type Environment } from '../os/environment.js';
import { baseName } from '../os/files/path.js';
import type { Constant } from './data.js';
import { findCode, type FoundCode } from './discovery.js';
import { captureImage } from './image.js';
import { FIRST_SLOT, link } from './link.js';
import { formRegions } from './regions.js';
import { targetOf } from './targets/index.js';
import { MAX_IMAGE_BYTES } from './tunables.js';

export interface ExitCodes {
  usage: number;
  fault: number;
  signalled: number;
}

export interface Compiled {
  bytes: Uint8Array;
  blocks: number;
  regions: number;
}

const openBinaryen = lazily(loadBinaryen);

/** The program is loaded, and never run. Throws RejectedError if it is of a kind that has no runtime. */
export async function compileProgram(
  built: BuiltProgram,
  exitCodes: ExitCodes,
  warn: (message: string) => void,
): Promise<Compiled> {
  const { guest, program } = built;
  const processor = new Processor(built.core, program.windowSize, MAX_IMAGE_BYTES);
  const { core } = processor;
  const target = targetOf(program, processor, inertEnvironment(built), warn);
  const image = captureImage(core);
  const code = findCode(core, image, target.hints, keyOf(processor.pc, processor.context));
  const regions = formRegions(core, code, target.hints).sort((a, b) => pcOf(a[0].block.key) - pcOf(b[0].block.key));
  const constants = {
    PAGE_RUNS: image.pageRuns,
    WINDOW_SIZE: program.windowSize,
    BIG_ENDIAN: target.hints.bigEndian,
    REGIONS: recordRegions(core, code, regions),
    USAGE_EXIT: exitCodes.usage,
    FAULT_EXIT: exitCodes.fault,
    SIGNALLED_EXIT: exitCodes.signalled,
    ...target.constants(),
  };
  const bytes = link(await openBinaryen(), {
    core: readFileSync(guest.core()),
    runtime: readFileSync(builtFile(`runtimes/${target.runtime}.wasm`)),
    regions,
    constants,
    segments: image.segments,
    dataStart: WINDOW + program.windowSize,
  });
  return { bytes, blocks: code.blocks.size, regions: regions.length };
}

/** With a seed, a program always compiles to the same bytes. Standard error is a terminal, so that one can be described. */
function inertEnvironment({ name, files }: BuiltProgram): Environment {
  const output = (isTerminal: boolean): Environment['console']['stdout'] => ({ isTerminal, write: () => {} });
  return {
    console: { stdin: inputFrom(new Uint8Array()), stdout: output(false), stderr: output(true) },
    files,
    args: [baseName(name)],
    variables: {},
    clock: createClock(0, () => 0),
    random: createRandom(0),
  };
}

/** As assembly/standalone/regions.ts reads them. */
function recordRegions(core: Core, { blocks }: FoundCode, regions: Region[]): Constant {
  const records = new Map<Key, Constant>();
  const recordOf = (key: Key): Constant => {
    if (!records.has(key)) records.set(key, [pcOf(key), contextOf(key), codeOfBlock(core, blocks.get(key)!.address)]);
    return records.get(key)!;
  };
  return regions.map((region, index) => {
    const keys = new Set(region.map(({ block }) => block.key));
    return [FIRST_SLOT + index, [...keys].map(recordOf), false, 0];
  });
}
