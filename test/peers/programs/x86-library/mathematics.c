// Prints results to 12 digits, and to the bit where they must be exact.
#define _GNU_SOURCE
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "random.h"

#define NAMED(function) {#function, function}

static struct { const char *name; double (*of)(double); } unary[] = {
  NAMED(sqrt), NAMED(floor), NAMED(ceil), NAMED(trunc), NAMED(round), NAMED(rint), NAMED(fabs), NAMED(logb),
  NAMED(sin), NAMED(cos), NAMED(tan), NAMED(asin), NAMED(acos), NAMED(atan), NAMED(sinh), NAMED(cosh), NAMED(tanh),
  NAMED(asinh), NAMED(acosh), NAMED(atanh), NAMED(exp), NAMED(exp2), NAMED(expm1), NAMED(log), NAMED(log2), NAMED(log10),
  NAMED(log1p), NAMED(cbrt)};

static struct { const char *name; double (*of)(double, double); } binary[] = {
  NAMED(fmod), NAMED(remainder), NAMED(copysign), NAMED(fdim), NAMED(pow), NAMED(atan2), NAMED(hypot)};

static void show(const char *name, double x, double y, double result, int exact) {
  printf(exact ? "%s %g %g %a\n" : "%s %g %g %.12g\n", name, x, y, isnan(result) ? NAN : result);
}

static void try_unary(double x) {
  for (int i = 0; i < 28; i++) show(unary[i].name, x, 0, unary[i].of(x), i < 8);
}

static void try_binary(double x, double y) {
  for (int i = 0; i < 7; i++) show(binary[i].name, x, y, binary[i].of(x, y), i < 3);
}

int main(int count, char **arguments) {
  static volatile double edges[] = {0, -0., 1, -1, 0.5, -2.5, 3, -101, 1e-300, 1000, INFINITY, -INFINITY, NAN, M_PI, M_PI_2};
  for (int i = 0; i < 15; i++) try_unary(edges[i]);
  for (int i = 0; i < 13; i++)
    for (int j = 0; j < 13; j++) try_binary(edges[i], edges[j]);
  for (int i = atoi(arguments[1]) / 4; i > 0; i--) {
    volatile double x = ldexp((int)next(), -22 - below(12)), y = ldexp((int)next(), -26);
    double whole, fraction = modf(x, &whole);
    int exponent;
    double mantissa = frexp(x, &exponent);
    try_unary(x);
    try_binary(x, y);
    printf("%a %a %a %d %ld %lld %a %a", whole, fraction, mantissa, exponent, lround(x), llrint(x * 1e9), fmax(x, y), fmin(x, y));
    volatile float root = sqrtf(fabs(x));
    printf(" %a %.4g %.4g %.12Lg\n", root, sinf(x), powf(2, y), expl(y));
  }
  errno = 0;
  volatile double result = sqrt(edges[3]);
  printf("%f %d", result, errno);
  result = exp(edges[9]);
  printf(" %f %d %.17g %.17g\n", result, errno, pow(edges[9] / 100, 22), pow(edges[9] - 991, 0.5));
  return count;
}
