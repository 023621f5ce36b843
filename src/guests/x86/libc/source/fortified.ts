/** What `_FORTIFY_SOURCE` calls, with the size of the destination as its `room`. */
export const FORTIFIED = String.raw`
void __chk_fail() { abortWith("*** buffer overflow detected ***: terminated\n"); }

static size_t within(size_t size, size_t room) {
  if (size > room) __chk_fail();
  return size;
}

void *__memcpy_chk(void *to, void *from, size_t size, size_t room) { return memcpy(to, from, within(size, room)); }
void *__mempcpy_chk(void *to, void *from, size_t size, size_t room) { return mempcpy(to, from, within(size, room)); }
void *__memmove_chk(void *to, void *from, size_t size, size_t room) { return memmove(to, from, within(size, room)); }
void *__memset_chk(void *to, int value, size_t size, size_t room) { return memset(to, value, within(size, room)); }
char *__strncpy_chk(char *to, char *from, size_t size, size_t room) { return strncpy(to, from, within(size, room)); }
char *__strcpy_chk(char *to, char *from, size_t room) { return __memcpy_chk(to, from, strlen(from) + 1, room); }
char *__stpcpy_chk(char *to, char *from, size_t room) { return __mempcpy_chk(to, from, strlen(from) + 1, room) - 1; }
char *__strcat_chk(char *to, char *from, size_t room) { return __strncat_chk(to, from, -1, room); }

char *__strncat_chk(char *to, char *from, size_t limit, size_t room) {
  within(strlen(to) + strnlen(from, limit) + 1, room);
  return strncat(to, from, limit);
}

long __read_chk(int descriptor, void *to, size_t size, size_t room) { return read(descriptor, to, within(size, room)); }
char *__fgets_chk(char *line, size_t room, int size, File *file) { return fgets(line, within(size, room), file); }

size_t __fread_chk(void *items, size_t room, size_t size, size_t count, File *file) {
  within(arraySize(count, size), room);
  return fread(items, size, count, file);
}

int __vsprintf_chk(char *text, int level, size_t room, char *format, void *list) {
  int length = vsnprintf(text, room, format, list);
  within(length + 1, room);
  return length;
}

int __vsnprintf_chk(char *text, size_t size, int level, size_t room, char *format, void *list) {
  return vsnprintf(text, within(size, room), format, list);
}

int __sprintf_chk(char *text, int level, size_t room, char *format, ...) {
  return __vsprintf_chk(text, level, room, format, ARGUMENTS);
}

int __snprintf_chk(char *text, size_t size, int level, size_t room, char *format, ...) {
  return __vsnprintf_chk(text, size, level, room, format, ARGUMENTS);
}

int __printf_chk(int level, char *format, ...) { return vprintf(format, ARGUMENTS); }
int __vprintf_chk(int level, char *format, void *list) { return vprintf(format, list); }
int __fprintf_chk(File *file, int level, char *format, ...) { return vfprintf(file, format, ARGUMENTS); }
int __vfprintf_chk(File *file, int level, char *format, void *list) { return vfprintf(file, format, list); }
int __dprintf_chk(int descriptor, int level, char *format, ...) { return vdprintf(descriptor, format, ARGUMENTS); }
int __asprintf_chk(char **text, int level, char *format, ...) { return vasprintf(text, format, ARGUMENTS); }
`;
