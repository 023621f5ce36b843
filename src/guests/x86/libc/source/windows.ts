/** What 32-bit programs for MinGW, Cygwin and the Windows console call. A handle is a descriptor plus one. */
export const WINDOWS = String.raw`
enum { STD_INPUT_HANDLE = -10, STD_ERROR_HANDLE = -12, INVALID_HANDLE = -1 };

// Takes its size in eax, and moves the caller's stack pointer. Old compilers ask for 0 bytes at the start of main, and
// listings of their code may store arguments in room that they never reserved, so that request gets some.
static void allocateOnStack() { asm("leave; pop %CX; test %AX,%AX; jnz 1f; sub $64,%SP; 1: sub %AX,%SP; jmp *%CX"); }

// It changes no register, as the stack probe must not.
static void doNothing() {}

// The rest are stdcall: they pop their arguments.
static long getStdHandle(int which) {
  long handle = which <= STD_INPUT_HANDLE && which >= STD_ERROR_HANDLE ? STD_INPUT_HANDLE - which + 1 : INVALID_HANDLE;
  asm("mov [handle],%AX; leave; ret $4");
}

static long reportTransfer(long count, unsigned *done) {
  if (done) *done = count < 0 ? 0 : count;
  return count >= 0;
}

static long writeHandle(long handle, void *bytes, unsigned size, unsigned *done) {
  reportTransfer(write(handle - 1, bytes, size), done);
  asm("leave; ret $20");
}

static long readHandle(long handle, void *bytes, unsigned size, unsigned *done) {
  reportTransfer(read(handle - 1, bytes, size), done);
  asm("leave; ret $20");
}
`;
