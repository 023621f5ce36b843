import { builtFile } from '../../jit/assets.js';
import { RejectedError } from '../../machine/errors.js';
import type { Guest, ProgramFile } from '../../machine/guest.js';
import { lazily } from '../../machine/lazily.js';
import { CERTAIN, scoreSource } from '../../machine/recognition.js';
import { isElf, parseElf } from '../../os/elf/elf.js';
import { EM_386, EM_X86_64 } from '../../os/elf/machines.js';
import { X86_OPTIONS, type X86Options } from './options.js';
import { pcFormatOf } from './pc/formats.js';

const REGISTER = /(?:[er]?(?:[a-d]x|[sd]i)|[er][sb]p|[a-d][lh]|xmm\d+)\b/.source;

const TYPICAL_STATEMENTS = [
  new RegExp(
    `(?:mov|push|pop|add|sub|xor|cmp|lea|inc|dec|test|i?mul|i?div)\\w{0,3}[ \\t][^;#$:\\n]{0,80}\\b${REGISTER}`,
  ),
  new RegExp(`[a-z]+[ \\t][^;#"\\n]{0,80}%${REGISTER}`),
  /int[ \t]+\$?(?:0x[\da-f]+|\d[\da-f]*h)\b/,
  /\[?(?:(?:section|segment)[ \t]+\.\w|global[ \t]+_?(?:start|main)\b|bits[ \t]+(?:16|32|64)\b|org[ \t]+(?:0x7c00|0?7c00h|0?100h))/,
  /(?:format[ \t]+(?:elf|pe|mz|binary)|use(?:16|32|64)\b|times[ \t].{1,80}\bdb\b|\.(?:model[ \t]|intel_syntax|code(?:16|32|64)))/,
  /#include[ \t]*\([ \t]*"\w+\.hhf/,
];

const SOURCE = {
  extensions: ['.nasm', '.fasm', '.hla'],
  line: new RegExp(
    `^[ \\t]*(?:[\\w.]+:[ \\t]*)?(?:${TYPICAL_STATEMENTS.map(({ source }) => source).join('|')})`,
    'gim',
  ),
};

/** MIPS counts `.text`, `.globl` and `syscall` as its own, and a short x86 program has as many of them as of the above. */
const LINE_WEIGHT = 12;

/** The bytes, unless the file is source. */
function machineCodeOf({ name, contents, isImage }: ProgramFile): Uint8Array | undefined {
  return typeof contents !== 'string' && (isImage || isElf(contents) || pcFormatOf(name, contents))
    ? contents
    : undefined;
}

export const x86: Guest = {
  id: 'x86',
  core: () => builtFile('wasm/x86.wasm'),
  options: X86_OPTIONS,
  assemblesFragments: true,

  resemblance(file) {
    const bytes = machineCodeOf(file);
    if (!bytes) return LINE_WEIGHT * scoreSource(file, SOURCE);
    const isOurs = isElf(bytes) ? [EM_386, EM_X86_64].includes(parseElf(bytes).machine) : pcFormatOf(file.name, bytes);
    return isOurs ? CERTAIN : 0;
  },

  async build(files, values, context) {
    const options = values as X86Options;
    if (!files.some(machineCodeOf)) return (await loadSource()).buildSource(files, options, context);
    const [{ name }, ...others] = files;
    if (others.length > 0)
      throw new RejectedError('too-many-files', 'an executable runs alone; put -- before its arguments');
    const bytes = machineCodeOf(files[0])!;
    const machine = options.machine ?? (pcFormatOf(name, bytes) ? 'pc' : 'linux');
    if (machine === 'pc') return (await loadPc()).pcProgramOfFile(name, bytes, options);
    return new (await loadLinux()).LinuxProgram(bytes, options);
  },
};

const loadLinux = lazily(() => import('./linux/program.js'));
const loadPc = lazily(() => import('./pc/program.js'));
const loadSource = lazily(() => import('./assembler/build.js'));
