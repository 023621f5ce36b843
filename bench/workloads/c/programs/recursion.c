/* Two functions that call each other, far deeper than Wasm calls may nest. */
#include "common.h"

static uint32_t odd(uint32_t n);
__attribute__((noinline)) static uint32_t even(uint32_t n) { return n ? odd(n - 1) * 3 + 1 : 1; }
__attribute__((noinline)) static uint32_t odd(uint32_t n) { return n ? even(n - 1) * 5 + n : 0; }

static uint64_t run(int scale) {
  uint64_t sum = 0;
  for (int i = 0; i < 100 * scale; i++) sum += even(20000 + random32() % 1000);
  return sum;
}
