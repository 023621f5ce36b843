// What a source says of its syntax, machine, mode and format, where the options are silent.
import { printable } from '../../../asm/excerpt.js';
import type { IncludeReader, SourceFile } from '../../../asm/program.js';
import { RejectedError } from '../../../machine/errors.js';
import type { Syntax, X86Options } from '../options.js';
import { BOOT_ADDRESS, COM_ADDRESS, type AssemblyContext } from './core/front-end.js';

export type Target = Pick<AssemblyContext, 'bits' | 'format' | 'machine'>;

/** Included files that are looked into: the macros in them may be all that shows the mode. */
const MAX_INCLUDES_READ = 32;

/** A word that starts a line is a label if one of these follows. */
const NOT_A_LABEL = String.raw`(?![\w.]|[ \t]*:|[ \t]+(?:d[bwdqt]|res[bwdqt]|equ|times|incbin)\b)`;

const atLineStart = (pattern: string): RegExp => new RegExp(String.raw`^[ \t]*(?:${pattern})`, 'im');

/** The first that fits decides. Signs beyond a syntax's own directives are ones that NASM would refuse. */
const SYNTAX_RULES: [Syntax, RegExp][] = [
  ['fasm', atLineStart(String.raw`(?:format|macro)${NOT_A_LABEL}[ \t]+[\w.]|use(?:16|32|64)${NOT_A_LABEL}`)],
  ['masm', atLineStart(String.raw`\.model${NOT_A_LABEL}|assume[ \t]+[cdes]s[ \t]*:|\w+[ \t]+end[ps][ \t]*(?:;|$)`)],
  ['gas', atLineStart(String.raw`\.(?:text|data|globa?l|section|intel_syntax|code(?:16|32|64))${NOT_A_LABEL}`)],
  [
    'gas',
    atLineStart(String.raw`(?:\w+:[ \t]*)?(?:mov|xor|push|add|lea)[bwlq]?[ \t]+(?:\$\w+, ?)?%[er]?(?:[a-d]x|[sd]i)\b`),
  ],
];

const STRINGS = String.raw`"[^"\n]*"|'[^'\n]*'|\x60[^\x60\n]*\x60`;
const SEMICOLON_COMMENTS = new RegExp(`${STRINGS}|;.*`, 'g');
const GAS_COMMENTS = /"(?:[^"\n\\]|\\.)*"|'\\?.|#.*|\/\/.*|\/\*[^]*?(?:\*\/|$)/g;
const BLOCK_COMMENTS = /^[ \t]*\/\*[^]*?(?:\*\/|(?![^]))/gm;

