/** The start and the end of a program, its environment, and non-local jumps. */
export const PROCESS = String.raw`
enum { SYS_EXIT_GROUP = 252 / 231, MAX_EXIT_HANDLERS = 64 };

char **environ;
static char *programName = "";
static Callback exitHandlers[MAX_EXIT_HANDLERS];
static long exitHandlerCount;

// Nothing else in the library needs this to have run: a program may bring its own _start.
void _start() {
  Callback entry;
  asm("mov $main,%AX; mov %AX,[entry]");
  __libc_start_main(entry, FRAME[1], FRAME + 2);
}

void __libc_start_main(Callback entry, int count, char **arguments) {
  environ = arguments + count + 1;
  programName = arguments[0];
  adoptMainThread();
  Callback *next;
  Callback *end;
  asm("mov $__init_array_start,%AX; mov %AX,[next]; mov $__init_array_end,%AX; mov %AX,[end]");
  for (; next < end; next++) next[0](count, arguments, environ);
  // Nothing of this frame is used afterwards, since a learner's main may not restore the registers that it should.
  if (WORD == 8) asm("mov [count],%edi; mov [arguments],%rsi; mov [environ],%rdx; call *[entry];"
                     "mov %eax,%edi; call [exit]");
  else asm("push %eax; pushl [environ]; pushl [arguments]; pushl [count]; call *[entry]; push %eax; call [exit]");
}

int atexit(Callback handler) {
  if (exitHandlerCount == MAX_EXIT_HANDLERS) return -1;
  exitHandlers[exitHandlerCount++] = handler;
  return 0;
}

void exit(int status) {
  while (exitHandlerCount > 0) {
    Callback handler = exitHandlers[--exitHandlerCount];
    handler();
  }
  Callback *first;
  Callback *next;
  asm("mov $__fini_array_start,%AX; mov %AX,[first]; mov $__fini_array_end,%AX; mov %AX,[next]");
  for (; next > first; next--) next[-1]();
  _exit(status);
}

void _exit(int status) { systemCall(SYS_EXIT_GROUP, status, 0, 0); }

void abort() {
  byte set[SIGNAL_SET_BYTES];
  sigemptyset(set);
  sigaddset(set, SIGABRT);
  sigprocmask(SIG_UNBLOCK, set, 0);
  raise(SIGABRT);
  signal(SIGABRT, 0);
  raise(SIGABRT);
}

static void abortWith(char *message) {
  write(2, message, strlen(message));
  abort();
}

void __stack_chk_fail() { abortWith("*** stack smashing detected ***: terminated\n"); }

void __assert_fail(char *condition, char *file, unsigned line, char *function) {
  dprintf(2, "%s: %s:%u: %s: Assertion \140%s' failed.\n", basename(programName), file, line, function, condition);
  abort();
}

char *getenv(char *name) {
  size_t length = strlen(name);
  for (char **entry = environ; entry && *entry; entry++) {
    if (!strncmp(*entry, name, length) && entry[0][length] == '=') return *entry + length + 1;
  }
  return 0;
}

// There is only the C locale.
char *setlocale(int category, char *name) {
  return !name || !*name || !strcmp(name, "C") || !strcmp(name, "POSIX") ? "C" : 0;
}

int setjmp(long *saved) {
  saved[0] = FRAME[0];
  saved[1] = FRAME[1];
  saved[2] = FRAME + 2;
  if (WORD == 8) asm("mov [saved],%rax; mov %rbx,24(%rax); mov %r12,32(%rax); mov %r13,40(%rax); mov %r14,48(%rax);"
                     "mov %r15,56(%rax)");
  else asm("mov [saved],%eax; mov %ebx,12(%eax); mov %esi,16(%eax); mov %edi,20(%eax)");
  return 0;
}

void longjmp(long *saved, int value) {
  if (!value) value = 1;
  asm("mov [saved],%CX; mov [value],%eax");
  if (WORD == 8) asm("mov 24(%rcx),%rbx; mov 32(%rcx),%r12; mov 40(%rcx),%r13; mov 48(%rcx),%r14; mov 56(%rcx),%r15;"
                     "mov (%rcx),%rbp; mov 16(%rcx),%rsp; jmp *8(%rcx)");
  else asm("mov 12(%ecx),%ebx; mov 16(%ecx),%esi; mov 20(%ecx),%edi; mov (%ecx),%ebp; mov 8(%ecx),%esp; jmp *4(%ecx)");
}
`;
