/** POSIX threads, and each thread's own memory. */
export const THREADS = String.raw`
enum { SYS_CLONE = 120 / 56, SYS_EXIT = 1 / 60, SYS_SCHED_YIELD = 158 / 24, SYS_ARCH_PRCTL = 158, SYS_SET_THREAD_AREA = 243 };
enum { ARCH_SET_FS = 0x1002, THREAD_STACK = 0x200000, THREAD_ALIGNMENT = 64, MAX_KEYS = 64 };

// Shares all that threads share, sets the thread pointer, and keeps the thread's id in its descriptor while it lives.
enum { CLONE_FLAGS = 0x3d0f00 };

// A segment of 4 GiB for data, present and usable.
enum { SEGMENT_FLAGS = 0x51, SEGMENT_PAGES = 0xfffff };

// The thread pointer points here, and thread-local variables lie below. Compiled code knows the first and sixth words.
struct Thread {
  Thread *self; byte *mapping; size_t mappingSize; Callback start; void *argument; size_t canary;
  void *result; int id; int error; void *specific[MAX_KEYS];
};

struct ThreadAttributes { size_t stackSize; };
struct Segment { int entry; unsigned base; unsigned limit; unsigned flags; };

static long hasThreads;
static Thread *mainThread;
static int segmentEntry = -1;

static Thread *currentThread() {
  if (WORD == 8) asm("mov %fs:0,%rax");
  else asm("mov %gs:0,%eax");
}

// Maps a stack, the thread-local variables and the descriptor, in that order.
static Thread *newThread(size_t stackSize) {
  byte *image;
  byte *imageEnd;
  byte *end;
  asm("mov $__tls_start,%AX; mov %AX,[image]; mov $__tls_data_end,%AX; mov %AX,[imageEnd]; mov $__tls_end,%AX; mov %AX,[end]");
  size_t below = stackSize + (end - image) + THREAD_ALIGNMENT - 1 & -THREAD_ALIGNMENT;
  byte *mapping = mapMemory(below + sizeof(Thread));
  if (!mapping) return 0;
  Thread *thread = mapping + below;
  memcpy((byte *)thread - (end - image), image, imageEnd - image);
  thread->self = thread;
  thread->mapping = mapping;
  thread->mappingSize = below + sizeof(Thread);
  thread->canary = 0x5ac3e100;
  return thread;
}

static Segment *describeSegment(Segment *segment, Thread *thread) {
  segment->entry = segmentEntry;
  segment->base = thread;
  segment->limit = SEGMENT_PAGES;
  segment->flags = SEGMENT_FLAGS;
  return segment;
}

static void adoptMainThread() {
  if (mainThread) return;
  mainThread = newThread(0);
  if (WORD == 8) systemCall(SYS_ARCH_PRCTL, ARCH_SET_FS, mainThread, 0);
  else {
    Segment segment;
    systemCall(SYS_SET_THREAD_AREA, describeSegment(&segment, mainThread), 0, 0);
    segmentEntry = segment.entry;
    asm("mov [segmentEntry],%eax; lea 3(,%eax,8),%eax; mov %ax,%gs");
  }
}

// In a static program, the table's entry for a variable is its distance from the thread pointer.
void *__tls_get_addr(long *entry) { return (byte *)currentThread() + *entry; }
void *___tls_get_addr() { asm("mov (%AX),%AX; add %gs:0,%AX"); }

static void runThread() {
  Thread *thread = currentThread();
  pthread_exit(thread->start(thread->argument));
}

static long cloneThread(byte *stack, int *id, void *pointer) {
  if (WORD == 8) asm("mov $[CLONE_FLAGS],%edi; mov [stack],%rsi; mov [id],%rdx; mov %rdx,%r10; mov [pointer],%r8;"
                     "mov $[SYS_CLONE],%eax; syscall");
  else asm("push %ebx; push %esi; push %edi; mov $[CLONE_FLAGS],%ebx; mov [stack],%ecx; mov [id],%edx;"
           "mov [pointer],%esi; mov %edx,%edi; mov $[SYS_CLONE],%eax; int $0x80");
  asm("test %eax,%eax; jnz 1f; xor %ebp,%ebp; call [runThread]; 1:");
  if (WORD == 4) asm("pop %edi; pop %esi; pop %ebx");
}

int pthread_create(Thread **result, ThreadAttributes *attributes, Callback start, void *argument) {
  Segment segment;
  adoptMainThread();
  hasThreads = 1;
  size_t stackSize = attributes ? attributes->stackSize & -16 : THREAD_STACK;
  Thread *thread = newThread(stackSize);
  if (!thread) return EAGAIN;
  thread->start = start;
  thread->argument = argument;
  *result = thread;
  // An overflow of the stack must fault.
  mprotect(thread->mapping, PAGE_SIZE, 0);
  void *pointer = WORD == 8 ? thread : describeSegment(&segment, thread);
  if (cloneThread(thread->mapping + stackSize, &thread->id, pointer) >= 0) return 0;
  munmap(thread->mapping, thread->mappingSize);
  return EAGAIN;
}

static Callback keyDestructors[MAX_KEYS];
static int keyCount;

void pthread_exit(void *result) {
  Thread *thread = pthread_self();
  for (long key = 0; key < MAX_KEYS; key++) {
    Callback destroy = keyDestructors[key];
    if (destroy && thread->specific[key]) destroy(thread->specific[key]);
  }
  thread->result = result;
  systemCall(SYS_EXIT, 0, 0, 0);
}

int pthread_join(Thread *thread, void **result) {
  for (int id; (id = thread->id);) waitWhile(&thread->id, id);
  if (result) *result = thread->result;
  if (thread != mainThread) munmap(thread->mapping, thread->mappingSize);
  return 0;
}

Thread *pthread_self() {
  adoptMainThread();
  return currentThread();
}

// A detached thread's memory stays until the program ends.
int pthread_detach(Thread *thread) { return 0; }
int pthread_equal(Thread *a, Thread *b) { return a == b; }
int sched_yield() { return systemCall(SYS_SCHED_YIELD, 0, 0, 0); }
int pthread_attr_init(ThreadAttributes *attributes) { return pthread_attr_setstacksize(attributes, THREAD_STACK); }

int pthread_attr_setstacksize(ThreadAttributes *attributes, size_t size) {
  if (size < 4 * PAGE_SIZE) return EINVAL;
  // With room for the page that guards it, and for what printf needs.
  attributes->stackSize = size + 8 * PAGE_SIZE;
  return 0;
}

int pthread_key_create(unsigned *key, Callback destroy) {
  *key = addAtomically(&keyCount, 1);
  if (*key >= MAX_KEYS) return EAGAIN;
  keyDestructors[*key] = destroy;
  return 0;
}

void *pthread_getspecific(unsigned key) { return pthread_self()->specific[key]; }

int pthread_setspecific(unsigned key, void *value) {
  if (key >= MAX_KEYS) return EINVAL;
  pthread_self()->specific[key] = value;
  return 0;
}
`;
