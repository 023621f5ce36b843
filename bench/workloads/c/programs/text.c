/* The C library: formatting, parsing, searching, copying and sorting strings. */
#include "common.h"
#include <ctype.h>

enum { LINES = 2000 };

static int compare(const void *a, const void *b) { return strcmp(*(char *const *)a, *(char *const *)b); }

static char *make_line(void) {
  static const char *const words[] = {"amber", "birch", "cedar", "delta", "ember", "flint", "grove"};
  char line[96];
  const char *word = words[random32() % 7];
  uint32_t count = random32() % 100000, tag = random32();
  snprintf(line, sizeof line, "%s-%u,%08x,%.3f", word, count, tag, count / 7.0);
  return strdup(line);
}

static uint64_t read_line(char *line) {
  char word[16];
  unsigned count, tag;
  if (sscanf(line, "%15[a-z]-%u,%x", word, &count, &tag) != 3) abort();
  for (char *letter = word; *letter; letter++) *letter = toupper(*letter);
  return count + tag + (uint32_t)strtod(strrchr(line, ',') + 1, NULL) + strlen(line) + !strstr(word, "BER");
}

static uint64_t run(int scale) {
  static char *lines[LINES];
  uint64_t sum = 0;
  while (scale--) {
    for (int i = 0; i < LINES; i++) lines[i] = make_line();
    qsort(lines, LINES, sizeof *lines, compare);
    for (int i = 0; i < LINES; i++) {
      sum = sum * 33 + read_line(lines[i]);
      free(lines[i]);
    }
  }
  return sum;
}
