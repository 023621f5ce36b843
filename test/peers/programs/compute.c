/* Formatting, 64-bit arithmetic, libm, sorting, setjmp and thread-local storage. */
#include <inttypes.h>
#include <math.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>

static jmp_buf escape;
static __thread int per_thread = 41;

static int ascending(const void *left, const void *right) {
  uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
  return (a > b) - (a < b);
}

static void descend(int depth) {
  if (depth == 100) longjmp(escape, depth);
  if (depth < 100) descend(depth + 1);
}

static void goodbye(void) { puts("at exit"); }

int main(int argc, char **argv) {
  atexit(goodbye);
  for (int i = 1; i < argc; i++) printf("argument %d: [%s]\n", i, argv[i]);
  printf("%5d|%-5x|%+.3e|%g|%a|%10.4s|%c\n", -42, 0xbeef, 12345.678, 1e-7, 0.1, "truncated", 'z');

  static uint64_t values[5000];
  uint64_t state = argc;
  for (int i = 0; i < 5000; i++) values[i] = state = state * 6364136223846793005u + 1442695040888963407u;
  qsort(values, 5000, sizeof *values, ascending);
  for (int i = 0; i < 5000; i += 999) {
    int64_t value = values[i];
    printf("%" PRIu64 " %" PRId64 " %" PRId64 " %" PRIx64 " %.17g\n", values[i], value / 1000003, value % 77777777777,
           value >> i % 64, (double)value);
  }

  for (double x = 0.25 * argc; x < 1e6; x *= 17.3) {
    printf("%.17g %.17g %.17g %.17g %.17g ", sin(x), log(x), sqrt(x), pow(x, 1.5), atan2(x, 3));
    printf("%.9g %.17g %ld %.17g\n", expf(-x / 100), fmod(x, 0.7), lrint(x), floor(-x));
  }
  printf("%f %f %.17g\n", log(argc - argc), fabs(sqrt(-argc)), strtod("2.2250738585072011e-308", NULL));

  int depth = setjmp(escape);
  if (depth == 0) descend(0);
  printf("escaped from %d, thread-local %d\n", depth, per_thread += argc);
  fputs("to standard error\n", stderr);
  return 3;
}
