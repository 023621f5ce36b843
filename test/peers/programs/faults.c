/* Handlers for faults: what they are told, and the ways in which they can go on. */
#define _GNU_SOURCE
#include <setjmp.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <ucontext.h>
#include "show.h"

#if defined __x86_64__
#define PC gregs[REG_RIP]
#define RESULT gregs[REG_RAX]
#elif defined __i386__
#define PC gregs[REG_EIP]
#define RESULT gregs[REG_EAX]
#else
#define PC pc
#define RESULT gregs[2]
#endif

static sigjmp_buf back;
static siginfo_t last;
static char *page, alternate[1 << 16];
static volatile int zero;

static void handle(int signal, void *handler) {
  sigaction(signal, &(struct sigaction){.sa_sigaction = handler, .sa_flags = SA_SIGINFO | SA_ONSTACK}, NULL);
}

static void leaving(int signal, siginfo_t *info) {
  last = *info;
  siglongjmp(back, 1);
}

static void repairing(int signal, siginfo_t *info) {
  last = *info;
  mprotect(page, 4096, PROT_READ | PROT_WRITE);
}

static void skipping(int signal, siginfo_t *info, ucontext_t *context) {
  last = *info;
#ifdef __mips__
  context->uc_mcontext.PC += 4;
#else
  context->uc_mcontext.PC += 2;
#endif
  context->uc_mcontext.RESULT += 100;
}

static int illegal(int value) {
#ifdef __mips__
  register int result __asm__("$2") = value;
  __asm__ volatile(".word 0x0000003f" : "+r"(result));
  return result;
#else
  __asm__ volatile("ud2" : "+a"(value));
  return value;
#endif
}

static int recurse(volatile char *outer) {
  volatile char frame[2000] = {*outer};
  return recurse(frame) + frame[1];
}

#define FAULT(statement, address)                                                       \
  if (!sigsetjmp(back, 1)) statement, puts("no fault");                                 \
  printf("%s: %d, code %d, %d\n", #statement, last.si_signo, last.si_code, last.si_addr == (address))

int main(void) {
  sigaltstack(&(stack_t){.ss_sp = alternate, .ss_size = sizeof alternate}, NULL);
  page = mmap(NULL, 8192, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  munmap(page + 4096, 4096);
  volatile char *bytes = page;

  handle(SIGSEGV, leaving);
  handle(SIGFPE, leaving);
  handle(SIGABRT, leaving);
  FAULT(bytes[5] = 1, page + 5);
  FAULT(zero = bytes[4100], page + 4100);
  FAULT(zero = *(volatile int *)(long)(zero + 8), (void *)8);
  FAULT(((void (*)(void))(page + 4096))(), page + 4096);
  if (!sigsetjmp(back, 1)) zero = 7 / zero;
  SHOW(last.si_signo == SIGFPE && last.si_code == FPE_INTDIV);
  if (!sigsetjmp(back, 1)) recurse("");
  SHOW(last.si_signo == SIGSEGV);
  if (!sigsetjmp(back, 1)) abort();
  SHOW(last.si_signo == SIGABRT && last.si_code == SI_TKILL);

  handle(SIGSEGV, repairing);
  int sum = 0;
  for (int i = 0; i < 3000; i++) {
    if (i % 100 == 0) mprotect(page, 4096, PROT_NONE);
    bytes[i] = i;
    sum += bytes[i / 2];
  }
  SHOW(sum);
  SHOW((char *)last.si_addr - page);

  handle(SIGILL, skipping);
  SHOW(illegal(23));
  SHOW(last.si_signo == SIGILL);
}
