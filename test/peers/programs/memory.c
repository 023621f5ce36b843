/* The heap and mappings, with blocks large enough for malloc to use mmap and mremap. */
#define _GNU_SOURCE
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include "show.h"

#define PAGE 4096

int main(void) {
  unsigned *block = NULL, filled = 0, sum = 0;
  for (unsigned count = 1000; count < 8000000; count += count / 3) {
    block = realloc(block, count * sizeof *block);
    for (; filled < count; filled += 97) block[filled] = filled;
  }
  for (unsigned i = 0; i < filled; i += 97) sum = sum * 31 + block[i];
  SHOW(sum);
  free(block);

  static char *pieces[2000];
  for (int round = 0; round < 3; round++) {
    for (int i = 0; i < 2000; i++) {
      sum += (pieces[i] = calloc(i + 1, 3))[3 * i];
      pieces[i][3 * i] = 1;
    }
    for (int i = 0; i < 2000; i++) free(pieces[i]);
  }
  SHOW(sum);

  char *sparse = calloc(512, 1 << 20);
  SHOW(sparse[300 << 20]++);
  free(sparse);

  char *pages = mmap(NULL, 4 * PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  memset(pages, 7, 4 * PAGE);
  SHOW(mmap(pages + PAGE, PAGE, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) == pages + PAGE);
  SHOW(madvise(pages + 2 * PAGE, PAGE, MADV_DONTNEED));
  printf("%d %d %d %d\n", pages[0], pages[PAGE], pages[2 * PAGE], pages[3 * PAGE]);
  SHOW(((char *)mremap(pages + 3 * PAGE, PAGE, 100 * PAGE, MREMAP_MAYMOVE))[5]);
  SHOW(munmap(pages + 1, PAGE));
  SHOW(mprotect(pages, PAGE, PROT_READ));
  SHOW(munmap(pages, PAGE));
  SHOW(mmap(NULL, -16L * PAGE, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
}
