/* The part of a core's ABI that is the same for every guest. docs/standalone.md describes it. */
#ifndef HOTBLOCK_CORE_H
#define HOTBLOCK_CORE_H

/* Addresses in the core's memory. */
enum {
  HB_REGISTERS = 0,
  HB_FLOAT_ENVIRONMENT = 0xff0,
  HB_PC = 0x1800,
  HB_CONTEXT = 0x1804,
  HB_EVENT_KIND = 0x1808,
  HB_EVENT_ADDRESS = 0x180c,
  HB_DEVICE_DATA = 0x1810,
  HB_SETTINGS = 0x2000,
  HB_PAGE_MAP = 0x100000,
  HB_WINDOW = 0x8000000,
};

enum { HB_PAGE_SIZE = 4096 };

enum { HB_PAGE_MAPPED = 1, HB_PAGE_WRITE = 2, HB_PAGE_EXECUTE = 4, HB_PAGE_DEVICE = 16, HB_PAGE_READ = 128 };

/* What `run` returns. */
enum { HB_EXIT_BUDGET = 1, HB_EXIT_TRAP = 2, HB_EXIT_HOST = 3, HB_EXIT_ARENA_FULL = 5 };

/* A guest numbers its own traps after these. */
enum {
  HB_TRAP_UNALIGNED_LOAD = 1,
  HB_TRAP_UNALIGNED_STORE = 2,
  HB_TRAP_REFUSED_LOAD = 3,
  HB_TRAP_REFUSED_STORE = 4,
  HB_TRAP_REFUSED_FETCH = 5,
  HB_TRAP_MEMORY_LIMIT = 6,
  HB_TRAP_FLOAT = 7,
};

#endif
