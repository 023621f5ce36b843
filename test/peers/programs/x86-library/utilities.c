// Strings, characters, memory, sorting, random numbers, wide division and calendars.
#define _GNU_SOURCE
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>

#include "random.h"

#define SIGN(x) (((x) > 0) - ((x) < 0))
#define AT(found) ((found) ? (int)((char *)(found) - a) : -1)

static void random_word(char *word, int most) {
  for (int length = below(most); length > 0; length--) *word++ = "abAB,\xe9"[below(6)];
  *word = 0;
}

static void strings(void) {
  char a[40] = "", b[40] = "", c[80] = "", *rest = c;
  random_word(a, 12);
  random_word(b, 4);
  size_t n = below(8);
  printf("%zu %zu %d %d %d %d %d", strlen(a), strnlen(a, n), SIGN(strcmp(a, b)), SIGN(strncmp(a, b, n)),
         SIGN(memcmp(a, b, n)), SIGN(strcasecmp(a, b)), SIGN(strncasecmp(a, b, n)));
  printf(" %d %d %d %d %d %d %d %zu %zu", AT(strchr(a, *b)), AT(strrchr(a, *b)), AT(memchr(a, *b, n)), AT(strstr(a, b)),
         AT(strcasestr(a, b)), AT(strpbrk(a, b)), AT(memmem(a, 12, b, strlen(b))), strspn(a, b), strcspn(a, b));
  strncat(strcat(strncpy(c, a, n), b), a, n);
  memmove(c + n, c + 3, 10);
  for (int i = 0; i < 30; i++) printf("%x", c[i] & 255);
  for (char *token = strtok(strdup(a), b); token; token = strtok(NULL, b)) printf(" %zu", strlen(token));
  stpcpy(stpcpy(c, strndup(a, n)), b);
  while (rest) printf(" %zu", strlen(strsep(&rest, ",")));
  putchar('\n');
}

static void characters(void) {
  int (*tests[])(int) = {isalnum, isalpha, isblank, iscntrl, isdigit, isgraph, islower, isprint, ispunct, isspace, isupper,
                         isxdigit, tolower, toupper};
  for (int c = -1; c < 256; c++) {
    for (int i = 0; i < 14; i++) printf("%x ", tests[i](c));
    printf("%d %d %d %d\n", isalpha(c), ispunct(c), tolower(c), toupper(c));
  }
}

static void memory(int rounds) {
  static unsigned char *blocks[64];
  static size_t sizes[64];
  int wrong = 0;
  while (rounds--) {
    int i = below(64);
    size_t size = 1 + below(1 << below(19));
    if (blocks[i]) wrong += blocks[i][0] != i || blocks[i][sizes[i] - 1] != i;
    if (below(2)) {
      blocks[i] = realloc(blocks[i], size);
      wrong += sizes[i] && blocks[i][0] != i;
    } else {
      free(blocks[i]);
      int aligned = below(2);
      blocks[i] = aligned ? aligned_alloc(256, size) : calloc(size, 1);
      wrong += aligned ? (size_t)blocks[i] % 256 != 0 : blocks[i][0] || blocks[i][size - 1];
    }
    wrong += (size_t)blocks[i] % 16 != 0;
    memset(blocks[i], i, sizes[i] = size);
  }
  volatile size_t huge = -1;
  void *volatile refused = calloc(huge / 2, 4);
  printf("%d %d\n", wrong, refused == NULL);
}

struct item { char key, order, padding; };
static int by_key(const void *a, const void *b) { return *(char *)a - *(char *)b; }
static int by_value(const void *a, const void *b) { return *(int *)a - *(int *)b; }

static void sorting(void) {
  struct item items[50];
  int values[50];
  for (int i = 0; i < 50; i++) items[i] = (struct item){rand() % 9, i, 0}, values[i] = rand() % 100;
  qsort(items, 50, sizeof *items, by_key);
  qsort(values, 50, sizeof *values, by_value);
  void *(*volatile search)(const void *, const void *, size_t, size_t, __compar_fn_t) = bsearch;
  for (int i = 0; i < 50; i++) printf("%d %d %d\n", items[i].order, values[i], !search(&i, values, 50, 4, by_value));
  for (unsigned seed = 0, turn = 0; turn < 5; turn++, seed = next()) {
    srand(seed);
    srand48(seed);
    printf("%d %ld", rand(), lrand48());
    printf(" %ld %a %d\n", random(), drand48(), rand_r(&seed));
  }
}

static void division(void) {
  long long a = (long long)next() >> below(64), b = (long long)next() >> below(64) | 1;
  lldiv_t both = lldiv(a, b);
  div_t narrow = div(a >> 40, (int)b);
  printf("%lld %lld %llu %llu", a / b, (a + 1) % b, (unsigned long long)a / b, (a + 1ULL) % b);
  printf(" %lld %lld %d %d %lld %d %d\n", both.quot, both.rem, narrow.quot, narrow.rem, llabs(a), __builtin_popcountll(a),
         __builtin_ctzll(b << 35));
#ifdef __x86_64__
  __int128 wide = (__int128)a * (long long)next(), by = (__int128)b << below(40);
  printf("%llx %llx %llx\n", (long long)(wide / by), (long long)((wide + 1) % by), (long long)(wide / 3 >> 64));
#endif
}

static void calendar(void) {
  char text[400];
  time_t instant = (int)next() / 2;
  struct tm date = *localtime(&instant);
  strftime(text, sizeof text, "%a %A %b %B %c %C %d %D %e %F %g %G %H %I %j %k %l %m %M %p %r %R %s %S %u %U %V %w %W %x %y "
           "%Y %z %Z %% %-d %_m %Q", &date);
  date.tm_mon += below(40) - 20;
  date.tm_mday += below(100) - 50;
  long moved = mktime(&date);
  printf("%s %ld %g %s", text, moved, difftime(moved, instant), asctime(&date));
}

int main(int count, char **arguments) {
  int rounds = atoi(arguments[1]);
  for (int i = 0; i < rounds; i++) strings(), division();
  for (int i = 0; i < rounds / 4; i++) calendar();
  characters();
  memory(4 * rounds);
  sorting();
  printf("%s %d %d\n", getenv("TZ"), !getenv("T"), time(NULL) > 0 && clock() >= 0);
  return count;
}
