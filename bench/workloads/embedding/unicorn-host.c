// Runs MIPS code under Unicorn, for bench/suites/embedding.js. Each line of input asks for one run, and gets one line.
//   unicorn-host CODE_FILE CODE_ADDRESS DATA_ADDRESS

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unicorn/unicorn.h>

enum { PAGE = 4096, DATA_PAGES = 16 };

static uint8_t code[PAGE];
static uint64_t code_address, data_address, hook_calls;

static void check(uc_err error) {
  if (error == UC_ERR_OK) return;
  fprintf(stderr, "unicorn: %s\n", uc_strerror(error));
  exit(1);
}

static void on_code(uc_engine *uc, uint64_t address, uint32_t size, void *data) { hook_calls++; }

static void on_write(uc_engine *uc, uc_mem_type type, uint64_t address, int size, int64_t value, void *data) {
  hook_calls++;
}

// A count of 0 is no limit. `last` is the last hooked address.
static uint32_t run(const char *hook, uint64_t first, uint64_t last, uint32_t turns, uint64_t until, uint64_t count) {
  uc_engine *uc;
  uc_hook handle;
  uint32_t result;
  check(uc_open(UC_ARCH_MIPS, UC_MODE_MIPS32 | UC_MODE_LITTLE_ENDIAN, &uc));
  check(uc_mem_map(uc, code_address, PAGE, UC_PROT_READ | UC_PROT_EXEC));
  check(uc_mem_map(uc, data_address, DATA_PAGES * PAGE, UC_PROT_READ | UC_PROT_WRITE));
  check(uc_mem_write(uc, code_address, code, PAGE));
  check(uc_reg_write(uc, UC_MIPS_REG_A0, &turns));
  if (strcmp(hook, "instruction") == 0) check(uc_hook_add(uc, &handle, UC_HOOK_CODE, on_code, NULL, first, last));
  if (strcmp(hook, "write") == 0) check(uc_hook_add(uc, &handle, UC_HOOK_MEM_WRITE, on_write, NULL, first, last));
  check(uc_emu_start(uc, code_address, until, 0, count));
  check(uc_reg_read(uc, UC_MIPS_REG_V0, &result));
  check(uc_close(uc));
  return result;
}

int main(int argc, char **argv) {
  FILE *file = argc == 4 ? fopen(argv[1], "rb") : NULL;
  if (!file || fread(code, 1, PAGE, file) == 0) return 2;
  code_address = strtoull(argv[2], NULL, 0);
  data_address = strtoull(argv[3], NULL, 0);

  char hook[16];
  unsigned long long first, last, turns, until, count;
  while (scanf("%15s %llu %llu %llu %llu %llu", hook, &first, &last, &turns, &until, &count) == 6) {
    hook_calls = 0;
    uint32_t result = run(hook, first, last, turns, until, count);
    printf("%u %llu\n", result, (unsigned long long)hook_calls);
    fflush(stdout);
  }
  return 0;
}
