/* One program for all that a compiled Linux program can do, since each takes seconds to compile. */
#define _GNU_SOURCE
#define main compute
#include "compute.c"
#undef main
#define main input
#include "input.c"
#undef main
#define main memory
#include "memory.c"
#undef main
#define main deaths
#include "deaths.c"
#undef main
#define main kernels
#include "../../../bench/workloads/c/kernels.c"
#undef main

#include <sys/utsname.h>
#include <time.h>

static void handle(int signal) { _exit(signal); }

int main(int argc, char **argv) {
  const char *part = argv[1];
  if (!strcmp(part, "compute")) return compute(argc - 1, argv + 1);
  if (!strcmp(part, "input")) return input();
  if (!strcmp(part, "memory")) return memory();
  if (!strcmp(part, "deaths")) return deaths(argc - 1, argv + 1);
  if (!strcmp(part, "kernels")) return kernels(argc - 1, argv + 1);
  if (!strcmp(part, "file")) return fopen("data.txt", "r") == NULL;
  if (!strcmp(part, "handler")) return signal(SIGUSR1, handle), raise(SIGUSR1);

  struct utsname names;
  time_t now = time(NULL);
  uname(&names);
  signal(SIGUSR1, SIG_IGN);
  printf("%s %s %d %d %d ", getenv("NAME"), names.machine, getpid(), isatty(1), raise(SIGUSR1));
  printf("%d %d\n", usleep(1000), localtime(&now)->tm_year > 100);
  return 3;
}
