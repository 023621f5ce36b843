/** `errno` and its messages. */
export const ERRORS = String.raw`
static int mainThreadError;

int *__errno_location() {
  return hasThreads && currentThread()->start ? &currentThread()->error : &mainThreadError;
}

static char *errorMessages[41] = {
  "Success", "Operation not permitted", "No such file or directory", "No such process", "Interrupted system call",
  "Input/output error", "No such device or address", "Argument list too long", "Exec format error",
  "Bad file descriptor", "No child processes", "Resource temporarily unavailable", "Cannot allocate memory",
  "Permission denied", "Bad address", "Block device required", "Device or resource busy", "File exists",
  "Invalid cross-device link", "No such device", "Not a directory", "Is a directory", "Invalid argument",
  "Too many open files in system", "Too many open files", "Inappropriate ioctl for device", "Text file busy",
  "File too large", "No space left on device", "Illegal seek", "Read-only file system", "Too many links",
  "Broken pipe", "Numerical argument out of domain", "Numerical result out of range", "Resource deadlock avoided",
  "File name too long", "No locks available", "Function not implemented", "Directory not empty",
  "Too many levels of symbolic links"
};

static char unknownError[32];

char *strerror(int error) {
  if (error >= 0 && error < 41) return errorMessages[error];
  char *end = stpcpy(unknownError, error < 0 ? "Unknown error -" : "Unknown error ");
  *writeDecimal(end, abs(error), 1) = 0;
  return unknownError;
}

void perror(char *heading) {
  char *message = strerror(*__errno_location());
  if (heading && *heading) {
    fputs(heading, stderr);
    fputs(": ", stderr);
  }
  fputs(message, stderr);
  fputc('\n', stderr);
}
`;
