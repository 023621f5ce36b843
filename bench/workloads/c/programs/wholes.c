/* Matrices of whole numbers in floating point. No result is ever rounded, so the inexact flag stays clear. */
#include "common.h"

enum { N = 200 };
static double a[N][N], b[N][N], product[N][N];

static uint64_t run(int scale) {
  uint64_t sum = 0;
  while (scale--) {
    for (int i = 0; i < N; i++)
      for (int j = 0; j < N; j++) a[i][j] = random32() % 1000, b[i][j] = i - j;
    for (int i = 0; i < N; i++)
      for (int j = 0; j < N; j++) {
        double total = 0;
        for (int k = 0; k < N; k++) total += a[i][k] * b[k][j];
        product[i][j] = total;
      }
    sum = sum * 31 + (int32_t)product[random32() % N][random32() % N];
  }
  return sum;
}
