#include <stdio.h>

/* Prints an expression and its value, with the error if the value is -1. */
#define SHOW(expression)                                            \
  do {                                                              \
    long value_ = (long)(expression);                               \
    printf(value_ == -1 ? "%s: %ld, %m\n" : "%s: %ld\n", #expression, value_); \
  } while (0)
