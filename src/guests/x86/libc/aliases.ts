/** Other names for the library's functions, after the function that serves them. */
const SYNONYMS: Record<string, string> = {
  __stack_chk_fail: '__stack_chk_fail_local',
  _exit: '_Exit',
  aligned_alloc: 'memalign',
  basename: '__xpg_basename',
  bzero: 'explicit_bzero',
  environ: '__environ',
  fgetc: 'getc getc_unlocked fgetc_unlocked _IO_getc',
  fopen: 'fopen64',
  fputc: 'putc putc_unlocked fputc_unlocked _IO_putc',
  fseek: 'fseeko',
  ftell: 'ftello',
  getchar: 'getchar_unlocked',
  getdelim: '__getdelim',
  getuid: 'geteuid',
  htonl: 'ntohl',
  htons: 'ntohs',
  llabs: 'imaxabs',
  longjmp: '_longjmp __longjmp_chk',
  lrint: 'llrint',
  lrintf: 'llrintf',
  lrintl: 'llrintl',
  lround: 'llround',
  lroundf: 'llroundf',
  lroundl: 'llroundl',
  memcmp: 'bcmp',
  mktime: 'timegm',
  open: 'open64 __open_2',
  putchar: 'putchar_unlocked',
  rand: 'random',
  rint: 'nearbyint',
  rintf: 'nearbyintf',
  rintl: 'nearbyintl',
  scalbn: 'ldexp',
  scalbnf: 'ldexpf',
  scalbnl: 'ldexpl',
  setjmp: '_setjmp',
  setvbuf: 'setbuf setlinebuf',
  signal: '__sysv_signal',
  srand: 'srandom',
  strchr: 'index',
  strcmp: 'strcoll',
  strrchr: 'rindex',
  strtoll: 'strtoimax',
  strtoull: 'strtoumax',
  succeed: `pthread_attr_destroy pthread_attr_setdetachstate pthread_barrier_destroy pthread_cond_destroy
    pthread_key_delete pthread_mutex_destroy pthread_mutexattr_destroy sem_destroy tzset`,
};

const SYNONYMS_32: Record<string, string> = {
  _exit: '_ExitProcess@4',
  allocateOnStack: '__alloca ___chkstk __chkstk',
  doNothing: '___main ___chkstk_ms',
  getStdHandle: '_GetStdHandle@4',
  readHandle: '_ReadFile@20 _ReadConsoleA@20',
  writeHandle: '_WriteFile@20 _WriteConsoleA@20',
};

/** A pair of words is 128 bits here. */
const SYNONYMS_64: Record<string, string> = {
  __divdi3: '__divti3',
  __udivdi3: '__udivti3',
  __moddi3: '__modti3',
  __umoddi3: '__umodti3',
  __divmoddi4: '__divmodti4',
  __udivmoddi4: '__udivmodti4',
};

/** What glibc's and MinGW's headers put before a name, and the underscore of Windows and macOS. */
export const NAME_PREFIX = /^(?:__isoc99_|__isoc23_|___mingw_|_)/;

export function aliasesFor(bits: 32 | 64): Map<string, string> {
  const entries = [SYNONYMS, bits === 32 ? SYNONYMS_32 : SYNONYMS_64].flatMap((table) => Object.entries(table));
  return new Map(entries.flatMap(([name, others]) => others.split(/\s+/).map((other) => [other, name] as const)));
}
