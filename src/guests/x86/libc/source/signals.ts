/** `<signal.h>`. */
export const SIGNALS = String.raw`
enum { SYS_SIGACTION = 174 / 13, SYS_SIGRETURN = 173 / 15, SYS_SIGPROCMASK = 175 / 14, SYS_ALARM = 27 / 37 };
enum { SYS_PAUSE = 29 / 34, SIGABRT = 6, SIG_UNBLOCK = 1, SIGNAL_SET_BYTES = 8 };
enum { SA_SIGINFO = 4, SA_RESTORER = 0x4000000, SA_RESTART = 0x10000000 };

// As C programs have it, and as the kernel does.
struct Action { Callback handler; byte mask[128]; int flags; Callback restorer; };
struct KernelAction { Callback handler; long flags; Callback restorer; byte mask[SIGNAL_SET_BYTES]; };

int raise(int number) { return kill(getpid(), number); }
unsigned alarm(unsigned seconds) { return systemCall(SYS_ALARM, seconds, 0, 0); }
int pause() { return posixCall(SYS_PAUSE, 0, 0, 0); }
int sigprocmask(int how, byte *set, byte *old) { return syscall(SYS_SIGPROCMASK, how, set, old, SIGNAL_SET_BYTES, 0, 0); }
int sigemptyset(byte *set) { return !memset(set, 0, SIGNAL_SET_BYTES); }
int sigfillset(byte *set) { return !memset(set, -1, SIGNAL_SET_BYTES); }

int sigismember(byte *set, int number) {
  return number < 1 || number > 64 ? fail(EINVAL) : set[(number - 1) / 8] >> (number - 1) % 8 & 1;
}

static int setMember(byte *set, int number, int wanted) {
  int present = sigismember(set, number);
  if (present < 0) return -1;
  set[(number - 1) / 8] ^= (present ^ wanted) << (number - 1) % 8;
  return 0;
}

int sigaddset(byte *set, int number) { return setMember(set, number, 1); }
int sigdelset(byte *set, int number) { return setMember(set, number, 0); }

static void returnFromSignal() {
  if (WORD == 8) asm("leave; mov $[SYS_SIGRETURN],%eax; syscall");
  else asm("leave; mov $[SYS_SIGRETURN],%eax; int $0x80");
}

// SA_SIGINFO gives both widths the same kind of frame, and a handler may ignore the further arguments.
int sigaction(int number, Action *action, Action *old) {
  KernelAction next;
  KernelAction previous;
  if (action) {
    next.handler = action->handler;
    next.flags = action->flags | SA_SIGINFO | SA_RESTORER;
    next.restorer = returnFromSignal;
    memcpy(next.mask, action->mask, SIGNAL_SET_BYTES);
  }
  if (syscall(SYS_SIGACTION, number, action ? &next : 0, &previous, SIGNAL_SET_BYTES, 0, 0) < 0) return -1;
  if (!old) return 0;
  old->handler = previous.handler;
  old->flags = previous.flags;
  memcpy(old->mask, previous.mask, SIGNAL_SET_BYTES);
  return 0;
}

Callback signal(int number, Callback handler) {
  Action action;
  action.handler = handler;
  action.flags = SA_RESTART;
  sigemptyset(action.mask);
  return sigaction(number, &action, &action) < 0 ? -1 : action.handler;
}
`;
