/* Ends in the way that its argument names. */
#include <assert.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static int recurse(volatile char *outer) {
  volatile char frame[200] = {*outer};
  return recurse(frame) + frame[1];
}

static void *overflow(void *unused) { return (void *)(long)recurse(""); }

int main(int argc, char **argv) {
  const char *how = argv[1];
  puts("before");
  fflush(stdout);
  if (!strcmp(how, "abort")) abort();
  if (!strcmp(how, "assert")) assert(argc == 0);
  if (!strcmp(how, "terminate")) raise(SIGTERM);
  if (!strcmp(how, "null")) *(volatile int *)(long)(argc - 2) = 1;
  if (!strcmp(how, "recursion")) return recurse("");
  if (!strcmp(how, "alarm")) ualarm(1000, 0), pause();
  if (!strcmp(how, "thread-recursion")) {
    pthread_t thread;
    pthread_create(&thread, NULL, overflow, NULL);
    pthread_join(thread, NULL);
  }
  if (!strcmp(how, "read-only")) {
    volatile char *page = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    page[0] = 1;
    mprotect((void *)page, 4096, PROT_READ);
    page[0] = 2;
  }
  if (!strcmp(how, "broken-pipe")) {
    int ends[2];
    if (pipe(ends) == 0 && close(ends[0]) == 0) return write(ends[1], "x", 1);
  }
  printf("never flushed");
  _exit(300);
}
