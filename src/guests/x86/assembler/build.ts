// Hands an assembled program to its machine.
import type { BuildContext, Program, ProgramFile } from '../../../machine/guest.js';
import { lazily } from '../../../machine/lazily.js';
import type { X86Options } from '../options.js';
import { assembleX86 } from './index.js';

const loadLinux = lazily(() => import('../linux/source-program.js'));
const loadPc = lazily(() => import('../pc/program.js'));

export async function buildSource(files: ProgramFile[], given: X86Options, context: BuildContext): Promise<Program> {
  const { linked, ...recognised } = await assembleX86(files, given, context);
  const options = { ...given, ...recognised };
  if (options.machine === 'linux') {
    return new (await loadLinux()).LinuxSourceProgram(linked, files, options, context.absolutePath('.'));
  }
  const { pcProgramOfDos, pcProgramOfSource } = await loadPc();
  if (linked.format === 'bin' && linked.dos) return pcProgramOfDos(linked.dos, options, linked.source);
  return pcProgramOfSource(linked.bytes, options, linked.source);
}