const INCLUDE = /^[ \t]*[%.]?include[ \t]+["'`]([^"'`\n]+)/gim;

const hexNumber = (digits: string): string => String.raw`(?:(?:0x|\$)0*${digits}|0*${digits}h)\b`;
const orgAt = (address: number): string => String.raw`\borg[ \t]+(?:${hexNumber(address.toString(16))}|${address}\b)`;

const BOOT_SECTOR = new RegExp(
  [
    orgAt(BOOT_ADDRESS),
    String.raw`(?<!\w)${hexNumber('aa55')}`,
    String.raw`(?:\bdb|\.byte)[ \t]+${hexNumber('55')}[ \t]*(?:,|\n\s*(?:db|\.byte))[ \t]*${hexNumber('aa')}`,
  ].join('|'),
  'i',
);
const COM_FILE = new RegExp(orgAt(COM_ADDRESS), 'i');
const MULTIBOOT = new RegExp(String.raw`(?<!\w)${hexNumber('(?:1badb002|e85250d6)')}`, 'i');
const OWN_ELF_HEADER =
  /^[^;\n]*\b(?:db[ \t]+(?:(?:0x7f|0?7fh|127)[ \t]*,[ \t]*["']ELF|`\\(?:x7f|177)ELF)|dd[ \t]+0x464c457f)/im;
const FASM_FORMAT = /^[ \t]*format[ \t]+(elf64|elf|mz|binary)\b/im;
const HAS_ORIGIN = /^[ \t]*\[?org\b/im;

const ONLY_64_BIT =
  /(?<![\w.$@?])(?:elf64|bits[ \t]+64|use64|\.code64|r(?:[a-d]x|[sd]i|[sb]p|(?:[89]|1[0-5])[bwd]?)|[sd]il|[sb]pl|xmm(?:[89]|1[0-5]))\b(?![ \t]*:)|%rip\b|\[rip\b/i;
const SYSCALL = /(?<![\w.$@?])syscall\b/i;
const OWN_SYSCALL = /(?:macro|define)[ \t]+syscall\b|\bsyscall[ \t]*:/i;

const UNSUPPORTED: [RegExp, string][] = [
  [
    /^[ \t]*(?:(?:program|unit)[ \t]+\w+[ \t]*;[ \t]*$|#include[ \t]*\([ \t]*"\w+\.hhf|(?:mov|add|stdout\.put)[ \t]*\([^()%\n]*,[^()%\n]*\)[ \t]*;)/im,
    'is in High Level Assembly (HLA), which is not supported: write it for NASM, GAS, FASM or MASM',
  ],
  [
    /^[ \t]*format[ \t]+pe(?:64)?\b/im,
    "asks for a Windows PE file, which is not supported: use 'format ELF executable' or 'format ELF64 executable'",
  ],
];

export function recogniseSyntax({ text }: SourceFile): Syntax {
  const code = text.includes('/*') ? text.replace(BLOCK_COMMENTS, '') : text;
  return SYNTAX_RULES.find(([, rule]) => rule.test(code))?.[0] ?? 'nasm';
}

export function refuseUnsupported({ name, text }: SourceFile): void {
  for (const [sign, cause] of UNSUPPORTED) {
    const index = text.search(sign);
    if (index < 0) continue;
    const line = text.slice(0, index).split('\n').length;
    throw new RejectedError('unsupported-syntax', `${printable(name)}:${line}: this source ${cause}`, {
      file: name,
      line,
    });
  }
}

export function recogniseTarget(
  sources: { file: SourceFile; syntax: Syntax }[],
  options: X86Options,
  readInclude: IncludeReader,
): Target {
  let texts: string[] | undefined;
  const has = (sign: RegExp): boolean => {
    texts ??= sources.flatMap(({ file, syntax }) =>
      withIncludes(file, readInclude).map(({ text }) =>
        text.replace(syntax === 'gas' ? GAS_COMMENTS : SEMICOLON_COMMENTS, ' '),
      ),
    );
    return texts.some((text) => sign.test(text));
  };
  const [{ file, syntax }] = sources;
  const declared = syntax === 'fasm' ? FASM_FORMAT.exec(file.text)?.[1].toLowerCase() : undefined;
  const isDeclaredElf = declared?.startsWith('elf') === true;
  const isDos = declared === 'mz' || sources.some((source) => source.syntax === 'masm');
  const isFlatPc = (): boolean => isDos || (!isDeclaredElf && (has(BOOT_SECTOR) || has(COM_FILE)));
  const mayBeKernel = options.machine !== 'linux' && options.format !== 'bin' && declared !== 'binary';
  const isKernel = mayBeKernel && has(MULTIBOOT) && !has(HAS_ORIGIN) && !isFlatPc();
  const isFlatLinux = (): boolean =>
    declared === 'binary' || (!isDeclaredElf && syntax !== 'gas' && has(HAS_ORIGIN) && OWN_ELF_HEADER.test(file.text));

  const machine = options.machine ?? (isKernel || isFlatPc() ? 'pc' : 'linux');
  const format = options.format ?? ((machine === 'pc' ? !isKernel : isFlatLinux()) ? 'bin' : 'elf');
  if (options.bits !== undefined || format === 'bin') return { machine, format, bits: options.bits ?? 16 };
  if (isDeclaredElf) return { machine, format, bits: declared === 'elf64' ? 64 : 32 };
  const is64 = machine === 'linux' && (has(ONLY_64_BIT) || (has(SYSCALL) && !has(OWN_SYSCALL)));
  return { machine, format, bits: is64 ? 64 : 32 };
}

function withIncludes(main: SourceFile, readInclude: IncludeReader): SourceFile[] {
  const files = new Map([[main.name, main]]);
  let attempts = 0;
  for (const { name: from, text } of files.values()) {
    for (const [, name] of text.matchAll(INCLUDE)) {
      if (++attempts > MAX_INCLUDES_READ) return [...files.values()];
      try {
        const file = readInclude(name, from);
        if (!files.has(file.name)) files.set(file.name, file);
      } catch {
        // The front end reports it, with its line, if the directive is carried out at all.
      }
    }
  }
  return [...files.values()];
}
