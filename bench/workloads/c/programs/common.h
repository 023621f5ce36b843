/* Each program takes a scale, and prints a checksum that is the same on every machine. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static uint32_t random_state = 2463534242u;

static inline uint32_t random32(void) {
  random_state ^= random_state << 13;
  random_state ^= random_state >> 17;
  return random_state ^= random_state << 5;
}

static uint64_t run(int scale);

int main(int argc, char **argv) {
  printf("%016llx\n", (unsigned long long)run(argc > 1 ? atoi(argv[1]) : 100));
  return 0;
}
