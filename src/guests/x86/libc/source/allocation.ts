/** `malloc`: a free list for each size, and a mapping for each large block. It leaves `brk` to the program. */
export const ALLOCATION = String.raw`
enum { ALIGNMENT = 16, HEADER_SIZE = 16, LARGE_BLOCK = 0x20000, ARENA_SIZE = 0x100000, SIZE_CLASSES = 64 };
enum { IN_USE = 0x5eb10c4, FREED = 0x5eb10cf, REALIGNED = 0x5eb10ca };

// Lies just before a block. For a realigned block, the size is the distance back to the real one.
struct Header { size_t size; long state; };

static void *freeLists[SIZE_CLASSES];
static byte *arena;
static size_t arenaLeft;
static int heapLock;

static size_t roundUp(size_t size, size_t unit) { return size + unit - 1 & -unit; }
static Header *headerOf(Header *block) { return block - 1; }

// Sizes go up by 16 to 128, and then by four steps for each doubling. Rounds the size up to its class's.
static long sizeClass(size_t *size) {
  long shift = 4;
  size_t last = *size ? *size - 1 : 0;
  while (last >> shift >= 8) shift++;
  *size = (last >> shift) + 1 << shift;
  return 4 * (shift - 4) + (last >> shift);
}

static void *takeSmall(size_t size, long index) {
  void **block = freeLists[index];
  if (block) {
    if (headerOf(block)->state != FREED) abortWith("malloc(): the heap is corrupted\n");
    freeLists[index] = *block;
    return block;
  }
  size += HEADER_SIZE;
  if (arenaLeft < size) {
    arena = mapMemory(ARENA_SIZE);
    arenaLeft = arena ? ARENA_SIZE : 0;
    if (!arena) return 0;
  }
  arena += size;
  arenaLeft -= size;
  return arena - size + HEADER_SIZE;
}

static void *outOfMemory() {
  fail(ENOMEM);
  return 0;
}

void *malloc(size_t size) {
  byte *block;
  if ((long)size < 0) return outOfMemory();
  if (size > LARGE_BLOCK) {
    size = roundUp(size + HEADER_SIZE, PAGE_SIZE) - HEADER_SIZE;
    block = mapMemory(size + HEADER_SIZE);
    if (block) block += HEADER_SIZE;
  } else {
    long index = sizeClass(&size);
    if (hasThreads) lock(&heapLock);
    block = takeSmall(size, index);
    if (hasThreads) unlock(&heapLock);
  }
  if (!block) return outOfMemory();
  Header *header = headerOf(block);
  header->size = size;
  header->state = IN_USE;
  return block;
}

void free(void *block) {
  if (!block) return;
  Header *header = headerOf(block);
  size_t size = header->size;
  if (header->state == REALIGNED) return free(block - size);
  if (header->state == FREED) abortWith("free(): double free detected\n");
  if (header->state != IN_USE) abortWith("free(): invalid pointer\n");
  header->state = FREED;
  if (size > LARGE_BLOCK) return munmap(block - HEADER_SIZE, size + HEADER_SIZE);
  void **list = freeLists + sizeClass(&size);
  if (hasThreads) lock(&heapLock);
  *(void **)block = *list;
  *list = block;
  if (hasThreads) unlock(&heapLock);
}

size_t malloc_usable_size(void *block) {
  if (!block) return 0;
  Header *header = headerOf(block);
  return header->state == REALIGNED ? malloc_usable_size(block - header->size) - header->size : header->size;
}

// The product, or a size that malloc refuses.
static size_t arraySize(size_t count, size_t size) { return size && count > (size_t)-1 / size ? -1 : count * size; }

void *calloc(size_t count, size_t size) {
  size = arraySize(count, size);
  void *block = malloc(size);
  return block && size <= LARGE_BLOCK ? memset(block, 0, size) : block;
}

void *realloc(void *block, size_t size) {
  if (!block) return malloc(size);
  long state = headerOf(block)->state;
  if (state != IN_USE && state != REALIGNED) abortWith("realloc(): invalid pointer\n");
  size_t old = malloc_usable_size(block);
  if (size && size <= old) return block;
  void *moved = 0;
  if (size) {
    // Room to spare keeps a block that grows by small steps from being copied at each.
    moved = malloc(size < old + old / 4 ? old + old / 4 : size);
    if (!moved) return 0;
    memcpy(moved, block, old);
  }
  free(block);
  return moved;
}

void *reallocarray(void *block, size_t count, size_t size) { return realloc(block, arraySize(count, size)); }

void *aligned_alloc(size_t alignment, size_t size) {
  if (alignment <= ALIGNMENT || (long)size < 0) return malloc(size);
  size_t start = malloc(size + alignment);
  if (!start) return 0;
  size_t block = roundUp(start + 1, alignment);
  headerOf(block)->size = block - start;
  headerOf(block)->state = REALIGNED;
  return block;
}

int posix_memalign(void **result, size_t alignment, size_t size) {
  if (alignment < WORD || alignment & alignment - 1) return EINVAL;
  void *block = aligned_alloc(alignment, size);
  if (!block) return ENOMEM;
  *result = block;
  return 0;
}
`;
