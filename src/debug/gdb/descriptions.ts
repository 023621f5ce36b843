// The registers as GDB knows them: the names and features that its manual requires of each architecture.

import { Segment } from '../../../assembly/guests/x86/state.js';
import { GPR_NAMES } from '../../guests/mips/register-names.js';
import { LinuxSystem } from '../../os/linux/system.js';
import type { MipsTarget } from '../targets/mips.js';
import type { Target } from '../targets/target.js';
import type { X86Target } from '../targets/x86.js';

export interface GdbRegister {
  name: string;
  bits: number;
  type?: string;
  get(): bigint;
  /** Absent if writes are ignored. */
  set?(value: bigint): void;
}

export interface Description {
  architecture: string;
  xml: string;
  /** By their numbers. */
  registers: GdbRegister[];
}

type Features = [name: string, registers: GdbRegister[], types?: string][];

const numbered = <Item>(count: number, make: (index: number) => Item): Item[] =>
  Array.from({ length: count }, (_, index) => make(index));

const constant = (name: string, bits: number, value = 0n): GdbRegister => ({ name, bits, get: () => value });

function named({ machine }: Target, name: string, bits: number, own = name, type?: string): GdbRegister {
  return { name, bits, type, get: () => machine.getRegister(own), set: (value) => machine.setRegister(own, value) };
}

const X86_ARCHITECTURES: Record<number, string> = { 16: 'i8086', 32: 'i386', 64: 'i386:x86-64' };

/** `bits` is the mode of x86 that GDB is to assume. */
export function describe(target: Target, bits: number): Description {
  const isMips = target.machine.system.configuration.guest === 'mips';
  const isLinux = target.machine.system instanceof LinuxSystem;
  const architecture = isMips ? 'mips' : X86_ARCHITECTURES[bits];
  const features = isMips ? mipsFeatures(target as MipsTarget) : x86Features(target as X86Target, bits === 64, isLinux);
  const element = ({ name, bits, type = 'int' }: GdbRegister): string =>
    `<reg name="${name}" bitsize="${bits}" type="${type}"/>`;
  const xml = [
    `<?xml version="1.0"?><target version="1.0"><architecture>${architecture}</architecture>`,
    `<osabi>${isLinux ? 'GNU/Linux' : 'none'}</osabi>`,
    ...features.map(
      ([name, registers, types = '']) => `<feature name="${name}">${types}${registers.map(element).join('')}</feature>`,
    ),
    '</target>',
  ].join('');
  return { architecture, xml, registers: features.flatMap(([, registers]) => registers) };
}

function mipsFeatures(target: MipsTarget): Features {
  const { machine } = target;
  const { cpu } = target.system;
  const word = (name: string): GdbRegister =>
    machine.registerNames.includes(name) ? named(target, name, 32) : constant(name, 32);
  // As a real processor reports an exception in a delay slot.
  const pc = { ...word('pc'), type: 'code_ptr', get: () => BigInt(target.pc - (cpu.inDelaySlot ? 4 : 0)) };
  const general = GPR_NAMES.map((own, index) => named(target, `r${index}`, 32, own));
  const floats = numbered(32, (index) => ({ ...word(`f${index}`), type: 'ieee_single' }));
  return [
    ['org.gnu.gdb.mips.cpu', [...general, word('lo'), word('hi'), pc]],
    ['org.gnu.gdb.mips.cp0', ['status', 'badvaddr', 'cause'].map(word)],
    ['org.gnu.gdb.mips.fpu', [...floats, word('fcsr'), word('fir')]],
  ];
}

const FLAG_BITS = {
  CF: 0,
  PF: 2,
  AF: 4,
  ZF: 6,
  SF: 7,
  TF: 8,
  IF: 9,
  DF: 10,
  OF: 11,
  NT: 14,
  RF: 16,
  VM: 17,
  AC: 18,
  ID: 21,
};
const FLAGS_TYPE = `<flags id="i386_eflags" size="4">${Object.entries(FLAG_BITS)
  .map(([name, bit]) => `<field name="${name}" start="${bit}" end="${bit}"/>`)
  .join('')}</flags>`;

