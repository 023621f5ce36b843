// What a compiler makes of C's features, and the library's threads, jumps and handlers.
#include <pthread.h>
#include <semaphore.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int shared_total;
static int counts[100];
static const char *const names[] = {"zero", "one", "tw\303\266\t\"\\"};
__thread int own = 7;
static __thread long long own_zero[3];
extern int absent(void) __attribute__((weak));

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static pthread_barrier_t barrier;
static sem_t finished;
static long turn;
static jmp_buf place;

__attribute__((constructor)) static void before(void) { puts("before"); }
__attribute__((destructor)) static void after(void) { puts("after"); }
static void at_exit(void) { puts("at exit"); }
static void on_signal(int number) { printf("signal %d\n", number); }

static void *work(void *argument) {
  long number = (long)argument;
  pthread_barrier_wait(&barrier);
  for (int i = 0; i < 500; i++) {
    pthread_mutex_lock(&mutex);
    shared_total++;
    pthread_mutex_unlock(&mutex);
    own += number;
    own_zero[i % 3]++;
    free(strdup("churn"));
  }
  pthread_mutex_lock(&mutex);
  while (turn != number) pthread_cond_wait(&changed, &mutex);
  printf("thread %ld: %d %lld\n", turn++, own, own_zero[2]);
  pthread_cond_broadcast(&changed);
  pthread_mutex_unlock(&mutex);
  sem_post(&finished);
  return (void *)(2 * number);
}

__attribute__((noinline)) static int choose(int which, int value) {
  switch (which) {
    case 0: return value * 3;
    case 1: return value / 7;
    case 2: return printf("two\n");
    case 3: return value << which;
    case 4: return counts[value % 100]++;
    case 5: return -value;
    case 7: return (int)(value * 1.5f + 0.25L);
    default: return 0;
  }
}

struct record { char name[40]; double weight; unsigned flag : 3; };

__attribute__((noinline)) static struct record heavier(struct record record, int length) {
  char scratch[length];
  snprintf(scratch, length, "%s!", record.name);
  strcpy(record.name, scratch);
  record.weight *= 2;
  record.flag++;
  return record;
}

__attribute__((noinline)) static void descend(int depth) {
  if (depth == 0) longjmp(place, 5);
  if (depth > 0) descend(depth - 1);
  counts[0]++;
}

int main(int count, char **arguments) {
  atexit(at_exit);
  for (int i = 0; i < 9; i++) printf("%d %s\n", choose(i, 100 + count), names[i % 3]);
  struct record record = heavier((struct record){"box", 1.25, 7}, 10 + count);
  printf("%s %g %d %d %s\n", record.name, record.weight, record.flag, absent != NULL, arguments[1]);
  static void *const steps[] = {&&first, &&second};
  goto *steps[count & 1];
first:
  puts("first");
second:
  if (setjmp(place) == 0) descend(10);
  signal(SIGUSR1, on_signal);
  raise(SIGUSR1);
  struct sigaction action = {.sa_handler = on_signal}, old;
  sigemptyset(&action.sa_mask);
  sigaddset(&action.sa_mask, SIGUSR1);
  sigaction(SIGUSR1, &action, &old);
  sigprocmask(SIG_BLOCK, &action.sa_mask, NULL);
  raise(SIGUSR1);
  printf("held %d %d\n", old.sa_handler == on_signal, sigismember(&action.sa_mask, SIGUSR2));
  sigprocmask(SIG_UNBLOCK, &action.sa_mask, NULL);

  pthread_t threads[3];
  pthread_barrier_init(&barrier, NULL, 3);
  sem_init(&finished, 0, 0);
  for (long i = 0; i < 3; i++) pthread_create(&threads[i], NULL, work, (void *)i);
  for (int i = 0; i < 3; i++) sem_wait(&finished);
  for (int i = 0; i < 3; i++) {
    void *result;
    pthread_join(threads[i], &result);
    printf("%ld\n", (long)result);
  }
  printf("%d %d\n", shared_total, own);
  return 3;
}
