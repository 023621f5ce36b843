// What gcc and the system's headers would define, each as it would follow `#define`.
import { I386_CALLS, X86_64_CALLS } from '../../../linux/abi-calls.js';
import type { Bits } from '../../encoder/index.js';

const SYSTEM_CALL_HEADER = /^(?:(?:sys\/)?syscall|(?:asm|linux)\/unistd(?:_32|_64)?)\.h$/;

export function predefined(bits: Bits): string[] {
  const machine = bits === 64 ? '__x86_64__ __x86_64 __amd64__ __LP64__' : '__i386__ __i386';
  const flags = `__ASSEMBLER__ __ELF__ __linux__ __linux __unix__ __gnu_linux__ ${machine}`.split(' ');
  return [...flags.map((name) => `${name} 1`), '__GNUC__ 12', `__SIZEOF_POINTER__ ${bits === 64 ? 8 : 4}`];
}

/** Undefined for a header that is not built in. */
export function systemHeader(name: string, bits: Bits): string[] | undefined {
  if (!SYSTEM_CALL_HEADER.test(name)) return undefined;
  const calls = name.includes('_64') || (bits === 64 && !name.includes('_32')) ? X86_64_CALLS : I386_CALLS;
  const prefixes = name.includes('syscall') ? ['__NR_', 'SYS_'] : ['__NR_'];
  return Object.entries(calls).flatMap(([number, call]) => prefixes.map((prefix) => `${prefix}${call} ${number}`));
}
