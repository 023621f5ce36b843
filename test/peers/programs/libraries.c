/* Loads a library as it runs, or with an argument faults in one. Only for dynamic builds. */
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
  if (argc > 1) return (int)strtol((char *)(long)argc, NULL, 10);
  for (int round = 0; round < 2; round++) {
    void *library = dlopen("libm.so.6", RTLD_NOW);
    double (*root)(double) = dlsym(library, "cbrt");
    printf("%.9f %d\n", root(round + 2), dlsym(library, "missing") == NULL);
    dlclose(library);
  }
  printf("%d\n", dlopen("libmissing.so", RTLD_NOW) == NULL);
}
