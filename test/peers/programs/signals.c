/* Handlers, masks, alternate stacks, timers, and calls that a signal interrupts. */
#define _GNU_SOURCE
#include <errno.h>
#include <fenv.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/select.h>
#include <sys/time.h>
#include <time.h>
#include <ucontext.h>
#include <unistd.h>
#include "show.h"

static volatile sig_atomic_t count, depth, deepest;
static siginfo_t last;
static sigset_t during, saved;
static char order[16], alternate[1 << 16];
static int ends[2];

static void handle(int signal, void *handler, int flags, int masked) {
  struct sigaction action = {.sa_sigaction = handler, .sa_flags = flags};
  if (masked) sigaddset(&action.sa_mask, masked);
  sigaction(signal, &action, NULL);
  count = 0;
}

static sigset_t *only(int signal) {
  static sigset_t set;
  sigemptyset(&set);
  if (signal) sigaddset(&set, signal);
  return &set;
}

static int is_blocked(int signal) {
  sigset_t set;
  sigprocmask(SIG_BLOCK, NULL, &set);
  return sigismember(&set, signal);
}

static void after(int microseconds, int again) {
  setitimer(ITIMER_REAL, &(struct itimerval){{0, again}, {0, microseconds}}, NULL);
}

static void plain(int signal) { count++; }

static void informed(int signal, siginfo_t *info, ucontext_t *context) {
  last = *info;
  memcpy(&saved, &context->uc_sigmask, 8);
  sigprocmask(SIG_BLOCK, NULL, &during);
  order[count++ % 15] = '0' + info->si_value.sival_int % 10;
}

static void nesting(int signal) {
  if (++depth > deepest) deepest = depth;
  if (++count < 3) raise(signal);
  depth--;
}

static void sending(void) {
  struct sigaction old;
  handle(SIGUSR1, plain, 0, 0);
  SHOW(raise(SIGUSR1) + kill(getpid(), SIGUSR1) + count);

  handle(SIGUSR1, informed, SA_SIGINFO | SA_RESETHAND, SIGHUP);
  sigprocmask(SIG_BLOCK, only(SIGTERM), NULL);
  kill(getpid(), SIGUSR1);
  SHOW(last.si_signo == SIGUSR1 && last.si_code == SI_USER && last.si_pid == getpid() && last.si_uid == getuid());
  SHOW(sigismember(&during, SIGUSR1) + 2 * sigismember(&during, SIGHUP) + 4 * sigismember(&during, SIGTERM));
  SHOW(sigismember(&saved, SIGUSR1) + 2 * sigismember(&saved, SIGHUP) + 4 * sigismember(&saved, SIGTERM));
  SHOW(is_blocked(SIGUSR1) + 2 * is_blocked(SIGHUP) + 4 * is_blocked(SIGTERM));
  SHOW(sigaction(SIGUSR1, NULL, &old) == 0 && old.sa_handler == SIG_DFL);

  for (int flags = 0; flags <= 1; flags++) {
    handle(SIGUSR2, nesting, flags ? SA_NODEFER : 0, 0);
    raise(SIGUSR2);
    printf("%d calls, %d deep\n", count, deepest);
  }

  for (int signal = 0; signal <= 1; signal++) {
    int number = signal ? SIGRTMIN + 3 : SIGUSR1;
    handle(number, informed, SA_SIGINFO, 0);
    sigprocmask(SIG_BLOCK, only(number), NULL);
    for (int value = 1; value <= 3; value++) sigqueue(getpid(), number, (union sigval){value});
    sigprocmask(SIG_UNBLOCK, only(number), NULL);
    printf("%.*s %d\n", count, order, last.si_code == SI_QUEUE);
  }
}

static void on_alternate(int signal) {
  stack_t stack;
  sigaltstack(NULL, &stack);
  SHOW((char *)&stack > alternate && (char *)&stack < alternate + sizeof alternate);
  SHOW(stack.ss_flags);
  if (stack.ss_flags) SHOW(sigaltstack(&(stack_t){.ss_flags = SS_DISABLE}, NULL));
}

