// The four AssEmbly workloads as native programs, step for step. Usage: native integer|memory|calls|float

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef uint64_t u64;
typedef uint32_t u32;

// Volatile, so that the compiler cannot work the answers out by itself.
static volatile u64 collatz_count = 500000, sieve_limit = 10000000, sort_count = 600000;
static volatile u64 fib_of = 34, ackermann_of = 9, queens = 13, grid_size = 480, pi_steps = 8000000;

static void print(u64 value) { printf("%" PRIu64 "\n", value); }

// The shortest digits that read back as the same double.
static void print_float(double value) {
  char text[32];
  for (int digits = 1; digits <= 17; digits++) {
    snprintf(text, sizeof text, "%.*g", digits, value);
    if (strtod(text, NULL) == value) break;
  }
  puts(text);
}

static void integer(void) {
  u64 count = collatz_count, lengths = 0, divisors = 0, hash = 0x243f6a8885a308d3;
  for (u64 n = 1; n <= count; n++) {
    u64 length = 0;
    for (u64 x = n; x != 1; x >>= 1, length++) {
      if (x & 1) x = 3 * x + 1, length++;
    }
    lengths += length;
    hash = (hash ^ length) * 0x9e3779b97f4a7c15;
    hash ^= hash >> 29;
    u64 a = (u32)hash, b = n;
    while (b != 0) {
      u64 remainder = a % b;
      a = b, b = remainder;
    }
    divisors += a;
  }
  print(lengths), print(divisors), print(hash);
}

static void sift(u32 *heap, u64 size, u64 node, u32 value) {
  for (u64 child; (child = 2 * node + 1) < size; node = child) {
    if (child + 1 < size && heap[child] < heap[child + 1]) child++;
    if (value >= heap[child]) break;
    heap[node] = heap[child];
  }
  heap[node] = value;
}

static void memory(void) {
  u64 limit = sieve_limit, count = sort_count, primes = 0, sum = 0;
  unsigned char *struck = calloc(limit, 1);
  for (u64 n = 2; n < limit; n++) {
    if (struck[n]) continue;
    primes++, sum += n;
    for (u64 multiple = n * n; multiple < limit; multiple += n) struck[multiple] = 1;
  }
  print(primes), print(sum);

  u32 *array = malloc(count * sizeof *array), random = 1, hash = 0;
  for (u64 i = 0; i < count; i++) array[i] = random = random * 1664525 + 1013904223;
  for (u64 node = count / 2; node-- > 0;) sift(array, count, node, array[node]);
  for (u64 size = count; --size > 0;) {
    u32 value = array[size];
    array[size] = array[0];
    sift(array, size, 0, value);
  }
  for (u64 i = 0; i < count; i++) hash = hash * 31 + array[i];
  print(array[count / 2]), print(hash);
  free(array), free(struck);
}

static u64 fibonacci(u64 n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }

static u64 ackermann(u64 m, u64 n) { return m == 0 ? n + 1 : ackermann(m - 1, n == 0 ? 1 : ackermann(m, n - 1)); }

static u64 place(u64 all, u64 columns, u64 falling, u64 rising) {
  if (columns == all) return 1;
  u64 solutions = 0;
  for (u64 open = ~(columns | falling | rising) & all; open != 0;) {
    u64 square = open & -open;
    open ^= square;
    solutions += place(all, columns | square, (falling | square) >> 1, (rising | square) << 1);
  }
  return solutions;
}

static void calls(void) {
  print(fibonacci(fib_of));
  print(ackermann(3, ackermann_of));
  print(place(((u64)1 << queens) - 1, 0, 0, 0));
}

static void floats(void) {
  u64 size = grid_size, steps = pi_steps, iterations = 0, inside = 0;
  double pitch = 2.5 / size;
  for (u64 row = 0; row < size; row++) {
    for (u64 column = 0; column < size; column++) {
      double cy = row * pitch - 1.25, cx = column * pitch - 2.0, x = 0, y = 0;
      u64 count = 0;
      for (; count < 255 && x * x + y * y <= 4.0; count++) {
        double next = x * x - y * y + cx;
        y = 2 * (y * x) + cy, x = next;
      }
      inside += count == 255, iterations += count;
    }
  }
  print(iterations);
  print_float(inside * pitch * pitch);

  double sum = 0;
  for (u64 step = 0; step < steps; step++) {
    double x = ((int64_t)step + 0.5) / steps;
    sum += 4.0 / (x * x + 1.0);
  }
  print_float(sum / steps);
}

int main(int argc, char **argv) {
  const char *name = argc == 2 ? argv[1] : "";
  if (strcmp(name, "integer") == 0) integer();
  else if (strcmp(name, "memory") == 0) memory();
  else if (strcmp(name, "calls") == 0) calls();
  else if (strcmp(name, "float") == 0) floats();
  else return 2;
  return 0;
}
