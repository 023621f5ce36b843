/* Floating point in arrays: a Fourier transform in single precision, and heat spreading over a grid in double. */
#include "common.h"
#include <math.h>

enum { POINTS = 4096, GRID = 130 };
static float real[POINTS], imaginary[POINTS], cosines[POINTS / 2], sines[POINTS / 2];
static double heat[2][GRID][GRID];

static void transform(void) {
  for (int half = POINTS / 2, step = 1; half > 0; half /= 2, step *= 2)
    for (int start = 0; start < POINTS; start += 2 * half)
      for (int k = 0; k < half; k++) {
        int a = start + k, b = a + half;
        float x = real[a] - real[b], y = imaginary[a] - imaginary[b];
        real[a] += real[b], imaginary[a] += imaginary[b];
        real[b] = x * cosines[k * step] + y * sines[k * step];
        imaginary[b] = y * cosines[k * step] - x * sines[k * step];
      }
}

static void spread(double from[GRID][GRID], double to[GRID][GRID]) {
  for (int y = 1; y < GRID - 1; y++)
    for (int x = 1; x < GRID - 1; x++)
      to[y][x] = 0.6 * from[y][x] + 0.1 * (from[y - 1][x] + from[y + 1][x] + from[y][x - 1] + from[y][x + 1]);
}

static uint64_t run(int scale) {
  uint64_t sum = 0;
  for (int k = 0; k < POINTS / 2; k++) cosines[k] = cos(2 * M_PI * k / POINTS), sines[k] = sin(2 * M_PI * k / POINTS);
  for (int y = 0; y < GRID; y++) for (int x = 0; x < GRID; x++) heat[0][y][x] = heat[1][y][x] = random32() % 997 / 3.0;
  for (scale *= 5; scale--;) {
    for (int i = 0; i < POINTS; i++) real[i] = random32() % 1009 / 1009.0f, imaginary[i] = 0;
    transform();
    spread(heat[0], heat[1]);
    spread(heat[1], heat[0]);
    sum = sum * 31 + (int)fabsf(real[scale % POINTS]) + (int)heat[0][40][50];
  }
  return sum;
}