static void stacks(void) {
  SHOW(sigaltstack(&(stack_t){.ss_sp = alternate, .ss_size = 100}, NULL));
  SHOW(sigaltstack(&(stack_t){.ss_sp = alternate, .ss_size = sizeof alternate}, NULL));
  for (int flags = 0; flags <= 1; flags++) {
    handle(SIGUSR1, on_alternate, flags ? SA_ONSTACK : 0, 0);
    raise(SIGUSR1);
  }
}

static void feeding(int signal) { count += write(ends[1], "x", 1); }

static void interruptions(void) {
  char byte;
  struct timespec left;
  fd_set set;
  SHOW(pipe(ends));
  handle(SIGALRM, plain, 0, 0);
  SHOW(alarm(100) + alarm(0));
  // These timers repeat, in case the first signal comes before the call.
  after(20000, 20000);
  SHOW(read(ends[0], &byte, 1));
  SHOW(pause());
  SHOW(nanosleep(&(struct timespec){50}, &left));
  SHOW(left.tv_sec > 40 && left.tv_sec <= 50);
  handle(SIGALRM, plain, SA_RESTART, 0);
  SHOW(poll(&(struct pollfd){ends[0], POLLIN}, 1, -1));
  after(0, 0);
  handle(SIGALRM, feeding, SA_RESTART, 0);
  after(20000, 0);
  SHOW(read(ends[0], &byte, 1));

  handle(SIGALRM, plain, 0, 0);
  sigprocmask(SIG_BLOCK, only(SIGALRM), NULL);
  after(1000, 0);
  SHOW(sigsuspend(only(0)));
  SHOW(count + 2 * is_blocked(SIGALRM));
  raise(SIGALRM);
  FD_ZERO(&set);
  FD_SET(ends[0], &set);
  SHOW(pselect(ends[0] + 1, &set, NULL, NULL, NULL, only(0)));
  SHOW(ppoll(NULL, 0, &(struct timespec){0, 1000}, only(0)));
  SHOW(count + 4 * is_blocked(SIGALRM));
  SHOW(sigtimedwait(only(SIGALRM), &last, &(struct timespec){0, 1000}));
  after(1000, 0);
  SHOW(sigwaitinfo(only(SIGALRM), &last) == SIGALRM);
  sigprocmask(SIG_UNBLOCK, only(SIGALRM), NULL);

  handle(SIGPIPE, plain, 0, 0);
  close(ends[0]);
  SHOW(write(ends[1], "x", 1));
  SHOW(count);
}

static void clobbering(int signal) {
  static volatile double sum = 1;
  static volatile long double wide = 1;
  fesetround(FE_UPWARD);
  sum = sum / 3 + 1;
  wide = wide / 7 + sum;
  count++;
}

static __attribute__((noinline)) double work(void) {
  static volatile unsigned seed = 1;
  unsigned hash = seed;
  double sum = 0;
  long double wide = 0;
  for (int i = 1; i < 3000; i++) {
    hash = hash * 31 + (hash < 1u << 31 ? i : hash >> 7);
    sum += 1.0 / i;
    wide += hash / 3.0L;
  }
  return sum + wide;
}

static void timers(void) {
  volatile double expected = work(), found = expected;
  handle(SIGALRM, clobbering, 0, 0);
  after(300, 300);
  while (count < 5 && found == expected) found = work();
  after(0, 0);
  SHOW(found == expected && fegetround() == FE_TONEAREST);

  timer_t timer;
  struct itimerspec setting;
  handle(SIGUSR1, informed, SA_SIGINFO, 0);
  struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGUSR1, .sigev_value = {7}};
  SHOW(timer_create(CLOCK_MONOTONIC, &event, &timer));
  SHOW(timer_settime(timer, 0, &(struct itimerspec){{30}, {0, 1000000}}, NULL));
  while (!count) {}
  SHOW(last.si_code == SI_TIMER);
  SHOW(timer_gettime(timer, &setting) == 0 && setting.it_interval.tv_sec == 30 && setting.it_value.tv_sec > 20);
  SHOW(timer_delete(timer));
}

int main(void) {
  sending();
  stacks();
  interruptions();
  timers();
}
