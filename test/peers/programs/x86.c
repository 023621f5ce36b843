/* What only x86 has: the old calls, segments, traps, and the processor's state in a signal's frame. */
#define _GNU_SOURCE
#include <fenv.h>
#include <setjmp.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <ucontext.h>
#include <unistd.h>
#include "show.h"

#ifdef __x86_64__
#define REG_PC REG_RIP
#define UNLESS_ON_QEMU(value) (value)
#else
#define REG_PC REG_EIP
// QEMU neither reports the vector nor restores the floating-point state.
#define UNLESS_ON_QEMU(value) 0
#endif

static sigjmp_buf back;
static siginfo_t last;
static mcontext_t state;
static volatile int count;

__attribute__((unused)) static long old_call(long number, long b, long c, long d) {
  __asm__ volatile("int $0x80" : "+a"(number) : "b"(b), "c"(c), "d"(d) : "memory");
  return number;
}

static void handle(int signal, void *handler) {
  sigaction(signal, &(struct sigaction){.sa_sigaction = handler, .sa_flags = SA_SIGINFO}, NULL);
}

static void leaving(int signal, siginfo_t *info, ucontext_t *context) {
  last = *info;
  state = context->uc_mcontext;
  siglongjmp(back, 1);
}

static void changing(int signal, siginfo_t *info, ucontext_t *context) {
  SHOW(((unsigned char *)context->uc_mcontext.gregs[REG_PC])[-1]);
  SHOW(fegetround() == FE_TONEAREST);
  context->uc_mcontext.gregs[REG_EFL] |= 1;
#ifdef __x86_64__
  SHOW(context->uc_mcontext.fpregs->cwd);
  context->uc_mcontext.fpregs->_xmm[3].element[0]++;
#endif
}

static void counting(int signal) { count += signal; }

#define FAULT(statement)                                                           \
  if (!sigsetjmp(back, 1)) statement;                                              \
  printf("%s: %d, code %d, vector %d\n", #statement, last.si_signo, last.si_code, \
         UNLESS_ON_QEMU((int)state.gregs[REG_TRAPNO]))

int main(void) {
  setvbuf(stdout, NULL, _IONBF, 0);
  unsigned *low = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_32BIT, -1, 0);
  unsigned char carry;
  int lane = 41;

  handle(SIGTRAP, changing);
  fesetround(FE_DOWNWARD);
  __asm__ volatile("movd %1, %%xmm3; clc; int3; setc %0; movd %%xmm3, %1" : "=q"(carry), "+r"(lane)::"memory");
  printf("%d %d %d\n", carry, UNLESS_ON_QEMU(lane), UNLESS_ON_QEMU(fegetround() == FE_DOWNWARD));

  handle(SIGSEGV, leaving);
  handle(SIGILL, leaving);
  FAULT(*(volatile char *)main = 0);
  SHOW(state.gregs[REG_ERR]);
  FAULT(__asm__ volatile("hlt"));
  FAULT(__asm__ volatile("movaps 4(%0), %%xmm0" ::"r"(low)));

#ifdef __x86_64__
  FAULT(__asm__ volatile("ud2"));
  FAULT(count = *(volatile char *)(1UL << 40));
  SHOW(last.si_addr);
  FAULT(count = *(volatile char *)(1UL << 60));
  FAULT(((void (*)(void))low)());
  SHOW(write(1, (char *)low + (1UL << 44), 1));

  unsigned long base;
  low[1] = 77;
  SHOW(syscall(SYS_arch_prctl, 0x1001, low) + syscall(SYS_arch_prctl, 0x1004, &base) + (base == (long)low));
  __asm__ volatile("mov %%gs:4, %0" : "=r"(lane));
  SHOW(lane);
  SHOW(syscall(SYS_arch_prctl, 0x1001, 1UL << 60));
#else
  low[1] = 77;
  unsigned area[] = {-1, (unsigned)low, 0xfffff, 0x51}, copy[4];
  SHOW(syscall(SYS_set_thread_area, area));
  __asm__ volatile("mov %1, %%fs; mov %%fs:4, %0" : "=r"(lane) : "r"(area[0] * 8 + 3));
  copy[0] = area[0];
  SHOW(lane + syscall(SYS_get_thread_area, copy) + memcmp(area, copy, sizeof area));

  memcpy(low, (unsigned[]){0, 4096, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0}, 24);
  SHOW(*(char *)old_call(90, (long)low, 0, 0));
  memcpy(low, (unsigned[]){(unsigned)counting, 0, 0, 0}, 16);
  SHOW(old_call(67, SIGUSR1, (long)low, 0) + raise(SIGUSR1));
  SHOW(count);
#endif
}
