// The scanf family, numbers from text, and streams.
#define _GNU_SOURCE
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "random.h"

static void integers(const char *text, int base) {
  char *end = (char *)text;
  errno = 0;
  long plain = strtol(text, &end, base);
  printf("%s: %ld %d %d", text, plain, (int)(end - text), errno);
  errno = 0;
  unsigned long natural = strtoul(text, NULL, base);
  printf(" %lu %d", natural, errno);
  errno = 0;
  long long wide = strtoll(text, NULL, base);
  printf(" %lld %d", wide, errno);
  printf(" %llu %d\n", strtoull(text, NULL, base), atoi(text));
}

static void floats(const char *text) {
  char *end;
  errno = 0;
  double value = strtod(text, &end);
  int error = errno;
  printf("%s: %a %d %d %a %La\n", text, value, (int)(end - text), error, strtof(text, NULL), strtold(text, NULL));
}

static void scanning(void) {
  const char *inputs[] = {"12 34", "", "  ", "x", "-5,+6", "0x1f 017", "7", "99999999999 1", "- 1", "1.5e3 2"};
  const char *formats[] = {"%d %d", "%i%*c%i", "%x %o", "%1d%1d", "%u,%u", "%hhd %hd", "%*d %d%n", "%2$d %1$d", "x%n"};
  for (int i = 0; i < 10; i++)
    for (int j = 0; j < 9; j++) {
      int a = -1, b = -1;
      int count = sscanf(inputs[i], formats[j], &a, &b);
      printf("'%s' '%s': %d %d %d\n", inputs[i], formats[j], count, a, b);
    }
  char word[20] = "", set[20] = "", rest[20] = "", pair[3] = "", *grown;
  int count = sscanf("  hello ab-]c9 x y,grown 5%", "%3s%2c %[]a-c-]%[^,],%ms 5%%", word, pair, set, rest, &grown);
  printf("%d %s %s %s %s %s\n", count, word, pair, set, rest, grown);
  float single;
  double twice, special;
  long double extended;
  long long wide;
  void *pointer;
  count = sscanf("0.1 -.5e-3 0x1.8p1 -Infinity -9000000000 0x10", "%f %lf %Lf %lg %lld %p", &single, &twice, &extended,
                 &special, &wide, &pointer);
  printf("%d %a %a %La %f %lld %p\n", count, single, twice, extended, special, wide, pointer);
}

static void streams(void) {
  char line[16], *whole = NULL;
  size_t room = 0;
  int number;
  while (scanf("%d", &number) == 1) printf("read %d\n", number);
  printf("%c", ungetc(getchar(), stdin));
  fputs(fgets(line, 5, stdin), stdout);
  while (getline(&whole, &room, stdin) > 0) printf("<%s>", whole);
  printf("%d %d\n", feof(stdin), getchar());

  if (!fopen("absent", "r")) perror("absent");
  FILE *file = fopen("numbers", "w+");
  for (int i = 0; i < 1200; i++) fprintf(file, "%d\n", i);
  printf("%ld\n", ftell(file));
  rewind(file);
  long sum = 0;
  while (fscanf(file, "%d", &number) == 1) sum += number;
  fseek(file, -10, SEEK_END);
  number = fread(line, 4, 3, file);
  printf("%ld %d %.8s %d\n", sum, number, line, feof(file));
  fseek(file, 2, SEEK_SET);
  fgetc(file);
  fseek(file, 1, SEEK_CUR);
  fwrite("XY", 1, 2, file);
  fclose(file);
  file = fopen("numbers", "a");
  printf("%ld %d", ftell(file), fgetc(file));
  fputs("end", file);
  fclose(file);
  rename("numbers", "renamed");
  if (freopen("renamed", "r", stdin) && fread(line, 1, 8, stdin)) printf("%.8s\n", line);
  number = fputc('x', stdin);
  printf("%d %d\n", number, ferror(stdin));
  printf("%d\n", remove("renamed"));
  for (int error = -1; error < 41; error++) puts(strerror(error));
}

int main(int count, char **arguments) {
  const char *numbers[] = {"0", "-0", " +12x", "0x", "0X1F", "077", "zz", "", "2147483648", "-2147483648", "-2147483649",
    "4294967296", "9223372036854775807", "9223372036854775808", "-9223372036854775808", "-9223372036854775809",
    "18446744073709551615", "18446744073709551616", "-1", "123456789012345678901234567890"};
  for (int i = 0; i < 20; i++)
    for (int base = 0; base < 40; base = base ? base + 13 : 10) integers(numbers[i], base);
  const char *reals[] = {"0", "-0.0", ".", "1.", ".5", "1e", "1e+", "1e-2x", "0x", "0x.8", "0x1p-1074", "0x1p-1075", "1e23",
    "0x1.8p-1075", "inf", "-INFINITY", "nan(1", "1e309", "1e-400", "1e99999999999", "1e-99999", "4.9e-324", "2.4e-324",
    "1.7976931348623158e308", "1.7976931348623159e308", "9007199254740993", "9007199254740993.0000000000000000001",
    "2.2250738585072011e-308", "1.00000005960464477539062500001", "1.18973149535723176502e4932", "3.6e-4951", "-x"};
  for (int i = 0; i < 32; i++) floats(reals[i]);
  for (int i = atoi(arguments[1]); i > 0; i--) {
    char text[80];
    unsigned long long digits = next() >> below(64);
    int fraction = below(100000);
    sprintf(text, "%llu.%de%d", digits, fraction, below(2) ? below(40) - 30 : below(660) - 340);
    floats(text);
  }
  scanning();
  streams();
  return count;
}