const LANES = {
  v4_float: 'ieee_single',
  v2_double: 'ieee_double',
  v16_int8: 'int8',
  v8_int16: 'int16',
  v4_int32: 'int32',
  v2_int64: 'int64',
};
const VECTOR_TYPE = [
  ...Object.entries(LANES).map(
    ([name, type]) => `<vector id="${name}" type="${type}" count="${/\d+/.exec(name)![0]}"/>`,
  ),
  '<union id="vec128">',
  ...Object.keys(LANES).map((name) => `<field name="${name}" type="${name}"/>`),
  '<field name="uint128" type="uint128"/></union>',
].join('');

function x86Features(target: X86Target, isWide: boolean, isLinux: boolean): Features {
  const { machine, pcName } = target;
  const { cpu } = target.system;
  const [bits, prefix] = isWide ? [64, 'r'] : [32, 'e'];
  const names =
    bits === 64 ? ['ax', 'bx', 'cx', 'dx', 'si', 'di', 'bp', 'sp'] : ['ax', 'cx', 'dx', 'bx', 'sp', 'bp', 'si', 'di'];
  const general = names.map((name) =>
    named(target, prefix + name, bits, undefined, name.endsWith('p') ? 'data_ptr' : `int${bits}`),
  );
  // GDB knows nothing of segments, so it is given the linear address: that of its breakpoints and of memory.
  const pc: GdbRegister = {
    ...{ name: `${prefix}ip`, bits, type: 'code_ptr' },
    get: () => BigInt(target.codeBase) + cpu.rip,
    set: (value) => machine.setRegister(pcName, value - BigInt(target.codeBase)),
  };
  const core = [
    ...general,
    ...numbered(bits === 64 ? 8 : 0, (index) => named(target, `r${8 + index}`, 64, undefined, 'int64')),
    pc,
    named(target, 'eflags', 32, `${pcName[0]}flags`, 'i386_eflags'),
    ...['cs', 'ss', 'ds', 'es', 'fs', 'gs'].map((name) => named(target, name, 32)),
    ...numbered(8, (index) => named(target, `st${index}`, 80, undefined, 'i387_ext')),
    named(target, 'fctrl', 32, 'fcw'),
    named(target, 'fstat', 32, 'fsw'),
    { name: 'ftag', bits: 32, get: () => tagsOf(cpu.floatImage) },
    ...['fiseg', 'fioff', 'foseg', 'fooff', 'fop'].map((name) => constant(name, 32)),
  ];
  const vectors = numbered(bits / 4, (index) => named(target, `xmm${index}`, 128, undefined, 'vec128'));
  const base = (name: string, segment: Segment): GdbRegister => ({ name, bits, get: () => cpu.segmentBases[segment] });
  const bases: Features[number] = [
    'org.gnu.gdb.i386.segments',
    [base('fs_base', Segment.Fs), base('gs_base', Segment.Gs)],
  ];
  return [
    ['org.gnu.gdb.i386.core', core, FLAGS_TYPE],
    ['org.gnu.gdb.i386.sse', [...vectors, named(target, 'mxcsr', 32)], VECTOR_TYPE],
    // GDB 13 aborts if a 32-bit Linux program has these.
    ...(isWide || !isLinux ? [bases] : []),
    isLinux
      ? ['org.gnu.gdb.i386.linux', [constant(`orig_${prefix}ax`, bits, -1n)]]
      : ['hotblock.i386.system', ['cr0', 'cr2', 'cr3', 'cr4', 'efer'].map((name) => named(target, name, bits))],
  ];
}

/** `fxsave` has a bit for each register in use, and GDB wants the x87's own two: valid, zero, special or empty. */
function tagsOf(image: Uint8Array): bigint {
  const top = (image[3] >> 3) & 7;
  const tags = numbered(8, (physical) => {
    const bytes = image.subarray(32 + 16 * ((physical - top) & 7)).subarray(0, 10);
    const exponent = ((bytes[9] & 0x7f) << 8) | bytes[8];
    if (!((image[4] >> physical) & 1)) return 3;
    if (exponent === 0 && bytes.subarray(0, 8).every((byte) => byte === 0)) return 1;
    return exponent === 0 || exponent === 0x7fff || bytes[7] < 0x80 ? 2 : 0;
  });
  return BigInt(tags.reduceRight((word: number, tag) => (word << 2) | tag, 0));
}
