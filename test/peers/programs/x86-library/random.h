#include <stdint.h>

static inline uint64_t next(void) {
  static uint64_t state = 88172645463325252;
  state ^= state << 13;
  state ^= state >> 7;
  return state ^= state << 17;
}

static inline int below(int limit) { return next() % limit; }
