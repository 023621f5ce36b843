/** `<string.h>`. */
export const STRINGS = String.raw`
void *memcpy(void *to, void *from, size_t size) {
  asm("push %SI; push %DI; mov [to],%DI; mov [from],%SI; mov [size],%CX; rep movsb; pop %DI; pop %SI");
  return to;
}

void *memmove(byte *to, byte *from, size_t size) {
  if ((size_t)(to - from) >= size) return memcpy(to, from, size);
  asm("push %SI; push %DI; mov [to],%DI; mov [from],%SI; mov [size],%CX; lea -1(%DI,%CX),%DI; lea -1(%SI,%CX),%SI;"
      "std; rep movsb; cld; pop %DI; pop %SI");
  return to;
}

void *memset(void *to, int value, size_t size) {
  asm("push %DI; mov [to],%DI; mov [value],%eax; mov [size],%CX; rep stosb; pop %DI");
  return to;
}

void *mempcpy(void *to, void *from, size_t size) { return memcpy(to, from, size) + size; }
void bzero(void *to, size_t size) { memset(to, 0, size); }
void bcopy(void *from, void *to, size_t size) { memmove(to, from, size); }

int memcmp(byte *a, byte *b, size_t size) {
  for (size_t i = 0; i < size; i++) if (a[i] != b[i]) return a[i] - b[i];
  return 0;
}

void *memchr(byte *bytes, byte wanted, size_t size) {
  for (size_t i = 0; i < size; i++) if (bytes[i] == wanted) return bytes + i;
  return 0;
}

void *memrchr(byte *bytes, byte wanted, size_t size) {
  while (size--) if (bytes[size] == wanted) return bytes + size;
  return 0;
}

void *memccpy(byte *to, byte *from, byte last, size_t size) {
  byte *found = memchr(from, last, size);
  byte *end = mempcpy(to, from, found ? found + 1 - from : size);
  return found ? end : 0;
}

void *memmem(byte *bytes, size_t size, byte *wanted, size_t length) {
  for (size_t i = 0; i + length <= size; i++) if (!memcmp(bytes + i, wanted, length)) return bytes + i;
  return 0;
}

size_t strlen(char *text) {
  asm("mov [text],%CX; mov $-1,%AX; 1: inc %AX; cmpb $0,(%CX,%AX); jne 1b");
}

size_t strnlen(char *text, size_t limit) {
  size_t length = 0;
  while (length < limit && text[length]) length++;
  return length;
}

char *strcpy(char *to, char *from) { return memcpy(to, from, strlen(from) + 1); }
char *stpcpy(char *to, char *from) { return mempcpy(to, from, strlen(from) + 1) - 1; }

char *stpncpy(char *to, char *from, size_t size) {
  size_t length = strnlen(from, size);
  return memset(mempcpy(to, from, length), 0, size - length);
}

char *strncpy(char *to, char *from, size_t size) {
  stpncpy(to, from, size);
  return to;
}

char *strcat(char *to, char *from) { return strncat(to, from, -1); }

char *strncat(char *to, char *from, size_t limit) {
  char *end = mempcpy(to + strlen(to), from, strnlen(from, limit));
  *end = 0;
  return to;
}

int strcmp(byte *a, byte *b) {
  for (; *a == *b && *a; a++) b++;
  return *a - *b;
}

int strncmp(byte *a, byte *b, size_t limit) {
  for (; limit; limit--, a++, b++) if (*a != *b || !*a) return *a - *b;
  return 0;
}

int strcasecmp(byte *a, byte *b) { return strncasecmp(a, b, -1); }

int strncasecmp(byte *a, byte *b, size_t limit) {
  for (; limit; limit--, a++, b++) if (tolower(*a) != tolower(*b) || !*a) return tolower(*a) - tolower(*b);
  return 0;
}

size_t strxfrm(char *to, char *from, size_t size) {
  if (strlen(from) < size) strcpy(to, from);
  return strlen(from);
}

char *strchrnul(char *text, char wanted) {
  while (*text && *text != wanted) text++;
  return text;
}

char *strchr(char *text, char wanted) {
  text = strchrnul(text, wanted);
  return *text == wanted ? text : 0;
}

char *strrchr(char *text, int wanted) { return memrchr(text, wanted, strlen(text) + 1); }

char *strstr(char *text, char *wanted) {
  for (size_t length = strlen(wanted); strncmp(text, wanted, length); text++) if (!*text) return 0;
  return text;
}

char *strcasestr(char *text, char *wanted) {
  for (size_t length = strlen(wanted); strncasecmp(text, wanted, length); text++) if (!*text) return 0;
  return text;
}

size_t strspn(char *text, char *allowed) {
  size_t length = 0;
  while (text[length] && strchr(allowed, text[length])) length++;
  return length;
}

size_t strcspn(char *text, char *stops) {
  size_t length = 0;
  while (!strchr(stops, text[length])) length++;
  return length;
}

char *strpbrk(char *text, char *stops) {
  text += strcspn(text, stops);
  return *text ? text : 0;
}

char *strsep(char **rest, char *separators) {
  char *token = *rest;
  if (!token) return 0;
  char *end = strpbrk(token, separators);
  if (end) *end++ = 0;
  *rest = end;
  return token;
}

char *strtok_r(char *text, char *separators, char **rest) {
  if (!text) text = *rest;
  if (!text) return 0;
  *rest = text + strspn(text, separators);
  return **rest ? strsep(rest, separators) : 0;
}

static char *tokenRest;
char *strtok(char *text, char *separators) { return strtok_r(text, separators, &tokenRest); }

char *strdup(char *text) { return strndup(text, -1); }

char *strndup(char *text, size_t limit) {
  size_t length = strnlen(text, limit);
  char *copy = calloc(length + 1, 1);
  return copy ? memcpy(copy, text, length) : 0;
}

char *basename(char *path) {
  char *slash = strrchr(path, '/');
  return slash ? slash + 1 : path;
}
`;
