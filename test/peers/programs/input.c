/* Reads standard input as numbers, as a line, and as bytes. */
#include <stdio.h>

int main(void) {
  int a, b;
  char line[100];
  if (scanf("%d %d ", &a, &b) != 2 || !fgets(line, sizeof line, stdin)) return 1;
  printf("%d, %s", a * b, line);

  unsigned count = 0, hash = 0;
  for (int c; (c = getchar()) != EOF; count++) hash = hash * 33 + c;
  printf("%u more bytes, hash %x\n", count, hash);
}
