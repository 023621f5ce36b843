/** Mutexes, condition variables, semaphores and barriers, on futexes. Each is ready when it is all zeros. */
export const LOCKS = String.raw`
enum { SYS_FUTEX = 240 / 202, FUTEX_WAIT = 0, FUTEX_WAKE = 1, EVERYONE = 0x7fffffff };
enum { UNLOCKED = 0, LOCKED = 1, CONTENDED = 2, RECURSIVE = 1 };

struct Mutex { int state; int depth; int kind; Thread *owner; };
struct Barrier { int round; int arrived; int count; };

// These three give the old value.
static int swapAtomically(int *place, int value) { asm("mov [place],%CX; mov [value],%eax; xchg %eax,(%CX)"); }
static int addAtomically(int *place, int value) { asm("mov [place],%CX; mov [value],%eax; lock xadd %eax,(%CX)"); }

static int replaceIfEqual(int *place, int expected, int value) {
  asm("mov [place],%CX; mov [expected],%eax; mov [value],%edx; lock cmpxchg %edx,(%CX)");
}

static void waitWhile(int *place, int value) { systemCall(SYS_FUTEX, place, FUTEX_WAIT, value); }

static int wake(int *place, int count) {
  systemCall(SYS_FUTEX, place, FUTEX_WAKE, count);
  return 0;
}

static void lock(int *state) {
  if (replaceIfEqual(state, UNLOCKED, LOCKED) == UNLOCKED) return;
  while (swapAtomically(state, CONTENDED) != UNLOCKED) waitWhile(state, CONTENDED);
}

static void unlock(int *state) { if (swapAtomically(state, UNLOCKED) == CONTENDED) wake(state, 1); }

static int setInteger(int *place, int value) {
  *place = value;
  return 0;
}

int pthread_mutexattr_init(int *kind) { return setInteger(kind, 0); }
int pthread_mutexattr_settype(int *kind, int value) { return setInteger(kind, value); }

int pthread_mutex_init(Mutex *mutex, int *kind) {
  memset(mutex, 0, sizeof(Mutex));
  return setInteger(&mutex->kind, kind ? *kind : 0);
}

static int acquire(Mutex *mutex, long mayWait) {
  if (mutex->kind != RECURSIVE || mutex->owner != pthread_self()) {
    if (mayWait) lock(&mutex->state);
    else if (replaceIfEqual(&mutex->state, UNLOCKED, LOCKED) != UNLOCKED) return EBUSY;
    mutex->owner = pthread_self();
  }
  mutex->depth++;
  return 0;
}

int pthread_mutex_lock(Mutex *mutex) { return acquire(mutex, 1); }
int pthread_mutex_trylock(Mutex *mutex) { return acquire(mutex, 0); }

int pthread_mutex_unlock(Mutex *mutex) {
  if (--mutex->depth > 0) return 0;
  mutex->depth = mutex->owner = 0;
  unlock(&mutex->state);
  return 0;
}

int pthread_cond_init(int *signals, void *attributes) { return setInteger(signals, 0); }

int pthread_cond_wait(int *signals, Mutex *mutex) {
  int seen = *signals;
  pthread_mutex_unlock(mutex);
  waitWhile(signals, seen);
  return pthread_mutex_lock(mutex);
}

static int addAndWake(int *place, int count) {
  addAtomically(place, 1);
  return wake(place, count);
}

int pthread_cond_signal(int *signals) { return addAndWake(signals, 1); }
int pthread_cond_broadcast(int *signals) { return addAndWake(signals, EVERYONE); }

// The state is 0 before the call, 1 during it and 2 after it.
int pthread_once(int *state, Callback initialise) {
  if (replaceIfEqual(state, 0, 1) == 0) {
    initialise();
    addAndWake(state, EVERYONE);
  }
  while (*state == 1) waitWhile(state, 1);
  return 0;
}

int pthread_barrier_init(Barrier *barrier, void *attributes, int count) {
  barrier->round = barrier->arrived = 0;
  return count > 0 ? setInteger(&barrier->count, count) : EINVAL;
}

// The last to arrive is told so, by -1.
int pthread_barrier_wait(Barrier *barrier) {
  int round = barrier->round;
  if (addAtomically(&barrier->arrived, 1) == barrier->count - 1) {
    barrier->arrived = 0;
    addAndWake(&barrier->round, EVERYONE);
    return -1;
  }
  while (barrier->round == round) waitWhile(&barrier->round, round);
  return 0;
}

int sem_init(int *count, int isShared, int value) { return setInteger(count, value); }
int sem_getvalue(int *count, int *value) { return setInteger(value, *count); }
int sem_post(int *count) { return addAndWake(count, 1); }

static long takeOne(int *count) {
  for (int seen; (seen = *count) > 0;) if (replaceIfEqual(count, seen, seen - 1) == seen) return 1;
  return 0;
}

int sem_trywait(int *count) { return takeOne(count) ? 0 : fail(EAGAIN); }

int sem_wait(int *count) {
  while (!takeOne(count)) waitWhile(count, 0);
  return 0;
}

// Serves every function that frees or tunes what needs neither here.
static int succeed() { return 0; }
`;
