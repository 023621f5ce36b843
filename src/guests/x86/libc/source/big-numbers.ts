/** Natural numbers of any size that a float needs. They also serve for `long long`, which the dialect lacks. */
export const BIG_NUMBERS = String.raw`
// The smallest long double is printed from a 64-bit number times 5 to the power of 16445.
enum { MAX_LIMBS = 1200 };

struct Big { long count; unsigned limbs[MAX_LIMBS]; };

static void trimBig(Big *big) {
  while (big->count && !big->limbs[big->count - 1]) big->count--;
}

static void setBig(Big *big, unsigned low, unsigned high) {
  big->limbs[0] = low;
  big->limbs[1] = high;
  big->count = 2;
  trimBig(big);
}

static void multiplyBig(Big *big, unsigned factor, unsigned carry) {
  unsigned *end = big->limbs + big->count;
  for (unsigned *limb = big->limbs; limb < end; limb++) {
    asm("mov [limb],%CX; mov (%CX),%eax; mull [factor]; add [carry],%eax; adc $0,%edx; mov %eax,(%CX); mov %edx,[carry]");
  }
  if (!carry) return;
  *end = carry;
  big->count++;
}

// Gives the remainder.
static unsigned divideBig(Big *big, unsigned divisor) {
  unsigned rest = 0;
  for (unsigned *limb = big->limbs + big->count; limb > big->limbs;) {
    limb--;
    asm("mov [limb],%CX; mov (%CX),%eax; mov [rest],%edx; divl [divisor]; mov %eax,(%CX); mov %edx,[rest]");
  }
  trimBig(big);
  return rest;
}

// Multiplies by a power of a base up to 10. For a negative power it divides, and tells whether anything was lost.
static long scaleBig(Big *big, long base, long power) {
  long lost = 0;
  for (long left = power < 0 ? -power : power; left > 0;) {
    long factor = 1;
    for (; left > 0 && factor < 200000000; left--) factor *= base;
    if (power > 0) multiplyBig(big, factor, 0);
    else lost |= divideBig(big, factor);
  }
  return lost != 0;
}

static long bitLength(Big *big) {
  if (!big->count) return 0;
  long length = 32 * (big->count - 1);
  for (unsigned top = big->limbs[big->count - 1]; top; top >>= 1) length++;
  return length;
}

static void negateWide(unsigned *halves) {
  halves[1] = ~halves[1] + !halves[0];
  halves[0] = -halves[0];
}
`;
