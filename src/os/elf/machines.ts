/** Values of `e_machine`. */
export const EM_386 = 3;
export const EM_MIPS = 8;
export const EM_X86_64 = 62;

/** By `e_machine`. Enough to tell users what they gave instead of a program that can be run. */
const MACHINE_NAMES: Readonly<Record<number, string | undefined>> = {
  2: 'SPARC',
  [EM_386]: 'i386',
  4: 'Motorola 68000',
  [EM_MIPS]: 'MIPS',
  20: 'PowerPC',
  21: 'PowerPC64',
  22: 'S/390',
  40: 'ARM',
  42: 'SuperH',
  43: 'SPARC V9',
  50: 'Itanium',
  [EM_X86_64]: 'x86-64',
  83: 'AVR',
  94: 'Xtensa',
  183: 'AArch64',
  243: 'RISC-V',
  247: 'BPF',
  258: 'LoongArch',
};

export function machineName(machine: number): string {
  return MACHINE_NAMES[machine] ?? `machine number ${machine}`;
}
