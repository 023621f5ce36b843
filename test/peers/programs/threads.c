/* Threads: locks, atomics, local storage, pipes, signals and cancellation. Prints nothing that depends on their order. */
#define _GNU_SOURCE
#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <time.h>
#include <unistd.h>
#include "show.h"

#define WORKERS 4

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER, robust;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static pthread_barrier_t barrier;
static sem_t ready;
static pthread_t first, handled_by;
static __thread long own = 5;
static atomic_long counted, finished;
static long locked, turn, cleaned;
static int ends[2];

static pthread_t start(void *(*routine)(void *), long argument) {
  pthread_t thread;
  pthread_create(&thread, NULL, routine, (void *)argument);
  return thread;
}

static long join(pthread_t thread) {
  void *result;
  pthread_join(thread, &result);
  return (long)result;
}

static void *worker(void *argument) {
  long id = (long)argument;
  double sum = 0;
  pthread_barrier_wait(&barrier);
  for (int i = 1; i <= 100000; i++) {
    counted++;
    sum += (double)id / i;
    own += id;
    if (i % 10) continue;
    pthread_mutex_lock(&lock);
    locked++;
    pthread_mutex_unlock(&lock);
    free(malloc(i % 1000));
  }
  // This makes no call, so only the end of a turn lets the others finish.
  for (finished++; finished < WORKERS;) {}

  pthread_mutex_lock(&lock);
  while (turn != WORKERS - 1 - id) pthread_cond_wait(&changed, &lock);
  printf("worker %ld: %.6f\n", id, sum);
  turn++;
  pthread_cond_broadcast(&changed);
  pthread_mutex_unlock(&lock);
  return (void *)own;
}

static void sharing(void) {
  pthread_t threads[WORKERS];
  long sum = 0;
  pthread_barrier_init(&barrier, NULL, WORKERS);
  for (long i = 0; i < WORKERS; i++) threads[i] = start(worker, i);
  for (int i = 0; i < WORKERS; i++) sum += join(threads[i]);
  printf("%ld %ld %ld %ld\n", sum, own, counted, locked);
}

static void *writer(void *length) {
  char *bytes = malloc((long)length);
  for (long i = 0; i < (long)length; i++) bytes[i] = i % 251;
  long written = write(ends[1], bytes, (long)length);
  close(ends[1]);
  return (void *)written;
}

static void *poster(void *fd) { return (void *)(long)eventfd_write((long)fd, 9); }

static void channels(void) {
  unsigned char bytes[5000];
  unsigned hash = 0;
  SHOW(pipe(ends));
  pthread_t thread = start(writer, 200000);
  for (int length; (length = read(ends[0], bytes, sizeof bytes)) > 0;) {
    for (int i = 0; i < length; i++) hash = hash * 33 + bytes[i];
  }
  printf("%x %ld\n", hash, join(thread));

  eventfd_t value;
  int counter = eventfd(0, 0);
  thread = start(poster, counter);
  SHOW(eventfd_read(counter, &value) + value + join(thread));
}

static void note(int signal) { handled_by = pthread_self(); }
static void clean(void *amount) { cleaned += (long)amount; }

static void *sleeper(void *unused) {
  pthread_cleanup_push(clean, (void *)3);
  sem_post(&ready);
  for (;;) sleep(100);
  pthread_cleanup_pop(0);
}

static void *waiter(void *set) {
  int signal;
  return (void *)(long)(sigwait(set, &signal) == 0 && signal == SIGUSR2);
}

static void signals(void) {
  sem_init(&ready, 0, 0);
  signal(SIGUSR1, note);
  pthread_t thread = start(sleeper, 0);
  sem_wait(&ready);
  pthread_kill(thread, SIGUSR1);
  while (!*(volatile pthread_t *)&handled_by) sched_yield();
  SHOW(pthread_equal(handled_by, thread) != 0);
  pthread_cancel(thread);
  SHOW(join(thread) == (long)PTHREAD_CANCELED);
  SHOW(cleaned);

  sigset_t set;
  sigemptyset(&set);
  sigaddset(&set, SIGUSR2);
  pthread_sigmask(SIG_BLOCK, &set, NULL);
  thread = start(waiter, (long)&set);
  kill(getpid(), SIGUSR2);
  SHOW(join(thread));
}

static void *holder(void *unused) { return (void *)(long)(pthread_mutex_lock(&robust) == 0 && gettid() != getpid()); }

static void waits(void) {
  struct timespec soon;
  clock_gettime(CLOCK_REALTIME, &soon);
  soon.tv_nsec += soon.tv_nsec < 990000000 ? 5000000 : 0;
  pthread_mutex_lock(&lock);
  SHOW(pthread_cond_timedwait(&changed, &lock, &soon) == ETIMEDOUT);
  SHOW(sem_timedwait(&ready, &soon));

  pthread_mutexattr_t attributes;
  pthread_mutexattr_init(&attributes);
  pthread_mutexattr_setrobust(&attributes, PTHREAD_MUTEX_ROBUST);
  pthread_mutex_init(&robust, &attributes);
  SHOW(join(start(holder, 0)));
  SHOW(pthread_mutex_trylock(&robust) == EOWNERDEAD);

  char name[16];
  pthread_setname_np(pthread_self(), "renamed");
  SHOW(pthread_getname_np(pthread_self(), name, sizeof name) + strcmp(name, "renamed"));
}

static void *survivor(void *unused) {
  pthread_join(first, NULL);
  puts("the first thread has gone");
  exit(6);
}

int main(void) {
  sharing();
  channels();
  signals();
  waits();
  first = pthread_self();
  start(survivor, 0);
  pthread_exit(NULL);
}
