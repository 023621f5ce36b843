/** The start and the end of a program, its environment, signals and non-local jumps. */
export const PROCESS = String.raw`
enum { SYS_EXIT_GROUP = 252 / 231, SYS_SIGACTION = 174 / 13, SYS_SIGRETURN = 173 / 15, SYS_SIGPROCMASK = 175 / 14 };
enum { SYS_ALARM = 27 / 37, SYS_PAUSE = 29 / 34 };
enum { SIGABRT = 6, SIG_UNBLOCK = 1, SA_SIGINFO = 4, SA_RESTORER = 0x4000000, SA_RESTART = 0x10000000 };
enum { SIGNAL_SET_BYTES = 8, MAX_EXIT_HANDLERS = 64 };

char **environ;
static char *programName = "";
static Callback exitHandlers[MAX_EXIT_HANDLERS];
static long exitHandlerCount;

// Nothing else in the library needs this to have run: a program may bring its own _start.
void _start() {
  long count = FRAME[1];
  char **arguments = FRAME + 2;
  environ = arguments + count + 1;
  programName = arguments[0];
  adoptMainThread();
  Callback *next;
  Callback *end;
  asm("mov $__init_array_start,%AX; mov %AX,[next]; mov $__init_array_end,%AX; mov %AX,[end]");
  for (; next < end; next++) next[0](count, arguments, environ);
  // Nothing of this frame is used afterwards, since a learner's main may not restore the registers that it should.
  if (WORD == 8) asm("mov [count],%rdi; mov [arguments],%rsi; mov [environ],%rdx; call main; mov %eax,%edi; call [exit]");
  else asm("push %eax; pushl [environ]; pushl [arguments]; pushl [count]; call main; push %eax; call [exit]");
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
  long mask[2];
  mask[0] = 1 << SIGABRT - 1;
  mask[1] = 0;
  longSystemCall(SYS_SIGPROCMASK, SIG_UNBLOCK, mask, 0, SIGNAL_SET_BYTES, 0, 0);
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

int raise(int number) { return kill(getpid(), number); }
unsigned alarm(unsigned seconds) { return systemCall(SYS_ALARM, seconds, 0, 0); }
int pause() { return posixCall(SYS_PAUSE, 0, 0, 0); }

static void returnFromSignal() {
  if (WORD == 8) asm("leave; mov $[SYS_SIGRETURN],%eax; syscall");
  else asm("leave; mov $[SYS_SIGRETURN],%eax; int $0x80");
}

struct SignalAction { Callback handler; long flags; Callback restorer; long mask[2]; };

// SA_SIGINFO gives both widths the same kind of frame, and a handler may ignore the further arguments.
Callback signal(int number, Callback handler) {
  SignalAction action;
  SignalAction old;
  memset(&action, 0, sizeof(SignalAction));
  action.handler = handler;
  action.flags = SA_SIGINFO | SA_RESTORER | SA_RESTART;
  action.restorer = returnFromSignal;
  return syscall(SYS_SIGACTION, number, &action, &old, SIGNAL_SET_BYTES, 0, 0) < 0 ? -1 : old.handler;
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
