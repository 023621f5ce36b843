/** Integer arithmetic: that of `<stdlib.h>`, and what compiled code leaves to libgcc. A pair is two words. */
export const INTEGERS = String.raw`
struct Pair { size_t low; size_t high; };

// Returning what this returns leaves the high word in place too.
static long returnPair(long low, long high) { asm("mov [low],%AX; mov [high],%DX"); }

static void negatePair(Pair *pair) {
  pair->high = ~pair->high + !pair->low;
  pair->low = -pair->low;
}

static long pairResult(Pair *pair, long isNegated) {
  if (isNegated) negatePair(pair);
  return returnPair(pair->low, pair->high);
}

static long makeMagnitude(Pair *pair, size_t low, long high, long isSigned) {
  pair->low = low;
  pair->high = high;
  if (!isSigned || high >= 0) return 0;
  negatePair(pair);
  return 1;
}

// Leaves the quotient in place of the number.
static void divideMagnitudes(Pair *number, Pair *divisor, Pair *rest) {
  rest->high = 0;
  if (!divisor->high) {
    size_t by = divisor->low;
    size_t low = number->low;
    size_t carried = number->high % by;
    asm("mov [low],%AX; mov [carried],%DX; mov [by],%CX; div %CX; mov %AX,[low]; mov %DX,[carried]");
    number->high /= by;
    number->low = low;
    rest->low = carried;
    return;
  }
  rest->low = number->high;
  number->high = 0;
  for (long bit = 0; bit < 8 * WORD; bit++) {
    rest->high = rest->high << 1 | rest->low >> 8 * WORD - 1;
    rest->low = rest->low << 1 | number->low >> 8 * WORD - 1;
    number->low <<= 1;
    if (rest->high < divisor->high || rest->high == divisor->high && rest->low < divisor->low) continue;
    rest->high -= divisor->high + (rest->low < divisor->low);
    rest->low -= divisor->low;
    number->low++;
  }
}

// Gives the quotient.
static long dividePairs(long low, long high, long byLow, long byHigh, Pair *rest, long isSigned) {
  Pair number;
  Pair divisor;
  Pair unwanted;
  if (!rest) rest = &unwanted;
  long isNegative = makeMagnitude(&number, low, high, isSigned);
  long signsDiffer = isNegative ^ makeMagnitude(&divisor, byLow, byHigh, isSigned);
  divideMagnitudes(&number, &divisor, rest);
  if (isNegative) negatePair(rest);
  return pairResult(&number, signsDiffer);
}

static long pairRemainder(long low, long high, long byLow, long byHigh, long isSigned) {
  Pair rest;
  dividePairs(low, high, byLow, byHigh, &rest, isSigned);
  return pairResult(&rest, 0);
}

long __divdi3(long a, long b, long c, long d) { return dividePairs(a, b, c, d, 0, 1); }
long __udivdi3(long a, long b, long c, long d) { return dividePairs(a, b, c, d, 0, 0); }
long __moddi3(long a, long b, long c, long d) { return pairRemainder(a, b, c, d, 1); }
long __umoddi3(long a, long b, long c, long d) { return pairRemainder(a, b, c, d, 0); }
long __divmoddi4(long a, long b, long c, long d, Pair *rest) { return dividePairs(a, b, c, d, rest, 1); }
long __udivmoddi4(long a, long b, long c, long d, Pair *rest) { return dividePairs(a, b, c, d, rest, 0); }

static long countBits(size_t word) { asm("popcnt [word],%AX"); }
int __popcountsi2(unsigned value) { return countBits(value); }
int __popcountdi2(long low, long high) { return WORD == 8 ? countBits(low) : countBits(low) + countBits(high); }
int __ctzdi2(long low, long high) { return low ? ffsl(low) - 1 : ffsl(high) + 31; }
int ffsl(long value) { return value ? countBits(value ^ value - 1) : 0; }
int ffs(int value) { return ffsl(value); }

int abs(int value) { return value < 0 ? -value : value; }
long labs(long value) { return value < 0 ? -value : value; }

long llabs(long low, long high) {
  if (WORD == 8) return labs(low);
  Pair pair;
  makeMagnitude(&pair, low, high, 1);
  return pairResult(&pair, 0);
}

// With 32 bits a structure is returned through a hidden first argument, which the callee pops.
long ldiv(long first, long second, long third) {
  if (WORD == 8) return returnPair(first / second, first % second);
  ((long *)first)[0] = second / third;
  ((long *)first)[1] = second % third;
  asm("mov [first],%AX; leave; ret $4");
}

long div(int first, int second, int third) {
  if (WORD == 8) return (unsigned)(first / second) | first % second << 32;
  else asm("leave; jmp [ldiv]");
}

long lldiv(long first, long a, long b, long c, long d) {
  if (WORD == 8) return ldiv(first, a, 0);
  dividePairs(a, b, c, d, (Pair *)first + 1, 1);
  asm("mov [first],%CX; mov %AX,(%CX); mov %DX,4(%CX); mov %CX,%AX; leave; ret $4");
}

unsigned htonl(unsigned value) { asm("mov [value],%eax; bswap %eax"); }
unsigned htons(unsigned value) { return htonl(value) >> 16; }
`;
