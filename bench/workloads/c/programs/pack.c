/* Bytes and bits: text is packed by finding repeats through hash chains, and then unpacked. */
#include "common.h"

enum { SIZE = 1 << 17, REACH = 1 << 13, SHORTEST = 3, LONGEST = 34 };
static uint8_t plain[SIZE + LONGEST], packed[2 * SIZE], unpacked[SIZE + LONGEST];
static int newest[4096], older[REACH];

typedef struct { uint8_t *at; uint32_t bits; int count; } Stream;

__attribute__((noinline)) static void put(Stream *stream, uint32_t value, int width) {
  stream->bits |= value << stream->count;
  for (stream->count += width; stream->count >= 8; stream->count -= 8, stream->bits >>= 8) *stream->at++ = stream->bits;
}

__attribute__((noinline)) static uint32_t get(Stream *stream, int width) {
  for (; stream->count < width; stream->count += 8) stream->bits |= *stream->at++ << stream->count;
  uint32_t value = stream->bits & ((1u << width) - 1);
  stream->bits >>= width, stream->count -= width;
  return value;
}

static int remember(int at) {
  int *slot = &newest[(plain[at] * 2251 + plain[at + 1] * 67 + plain[at + 2]) & 4095];
  older[at % REACH] = *slot;
  *slot = at;
  return older[at % REACH];
}

static uint32_t pack(void) {
  Stream out = {packed, 0, 0};
  memset(newest, -1, sizeof newest);
  for (int at = 0; at < SIZE;) {
    int best = 0, distance = 0, tries = 12;
    for (int from = remember(at); from >= 0 && at - from < REACH && tries--; from = older[from % REACH]) {
      int length = 0;
      while (length < LONGEST && plain[from + length] == plain[at + length]) length++;
      if (length > best) best = length, distance = at - from;
    }
    put(&out, best >= SHORTEST, 1);
    if (best < SHORTEST) put(&out, plain[at++], 8);
    else for (put(&out, distance << 5 | (best - SHORTEST), 18), at++; --best; at++) if (at < SIZE) remember(at);
  }
  put(&out, 0, 7);
  return out.at - packed;
}

static void unpack(void) {
  Stream in = {packed, 0, 0};
  for (uint8_t *out = unpacked; out < unpacked + SIZE;) {
    int isRepeat = get(&in, 1), code = get(&in, isRepeat ? 18 : 8);
    if (!isRepeat) *out++ = code;
    else for (int length = (code & 31) + SHORTEST; length--; out++) *out = out[-(code >> 5)];
  }
}

static uint64_t run(int scale) {
  uint64_t sum = 0;
  while (scale--) {
    for (int at = 0; at < SIZE; plain[at++] = ' ')
      for (uint32_t word = (random32() % 900 + 1) * 2654435761u >> 4; word; word /= 26) plain[at++] = 'a' + word % 26;
    sum = sum * 31 + pack();
    unpack();
    if (memcmp(plain, unpacked, SIZE)) abort();
  }
  return sum;
}
