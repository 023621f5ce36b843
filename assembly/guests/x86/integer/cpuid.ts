import { isPc } from '../builder';
import { gpr } from '../registers';
import { Gpr } from '../state';

const EXTENDED: u32 = 0x8000_0000;
const LAST_LEAF: u32 = 1;
const LAST_EXTENDED_LEAF: u32 = EXTENDED + 8;

/** Some C libraries look for features only on a vendor that they know. 3DNow! and SSE4a are this one's. */
const VENDOR = 'AuthenticAMD';
const BRAND = 'Hotblock x86';
/** Family 17h, for which glibc chooses the string functions that are made of the simplest instructions. */
const SIGNATURE: u32 = 0x0080_0f11;

/** FPU, TSC, CX8, CMOV, MMX, FXSR. */
const COMMON_FEATURES: u32 = (1 << 0) | (1 << 4) | (1 << 8) | (1 << 15) | (1 << 23) | (1 << 24);
/** CLFSH, SSE, SSE2. */
const FEATURES_EDX: u32 = COMMON_FEATURES | (1 << 19) | (1 << 25) | (1 << 26);
/** SSE3, SSSE3, CX16, SSE4.1, SSE4.2, POPCNT. */
const FEATURES_ECX: u32 = (1 << 0) | (1 << 9) | (1 << 13) | (1 << 19) | (1 << 20) | (1 << 23);
/** SYSCALL, NX, the MMX extensions, long mode, 3DNow! and its extensions. */
const EXTENDED_EDX: u32 = COMMON_FEATURES | (1 << 11) | (1 << 20) | (1 << 22) | (1 << 29) | (1 << 30) | (1 << 31);
/** LAHF in 64-bit mode, LZCNT, SSE4a, PREFETCHW. */
const EXTENDED_ECX: u32 = (1 << 0) | (1 << 5) | (1 << 6) | (1 << 8);

/** On a PC: PSE, MSR, PAE, PGE, PAT; SEP in leaf 1 alone; and pages of 1 GiB. */
const SYSTEM_FEATURES: u32 = (1 << 3) | (1 << 5) | (1 << 6) | (1 << 13) | (1 << 16);
const SYSTEM_EDX: u32 = SYSTEM_FEATURES | (1 << 11);
const SYSTEM_EXTENDED_EDX: u32 = SYSTEM_FEATURES | (1 << 26);

/** One processor, and a `clflush` line of 64 bytes. */
const TOPOLOGY: u32 = 0x0001_0800;
/** 32 KiB, 512 KiB and 32 MiB, with lines of 64 bytes. */
const LEVEL_1_CACHE: u32 = 0x2008_0140;
const LEVEL_2_CACHE: u32 = 0x0200_6140;
const LEVEL_3_CACHE: u32 = 0x0100_8140;
/** 48 virtual bits, 40 physical. */
const ADDRESS_SIZES: u32 = 0x3028;

export function identify(): void {
  const leaf = load<u32>(gpr(Gpr.Ax));
  if (leaf == 0 || leaf == EXTENDED) {
    answer(leaf == 0 ? LAST_LEAF : LAST_EXTENDED_LEAF, wordOf(VENDOR, 0), wordOf(VENDOR, 2), wordOf(VENDOR, 1));
  } else if (leaf >= EXTENDED + 2 && leaf <= EXTENDED + 4) {
    const first = 4 * (leaf - EXTENDED - 2);
    answer(wordOf(BRAND, first), wordOf(BRAND, first + 1), wordOf(BRAND, first + 2), wordOf(BRAND, first + 3));
  } else if (leaf == 1) answer(SIGNATURE, TOPOLOGY, FEATURES_ECX, FEATURES_EDX | (isPc() ? SYSTEM_EDX : 0));
  else if (leaf == EXTENDED + 1) answer(SIGNATURE, 0, EXTENDED_ECX, EXTENDED_EDX | (isPc() ? SYSTEM_EXTENDED_EDX : 0));
  else if (leaf == EXTENDED + 5) answer(0, 0, LEVEL_1_CACHE, LEVEL_1_CACHE);
  else if (leaf == EXTENDED + 6) answer(0, 0, LEVEL_2_CACHE, LEVEL_3_CACHE);
  else answer(leaf == LAST_EXTENDED_LEAF ? ADDRESS_SIZES : 0, 0, 0, 0);
}

function answer(eax: u32, ebx: u32, ecx: u32, edx: u32): void {
  store<u64>(gpr(Gpr.Ax), eax);
  store<u64>(gpr(Gpr.Bx), ebx);
  store<u64>(gpr(Gpr.Cx), ecx);
  store<u64>(gpr(Gpr.Dx), edx);
}

/** Four characters of the text, or zeros past its end. */
function wordOf(text: string, index: i32): u32 {
  let word: u32 = 0;
  for (let at = min(text.length, 4 * index + 4) - 1; at >= 4 * index; at--) word = (word << 8) | text.charCodeAt(at);
  return word;
}
