// The printf family, on chosen and on random conversions.
#define _GNU_SOURCE
#include <errno.h>
#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "random.h"

static void show(const char *format, ...) {
  va_list list;
  va_start(list, format);
  fputs(format, stdout);
  fputs(" [", stdout);
  int count = vprintf(format, list);
  va_end(list);
  printf("] %d\n", count);
}

static char *random_format(const char *modifier, const char *letters) {
  static char format[40];
  char *end = format;
  *end++ = '%';
  for (const char *flag = "-+ #0"; *flag; flag++)
    if (below(4) == 0) *end++ = *flag;
  if (below(2)) end += sprintf(end, "%d", 1 + below(30));
  if (below(2)) end += sprintf(end, ".%d", below(below(3) ? 8 : 40));
  sprintf(end, "%s%c", modifier, letters[below(strlen(letters))]);
  return format;
}

static double random_double(void) {
  uint64_t bits = next();
  double value;
  memcpy(&value, &bits, 8);
  if (below(4) == 0) return value;
  return below(2) ? (double)(below(200000) - 1000) / (1 << below(12)) : (double)below(100000) / 1000;
}

int main(int count, char **arguments) {
  show("%d %i %u %x %X %o %c %s %%", INT_MIN, INT_MAX, -1, 255, 255, 8, 'z', "text");
  show("%hhd %hd %ld %lld %llu %zu %jd %td", 300, 70000, LONG_MIN, LLONG_MIN, ULLONG_MAX, (size_t)7, (intmax_t)-7, 7L);
  show("%p %p %20p %-20p|", NULL, (void *)0x1234, NULL, (void *)-1);
  show("%s %.3s %.6s %8s", NULL, NULL, NULL, NULL);
  show("%*d %-*d %.*f %*.*s %.*d", 5, 1, -5, 2, 2, 3.14159, 6, 2, "abc", -1, 0);
  show("%3$s %1$d %2$.2f %1$*4$d %5$Lg %6$lld", 1, 2.5, "three", 4, 5.5L, 6LL);
  show("%ls %lc %5c %-5c| %y %'d %b %#b", L"wide", L'w', 'a', 'b', 1234567, 5, 5);
  show("%d %d %d %d %d %d %d %d %g %g %g %g %g %g %g %g %g %g %Lg %d", 1, 2, 3, 4, 5, 6, 7, 8, 1., 2., 3., 4., 5., 6.,
       7., 8., 9., 10., 11.L, 12);
  double edges[] = {0, -0., 0.5, 1.5, 2.5, 0.05, 9.9999995, 999999.5, 1e-5, 0.0001, 1e5, 1e6, 1e22, 1e23, DBL_MAX, DBL_MIN,
                    4.9e-324, INFINITY, -INFINITY, NAN, -NAN};
  for (size_t i = 0; i < sizeof edges / sizeof *edges; i++) {
    double x = edges[i];
    show("%f %.0f %e %.0E %g %.17G %a %.0a %.2A %08.1f", x, x, x, x, x, x, x, x, x, x);
  }
  show("%.1080f", 4.9e-324);
  show("%Lg %Le %La %.30Lf %.0La", LDBL_MAX, LDBL_MIN, 1.L / 3, 1.L / 3, 15.9L);

  char text[8];
  char *made;
  int written;
  printf("%d %s\n", snprintf(text, sizeof text, "%s%n", "more than fits", &written), "then");
  printf("%s %d %d\n", text, written, snprintf(NULL, 0, "%5000d", 1));
  if (asprintf(&made, "%s-%d", "made", 5) > 0) puts(made);
  errno = ENOENT;
  printf("%m %3000d\n", 3);

  for (int i = atoi(arguments[1]); i > 0; i--) {
    char *format = random_format("", "diuoxX");
    show(format, (int)next() >> below(32));
    format = random_format("ll", "diuoxX");
    show(format, (long long)next() >> below(64));
    format = random_format("", "feEgGa");
    show(format, random_double());
    format = random_format("L", "feg");
    show(format, random_double() / 3.L);
    show(random_format("", "s"), "some words");
  }
  return count;
}
