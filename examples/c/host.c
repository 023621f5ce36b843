/* Runs MIPS code on Hotblock's core, which wasm2c has turned into C. It serves three of SPIM's system calls.
 * Usage: host IMAGE [INSTRUCTIONS]. The image is little-endian words, which are put at 0x400000. */
#include <inttypes.h>
#include <stdio.h>

#include "hotblock-core.h"
#include "mips.h"

/* The guest's memory: its code, and above that 8 MiB of data and stack. */
enum { TEXT = 0x400000, DATA = 0x800000, MEMORY_END = 0x1000000 };
enum { WASM_PAGE_SIZE = 65536, SLICE = 1 << 20 };

/* Of the MIPS core. */
enum { SETTING_SPIM = 16, SERVICE_SYSTEM_CALL = 0, FLOAT_INEXACT = 4 };
enum { V0 = HB_REGISTERS + 4 * 2, A0 = HB_REGISTERS + 4 * 4, SP = HB_REGISTERS + 4 * 29 };

enum { PRINT_INTEGER = 1, PRINT_CHARACTER = 11, EXIT_WITH_CODE = 17 };
enum { RUNNING = -1, USAGE = 2, LIMIT = 124, FAULT = 125 };

/* wasm2c passes one of these to the imports of each module. */
struct Z_env_instance_t {
  wasm_rt_memory_t memory;
};
struct Z_host_instance_t {
  Z_mips_instance_t core;
  uint8_t *memory;
  int exit_code;
};
typedef struct Z_host_instance_t Host;

static uint32_t word(const Host *host, uint32_t address) {
  uint32_t value;
  memcpy(&value, host->memory + address, sizeof value);
  return value;
}

static void set_word(Host *host, uint32_t address, uint32_t value) {
  memcpy(host->memory + address, &value, sizeof value);
}

wasm_rt_memory_t *Z_envZ_memory(struct Z_env_instance_t *env) { return &env->memory; }

void Z_hostZ_serve(Host *host) {
  uint32_t call = word(host, HB_EVENT_KIND) == SERVICE_SYSTEM_CALL ? word(host, V0) : 0;
  if (call == PRINT_INTEGER) {
    printf("%" PRId32, (int32_t)word(host, A0));
  } else if (call == PRINT_CHARACTER) {
    putchar(word(host, A0) & 0xff);
  } else {
    if (call != EXIT_WITH_CODE) fprintf(stderr, "unknown service at 0x%08" PRIx32 "\n", word(host, HB_EVENT_ADDRESS));
    host->exit_code = call == EXIT_WITH_CODE ? word(host, A0) & 0xff : FAULT;
    Z_mipsZ_requestStop(&host->core);
  }
}

/* This machine has no devices, and no translated code. */
u32 Z_hostZ_readDevice(Host *host, u32 address, u32 size) { return false; }
u32 Z_hostZ_writeDevice(Host *host, u32 address, u32 size) { return false; }
void Z_hostZ_blockDropped(Host *host, u32 pc, u32 context) {}

static void map(Host *host, uint32_t start, uint32_t end, uint32_t rights) {
  Z_mipsZ_mapPages(&host->core, start / HB_PAGE_SIZE, (end - start) / HB_PAGE_SIZE, HB_PAGE_MAPPED | rights);
}

static bool load(Host *host, const char *path) {
  FILE *file = fopen(path, "rb");
  if (!file) return false;
  map(host, TEXT, DATA, HB_PAGE_READ | HB_PAGE_EXECUTE);
  map(host, DATA, MEMORY_END, HB_PAGE_READ | HB_PAGE_WRITE);
  Z_mipsZ_prepareWrite(&host->core, TEXT, DATA - TEXT);
  bool fits = fread(host->memory + HB_WINDOW + TEXT, 1, DATA - TEXT, file) > 0 && fgetc(file) == EOF;
  fclose(file);
  set_word(host, HB_SETTINGS, SETTING_SPIM);
  set_word(host, HB_FLOAT_ENVIRONMENT, FLOAT_INEXACT);
  set_word(host, SP, MEMORY_END);
  set_word(host, HB_PC, TEXT);
  return fits;
}

static void run(Host *host, uint64_t limit) {
  uint64_t count = 0;
  while (host->exit_code == RUNNING && count < limit) {
    uint32_t exit = Z_mipsZ_run(&host->core, limit - count < SLICE ? limit - count : SLICE, true);
    count += Z_mipsZ_instructionsInSlice(&host->core);
    if (exit == HB_EXIT_ARENA_FULL) Z_mipsZ_dropAllBlocks(&host->core);
    if (exit == HB_EXIT_TRAP) {
      fprintf(stderr, "trap %" PRIu32 " at 0x%08" PRIx32 "\n", word(host, HB_EVENT_KIND), word(host, HB_PC));
      host->exit_code = FAULT;
    }
  }
  if (host->exit_code == RUNNING) host->exit_code = LIMIT;
  fprintf(stderr, "%" PRIu64 " instructions\n", count);
}

int main(int argc, char **argv) {
  static struct Z_env_instance_t env;
  static Host host = {.exit_code = RUNNING};
  const uint32_t pages = (HB_WINDOW + MEMORY_END) / WASM_PAGE_SIZE;
  wasm_rt_init();
  wasm_rt_allocate_memory(&env.memory, pages, pages);
  host.memory = env.memory.data;
  Z_mips_init_module();
  Z_mips_instantiate(&host.core, &env, &host);

  if (argc < 2 || !load(&host, argv[1])) {
    fputs("usage: host IMAGE [INSTRUCTIONS], with an image of up to 4 MiB\n", stderr);
    return USAGE;
  }
  run(&host, argc > 2 ? strtoull(argv[2], NULL, 10) : UINT64_MAX);
  return host.exit_code;
}
