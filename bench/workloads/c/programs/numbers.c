/* 64-bit arithmetic: modular powers, greatest common divisors, hashing, and long multiplication in decimal. */
#include "common.h"

static uint64_t mixed(uint64_t x) {
  x = (x ^ x >> 31) * 0x9e3779b97f4a7c15u;
  x = (x ^ x >> 29) * 0xd6e8feb86659fd93u;
  return x ^ x >> 32;
}

static uint64_t power(uint64_t base, uint64_t exponent, uint64_t modulus) {
  uint64_t result = 1;
  for (; exponent; exponent >>= 1, base = base * base % modulus)
    if (exponent & 1) result = result * base % modulus;
  return result;
}

static uint64_t divisor(uint64_t a, uint64_t b) { return b ? divisor(b, a % b) : a; }

static uint64_t factorial_digits(uint32_t n) {
  static uint32_t digits[2000];
  uint32_t length = 1;
  digits[0] = 1;
  while (n > 1) {
    uint64_t carry = 0;
    for (uint32_t i = 0; i < length; i++, carry /= 1000000000) digits[i] = (carry += (uint64_t)digits[i] * n) % 1000000000;
    if (carry) digits[length++] = carry;
    n--;
  }
  return digits[length / 2];
}

static uint64_t run(int scale) {
  uint64_t sum = 1;
  while (scale--) {
    for (int i = 0; i < 2000; i++) {
      uint32_t modulus = random32() | 3;
      sum = mixed(sum + power(2, modulus - 1, modulus) + divisor(sum, mixed(sum)));
    }
    for (int i = 0; i < 200000; i++) sum += mixed(sum + i) >> (i & 63);
    sum += factorial_digits(900 + scale % 100);
  }
  return sum;
}
