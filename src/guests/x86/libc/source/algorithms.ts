/** Sorting, searching and random numbers. Equal items keep their order, and a seed gives glibc's sequence. */
export const ALGORITHMS = String.raw`
struct Sorting { size_t size; Callback compare; void *context; byte *spare; };

static void copyItem(byte *to, byte *from, size_t size) {
  if (size == 4) *(int *)to = *(int *)from;
  else if (size == WORD) *(long *)to = *(long *)from;
  else memcpy(to, from, size);
}

static void mergeSort(byte *items, size_t count, Sorting *how) {
  if (count < 2) return;
  size_t size = how->size;
  byte *middle = items + count / 2 * size;
  byte *end = items + count * size;
  mergeSort(items, count / 2, how);
  mergeSort(middle, count - count / 2, how);
  byte *left = items;
  byte *right = middle;
  byte *merged = how->spare;
  for (; left < middle && right < end; merged += size) {
    if ((int)how->compare(left, right, how->context) <= 0) {
      copyItem(merged, left, size);
      left += size;
    } else {
      copyItem(merged, right, size);
      right += size;
    }
  }
  merged = mempcpy(merged, left, middle - left);
  memcpy(items, how->spare, merged - how->spare);
}

void qsort_r(void *items, size_t count, size_t size, Callback compare, void *context) {
  Sorting how;
  how.size = size;
  how.compare = compare;
  how.context = context;
  how.spare = malloc(count * size);
  if (!how.spare) abortWith("qsort(): out of memory\n");
  mergeSort(items, count, &how);
  free(how.spare);
}

void qsort(void *items, size_t count, size_t size, Callback compare) { qsort_r(items, count, size, compare, 0); }

void *bsearch(void *key, byte *items, size_t count, size_t size, Callback compare) {
  while (count) {
    byte *middle = items + count / 2 * size;
    int order = compare(key, middle);
    if (!order) return middle;
    if (order > 0) items = middle + size;
    count = (count - (order > 0)) / 2;
  }
  return 0;
}

// Each number is the sum of those 3 and 31 before it.
enum { LONG_LAG = 31, SHORT_LAG = 3 };
static unsigned randomState[LONG_LAG];
static long randomIndex;
static long isSeeded;

void srand(int seed) {
  if (!seed) seed = 1;
  for (long i = 0; i < LONG_LAG; i++) {
    randomState[i] = seed;
    // 16807 times the seed, modulo 2^31 - 1, without overflow.
    seed = seed % 127773 * 16807 - seed / 127773 * 2836;
    if (seed < 0) seed += 0x7fffffff;
  }
  randomIndex = 0;
  isSeeded = 1;
  for (long i = 0; i < 10 * LONG_LAG; i++) rand();
}

int rand() {
  if (!isSeeded) srand(1);
  unsigned *sum = randomState + (randomIndex + SHORT_LAG) % LONG_LAG;
  *sum += randomState[randomIndex];
  randomIndex = (randomIndex + 1) % LONG_LAG;
  return *sum >> 1;
}

int rand_r(unsigned *seed) {
  long result = 0;
  for (long bits = 11; bits > 8; bits--) {
    *seed = *seed * 1103515245 + 12345;
    result = result << 10 ^ *seed >> 16 & (bits == 11 ? 0x7ff : 0x3ff);
  }
  return result;
}

// POSIX's 48-bit generator, in 16-bit parts from the lowest.
static size_t state48[3];

void srand48(unsigned seed) {
  state48[0] = 0x330e;
  state48[1] = seed & 0xffff;
  state48[2] = seed >> 16;
}

long lrand48() {
  size_t low = state48[0] * 0xe66d + 11;
  size_t cross = state48[0] * 0xdeec + (low >> 16);
  size_t middle = state48[1] * 0xe66d + (cross & 0xffff);
  state48[2] = state48[2] * 0xe66d + state48[1] * 0xdeec + state48[0] * 5 + (cross >> 16) + (middle >> 16) & 0xffff;
  state48[1] = middle & 0xffff;
  state48[0] = low & 0xffff;
  return state48[2] << 15 | state48[1] >> 1;
}

double drand48() {
  lrand48();
  return ((state48[0] / 65536.0 + state48[1]) / 65536 + state48[2]) / 65536;
}
`;
