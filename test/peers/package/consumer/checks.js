// What a user's program does with the installed package, in any runtime. It reports, and the tests judge.

import * as everything from 'hotblock';
import * as assembly from 'hotblock/assembly';
import * as fcsc from 'hotblock/fcsc';
import * as lrvm from 'hotblock/lrvm';
import * as mips from 'hotblock/mips';
import * as x86 from 'hotblock/x86';

const ENTRIES = { assembly, fcsc, lrvm, mips, x86 };

export const ENDLESS_COUNT = 'main: addiu $t0, $t0, 1; j main';

/** Runs a program through its guest's own entry point. An image is a list of numbers. */
export async function runProgram({ guest, image, ...options }) {
  const machine = await ENTRIES[guest].createMachine({ ...options, image: image && Uint8Array.from(image) });
  const result = await machine.run();
  const registers = machine.registerNames.map((name) => `${name}=${machine.getRegister(name)}`);
  const { stdout, statistics } = machine;
  machine.dispose();
  return { ...result, stdout, registers, translatedShare: statistics.translatedInstructions / result.instructions };
}

/** Ends only if the default engine translates the loop, and timers fire while it runs. The machine is left undisposed. */
export async function countUntilTranslated(options) {
  const machine = await everything.createMachine({ source: ENDLESS_COUNT, ...options });
  const controller = new AbortController();
  const watch = setInterval(() => machine.statistics.translatedInstructions > 1e6 && controller.abort(), 5);
  const ending = await machine.run({ signal: controller.signal }).catch(({ name }) => name);
  clearInterval(watch);
  return { ending, count: Number(machine.getRegister('t0')), ...machine.statistics };
}

/** The error's class comes from another entry point than the machine. */
export async function rejectionOf(options) {
  const error = await mips.createMachine(options).catch((error) => error);
  return { isRejected: error instanceof everything.RejectedError, kind: error.kind, message: error.message };
}
