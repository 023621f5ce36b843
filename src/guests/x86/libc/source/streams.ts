/** `FILE`. Input is read ahead, and output is written at once. */
export const STREAMS = String.raw`
enum { EOF = -1, INPUT_BUFFER = 4096, PUSHBACK_ROOM = 16 };

struct File { long descriptor; byte *buffer; byte *next; byte *end; long atEnd; long failed; };

static byte inputBuffer[PUSHBACK_ROOM + INPUT_BUFFER];
static File standardInput = { 0, inputBuffer };
static File standardOutput = { 1 };
static File standardError = { 2 };
File *stdin = &standardInput;
File *stdout = &standardOutput;
File *stderr = &standardError;

static int openByMode(char *path, char *mode) {
  if (!*mode || !strchr("rwa", *mode)) return fail(EINVAL);
  int flags = strchr(mode, '+') ? O_RDWR : *mode == 'r' ? 0 : O_WRONLY;
  if (*mode != 'r') flags |= O_CREAT | (*mode == 'a' ? O_APPEND : O_TRUNC) | (strchr(mode, 'x') ? O_EXCL : 0);
  int descriptor = open(path, flags, 0x1b6);
  if (descriptor >= 0 && *mode == 'a' && !strchr(mode, '+')) systemCall(SYS_LSEEK, descriptor, 0, SEEK_END);
  return descriptor;
}

File *fdopen(int descriptor, char *mode) {
  File *file = descriptor < 0 ? 0 : calloc(sizeof(File) + PUSHBACK_ROOM + INPUT_BUFFER, 1);
  if (!file) return 0;
  file->descriptor = descriptor;
  file->buffer = file + 1;
  return file;
}

File *fopen(char *path, char *mode) { return fdopen(openByMode(path, mode), mode); }

File *freopen(char *path, char *mode, File *file) {
  if (!path) return file;
  int descriptor = openByMode(path, mode);
  if (descriptor < 0) return 0;
  if (file->descriptor < 0) file->descriptor = descriptor;
  if (descriptor != file->descriptor) {
    dup2(descriptor, file->descriptor);
    close(descriptor);
  }
  file->next = file->end;
  clearerr(file);
  return file;
}

File *tmpfile() {
  char *name = ".tmpfile";
  File *file = fopen(name, "w+x");
  if (file) unlink(name);
  return file;
}

int fclose(File *file) {
  int result = close(file->descriptor);
  file->descriptor = -1;
  file->next = file->end;
  if (file->buffer == file + 1) free(file);
  return result;
}

int fileno(File *file) { return file->descriptor; }
int feof(File *file) { return file->atEnd; }
int ferror(File *file) { return file->failed; }
void clearerr(File *file) { file->atEnd = file->failed = 0; }
int setvbuf(File *file, char *buffer, int mode, size_t size) { return 0; }

// Gives back what was read ahead, where the file allows that.
int fflush(File *file) {
  if (file && file->next != file->end && systemCall(SYS_LSEEK, file->descriptor, file->next - file->end, SEEK_CUR) >= 0) {
    file->next = file->end;
  }
  return 0;
}

int fseek(File *file, long offset, int whence) {
  if (whence == SEEK_CUR) offset -= file->end - file->next;
  if (lseek(file->descriptor, offset, whence) < 0) return -1;
  file->next = file->end;
  file->atEnd = 0;
  return 0;
}

long ftell(File *file) {
  long position = lseek(file->descriptor, 0, SEEK_CUR);
  return position < 0 ? -1 : position - (file->end - file->next);
}

void rewind(File *file) {
  fseek(file, 0, SEEK_SET);
  clearerr(file);
}

int fgetpos(File *file, long *position) { return (*position = ftell(file)) < 0 ? -1 : 0; }
int fsetpos(File *file, long *position) { return fseek(file, *position, SEEK_SET); }

// Gives the number of bytes written.
static size_t writeAll(File *file, byte *bytes, size_t size) {
  size_t done = 0;
  fflush(file);
  while (done < size) {
    long count = write(file->descriptor, bytes + done, size - done);
    if (count < 0) {
      file->failed = 1;
      break;
    }
    done += count;
  }
  return done;
}

size_t fwrite(void *items, size_t size, size_t count, File *file) {
  return size ? writeAll(file, items, size * count) / size : 0;
}

int fputc(byte c, File *file) { return writeAll(file, &c, 1) ? c : EOF; }
int putchar(int c) { return fputc(c, stdout); }

int fputs(char *text, File *file) {
  size_t length = strlen(text);
  return writeAll(file, text, length) == length ? 1 : EOF;
}

// A short line is one write, so that those of two threads do not mix.
int puts(char *text) {
  char line[256];
  size_t length = strlen(text);
  if (length >= 256) return fputs(text, stdout) < 0 || putchar('\n') < 0 ? EOF : length + 1;
  memcpy(line, text, length);
  line[length++] = '\n';
  return writeAll(stdout, line, length) == length ? length : EOF;
}

// The next byte, which stays unread.
static int peekByte(File *file) {
  if (file->next < file->end) return *file->next;
  if (file->atEnd) return EOF;
  byte *start = file->buffer + PUSHBACK_ROOM;
  long count = file->buffer ? read(file->descriptor, start, INPUT_BUFFER) : fail(EBADF);
  if (count < 0) file->failed = 1;
  if (count == 0) file->atEnd = 1;
  if (count <= 0) return EOF;
  file->next = start;
  file->end = start + count;
  return *start;
}

int fgetc(File *file) {
  int c = peekByte(file);
  if (c != EOF) file->next++;
  return c;
}

int getchar() { return fgetc(stdin); }

int ungetc(int c, File *file) {
  if (c == EOF || !file->buffer) return EOF;
  if (file->next == file->end) file->next = file->end = file->buffer + PUSHBACK_ROOM;
  if (file->next == file->buffer) return EOF;
  file->next--;
  file->atEnd = 0;
  return *file->next = c;
}

size_t fread(byte *items, size_t size, size_t count, File *file) {
  size_t wanted = size * count;
  size_t done = 0;
  while (done < wanted && peekByte(file) != EOF) {
    size_t part = file->end - file->next;
    if (part > wanted - done) part = wanted - done;
    memcpy(items + done, file->next, part);
    file->next += part;
    done += part;
  }
  return size ? done / size : 0;
}

char *fgets(char *line, int size, File *file) {
  long length = 0;
  int c = 0;
  while (length < size - 1 && c != '\n' && (c = fgetc(file)) != EOF) line[length++] = c;
  if (size < 1 || c == EOF && !length) return 0;
  line[length] = 0;
  return line;
}

char *gets(char *line) {
  if (peekByte(stdin) == EOF) return 0;
  char *end = line;
  for (int c = getchar(); c != EOF && c != '\n'; c = getchar()) *end++ = c;
  *end = 0;
  return line;
}

long getdelim(char **line, size_t *capacity, byte last, File *file) {
  size_t length = 0;
  if (!*line) *capacity = 0;
  for (int c = EOF; c != last; line[0][length++] = c) {
    if (length + 2 > *capacity) {
      char *larger = realloc(*line, 2 * length + 120);
      if (!larger) return -1;
      *line = larger;
      *capacity = 2 * length + 120;
    }
    if ((c = fgetc(file)) == EOF) break;
  }
  if (!length) return -1;
  line[0][length] = 0;
  return length;
}

long getline(char **line, size_t *capacity, File *file) { return getdelim(line, capacity, '\n', file); }
`;
