/* Clocks, limits, signal masks and bad pointers. Prints only what is the same in every run. */
#define _GNU_SOURCE
#include <fcntl.h>
#include <signal.h>
#include <sys/auxv.h>
#include <sys/random.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/sysinfo.h>
#include <sys/time.h>
#include <sys/times.h>
#include <sys/uio.h>
#include <sys/utsname.h>
#include <time.h>
#include <unistd.h>
#include "show.h"

static long long nanoseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * 1000000000LL + now.tv_nsec;
}

static void clocks(void) {
  long long start = nanoseconds();
  SHOW(usleep(30000));
  SHOW(nanoseconds() - start >= 30000000);
  SHOW(nanosleep(&(struct timespec){0, -1}, NULL));
  struct timeval day;
  SHOW(gettimeofday(&day, NULL));
  SHOW(day.tv_sec > 1600000000 && time(NULL) - day.tv_sec < 60);
  SHOW(clock() > 0);
  SHOW(times(&(struct tms){0}) != -1);
  SHOW(getrusage(RUSAGE_SELF, &(struct rusage){0}));
}

static void signals(void) {
  sigset_t set;
  SHOW(signal(SIGUSR1, SIG_IGN) == SIG_DFL);
  SHOW(raise(SIGUSR1));
  SHOW(signal(SIGUSR1, SIG_DFL) == SIG_IGN);
  SHOW(signal(SIGKILL, SIG_IGN));
  SHOW(kill(getpid(), SIGWINCH));
  sigemptyset(&set);
  sigaddset(&set, SIGTERM);
  sigaddset(&set, 40);
  SHOW(sigprocmask(SIG_BLOCK, &set, NULL));
  SHOW(raise(SIGTERM));
  SHOW(sigpending(&set) || sigismember(&set, SIGTERM));
  SHOW(sigprocmask(SIG_BLOCK, NULL, &set) || sigismember(&set, 40));
}

static void bad_pointers(void) {
  void *volatile bad = (void *)16, *volatile high = (void *)0xfffffff0, *volatile code = (void *)bad_pointers;
  SHOW(write(1, bad, 4));
  SHOW(write(1, high, 32));
  SHOW(writev(1, bad, 1));
  SHOW(read(open("/dev/zero", O_RDONLY), code, 4));
  SHOW(open(bad, O_RDONLY));
  SHOW(syscall(SYS_getcwd, bad, 4096));
  SHOW(uname(code));
  SHOW(getrandom(high, 8, 0));
  SHOW(write(999, "x", 1));
  SHOW(syscall(4999));
}

int main(void) {
  struct utsname name;
  struct sysinfo info;
  struct rlimit limit;
  SHOW(uname(&name));
  printf("%s %s\n", name.sysname, name.machine);
  SHOW(sysinfo(&info) == 0 && info.totalram > 0 && info.mem_unit > 0 && info.procs > 0);
  SHOW(getrlimit(RLIMIT_NOFILE, &limit) == 0 && limit.rlim_cur >= 256);
  SHOW(getauxval(AT_PAGESZ));
  SHOW(getpid() == gettid());
  SHOW(getrandom(&name, 100, 0));
  clocks();
  signals();
  bad_pointers();
}
