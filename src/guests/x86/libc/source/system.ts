/** System calls, and the POSIX functions that only wrap one. A pair of numbers is for 32 and 64 bits. */
export const SYSTEM = String.raw`
enum { SYS_READ = 3 / 0, SYS_WRITE = 4 / 1, SYS_OPEN = 5 / 2, SYS_CLOSE = 6 / 3, SYS_LSEEK = 19 / 8 };
enum { SYS_MMAP = 192 / 9, SYS_MPROTECT = 125 / 10, SYS_MUNMAP = 91 / 11, SYS_BRK = 45 / 12, SYS_IOCTL = 54 / 16 };
enum { SYS_ACCESS = 33 / 21, SYS_PIPE = 42 / 22, SYS_DUP = 41 / 32, SYS_DUP2 = 63 / 33, SYS_GETPID = 20 / 39 };
enum { SYS_KILL = 37 / 62, SYS_GETCWD = 183 / 79, SYS_CHDIR = 12 / 80, SYS_RENAME = 38 / 82, SYS_MKDIR = 39 / 83 };
enum { SYS_RMDIR = 40 / 84, SYS_UNLINK = 10 / 87, SYS_GETUID = 199 / 102, SYS_GETPPID = 64 / 110 };
enum { SYS_FCNTL = 55 / 72, SYS_FTRUNCATE = 93 / 77, SYS_FSYNC = 118 / 74, SYS_GETRANDOM = 355 / 318 };
enum { EBADF = 9, EAGAIN = 11, ENOMEM = 12, EBUSY = 16, EISDIR = 21, EINVAL = 22, EDOM = 33, ERANGE = 34 };
enum { O_WRONLY = 1, O_RDWR = 2, O_CREAT = 0x40, O_EXCL = 0x80, O_TRUNC = 0x200, O_APPEND = 0x400 };
enum { SEEK_SET = 0, SEEK_CUR = 1, SEEK_END = 2, TCGETS = 0x5401, TCSETS = 0x5402 };
enum { PAGE_SIZE = 4096, MAX_ERROR = 4095 };
enum { PROT_READ_WRITE = 3, MAP_PRIVATE_ANONYMOUS = 0x22 };

// Gives minus the error number for a failure.
static long systemCall(long number, long a, long b, long c) {
  if (WORD == 8) asm("mov [number],%rax; mov [a],%rdi; mov [b],%rsi; mov [c],%rdx; xor %r10d,%r10d; syscall");
  else asm("push %ebx; push %esi; mov [number],%eax; mov [a],%ebx; mov [b],%ecx; mov [c],%edx; xor %esi,%esi;"
           "int $0x80; pop %esi; pop %ebx");
}

static long longSystemCall(long number, long a, long b, long c, long d, long e, long f) {
  if (WORD == 8) asm("mov [number],%rax; mov [a],%rdi; mov [b],%rsi; mov [c],%rdx; mov [d],%r10; mov [e],%r8;"
                     "mov [f],%r9; syscall");
  else asm("push %ebx; push %esi; push %edi; push %ebp; mov [number],%eax; mov [a],%ebx; mov [b],%ecx; mov [c],%edx;"
           "mov [d],%esi; mov [e],%edi; mov [f],%ebp; int $0x80; pop %ebp; pop %edi; pop %esi; pop %ebx");
}

static long fail(int error) {
  *__errno_location() = error;
  return -1;
}

static long checked(long result) { return result < 0 && result >= -MAX_ERROR ? fail(-result) : result; }
static long posixCall(long number, long a, long b, long c) { return checked(systemCall(number, a, b, c)); }

long syscall(long number, long a, long b, long c, long d, long e, long f) {
  return checked(longSystemCall(number, a, b, c, d, e, f));
}

long read(int descriptor, void *buffer, size_t size) { return posixCall(SYS_READ, descriptor, buffer, size); }
long write(int descriptor, void *buffer, size_t size) { return posixCall(SYS_WRITE, descriptor, buffer, size); }
int open(char *path, int flags, int mode) { return posixCall(SYS_OPEN, path, flags, mode); }
int creat(char *path, int mode) { return open(path, O_WRONLY | O_CREAT | O_TRUNC, mode); }
int close(int descriptor) { return posixCall(SYS_CLOSE, descriptor, 0, 0); }
long lseek(int descriptor, long offset, int whence) { return posixCall(SYS_LSEEK, descriptor, offset, whence); }
int ioctl(int descriptor, size_t request, void *data) { return posixCall(SYS_IOCTL, descriptor, request, data); }
int fcntl(int descriptor, int command, long value) { return posixCall(SYS_FCNTL, descriptor, command, value); }
int ftruncate(int descriptor, long size) { return posixCall(SYS_FTRUNCATE, descriptor, size, 0); }
int fsync(int descriptor) { return posixCall(SYS_FSYNC, descriptor, 0, 0); }
long getrandom(void *buffer, size_t size, int flags) { return posixCall(SYS_GETRANDOM, buffer, size, flags); }
int access(char *path, int mode) { return posixCall(SYS_ACCESS, path, mode, 0); }
int pipe(int *ends) { return posixCall(SYS_PIPE, ends, 0, 0); }
int dup(int descriptor) { return posixCall(SYS_DUP, descriptor, 0, 0); }
int dup2(int descriptor, int copy) { return posixCall(SYS_DUP2, descriptor, copy, 0); }
int getpid() { return systemCall(SYS_GETPID, 0, 0, 0); }
int getppid() { return systemCall(SYS_GETPPID, 0, 0, 0); }
int getuid() { return systemCall(SYS_GETUID, 0, 0, 0); }
int getpagesize() { return PAGE_SIZE; }
int kill(int process, int number) { return posixCall(SYS_KILL, process, number, 0); }
int chdir(char *path) { return posixCall(SYS_CHDIR, path, 0, 0); }
int rename(char *from, char *to) { return posixCall(SYS_RENAME, from, to, 0); }
int mkdir(char *path, int mode) { return posixCall(SYS_MKDIR, path, mode, 0); }
int rmdir(char *path) { return posixCall(SYS_RMDIR, path, 0, 0); }
int unlink(char *path) { return posixCall(SYS_UNLINK, path, 0, 0); }
int mprotect(void *start, size_t size, int rights) { return posixCall(SYS_MPROTECT, start, size, rights); }
int munmap(void *start, size_t size) { return posixCall(SYS_MUNMAP, start, size, 0); }

int remove(char *path) {
  long result = systemCall(SYS_UNLINK, path, 0, 0);
  return result == -EISDIR ? rmdir(path) : checked(result);
}

char *getcwd(char *buffer, size_t size) {
  char path[PAGE_SIZE];
  if (!buffer) return getcwd(path, PAGE_SIZE) ? strdup(path) : 0;
  return posixCall(SYS_GETCWD, buffer, size, 0) < 0 ? 0 : buffer;
}

int isatty(int descriptor) {
  byte settings[64];
  return ioctl(descriptor, TCGETS, settings) == 0;
}

// The kernel's structure is the start of C's.
int tcgetattr(int descriptor, void *settings) { return ioctl(descriptor, TCGETS, settings); }
int tcsetattr(int descriptor, int when, void *settings) { return ioctl(descriptor, TCSETS + when, settings); }

void *mmap(void *start, size_t size, int rights, int flags, int descriptor, long offset) {
  return syscall(SYS_MMAP, start, size, rights, flags, descriptor, WORD == 8 ? offset : offset / PAGE_SIZE);
}

// Zeroed memory, or null.
static void *mapMemory(size_t size) {
  long start = mmap(0, size, PROT_READ_WRITE, MAP_PRIVATE_ANONYMOUS, -1, 0);
  return start == -1 ? 0 : start;
}

int brk(size_t end) { return systemCall(SYS_BRK, end, 0, 0) < end ? fail(ENOMEM) : 0; }

void *sbrk(long increment) {
  long end = systemCall(SYS_BRK, 0, 0, 0);
  return brk(end + increment) < 0 ? -1 : end;
}
`;
