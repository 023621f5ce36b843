/** The `printf` family. */
export const PRINT = String.raw`
enum { LEFT = 1, PLUS = 2, SPACED = 4, ALTERNATE = 8, ZEROS = 16, NOT_GIVEN = -1, FROM_ARGUMENT = -2 };
enum { PRINT_BUFFER = 1024 };

// Text goes into the buffer. A full one is written to the file, or without a file takes no more.
struct Sink { char *buffer; size_t capacity; size_t used; long total; File *file; long failed; };

struct Conversion {
  long flags; long width; long precision; long modifier; long letter;
  long position; long widthPosition; long precisionPosition;
};

static void drain(Sink *sink) {
  if (writeAll(sink->file, sink->buffer, sink->used) < sink->used) sink->failed = 1;
  sink->used = 0;
}

static void put(Sink *sink, int c) {
  sink->total++;
  if (sink->used == sink->capacity) {
    if (!sink->file) return;
    drain(sink);
  }
  sink->buffer[sink->used++] = c;
}

static void putBytes(Sink *sink, char *bytes, long count) { for (; count > 0; count--) put(sink, *bytes++); }
static void putRepeated(Sink *sink, int c, long count) { for (; count > 0; count--) put(sink, c); }

// Writes what comes before a body of the given length, and gives the number of spaces that belong after it.
static long openField(Sink *sink, Conversion *conversion, char *prefix, long length) {
  long padding = conversion->width - strlen(prefix) - length;
  long flags = conversion->flags;
  if (!(flags & (LEFT | ZEROS))) putRepeated(sink, ' ', padding);
  putBytes(sink, prefix, strlen(prefix));
  if (flags & LEFT) return padding;
  if (flags & ZEROS) putRepeated(sink, '0', padding);
  return 0;
}

// Each character is the first byte of a unit, which is how wide ASCII is printed too.
static void printText(Sink *sink, Conversion *conversion, char *prefix, char *text, long length, long unit) {
  conversion->flags &= ~ZEROS;
  long padding = openField(sink, conversion, prefix, length);
  for (; length > 0; length--, text += unit) put(sink, *text);
  putRepeated(sink, ' ', padding);
}

static void printString(Sink *sink, Conversion *conversion, char *text) {
  size_t limit = conversion->precision;
  long unit = text && conversion->modifier == 'l' ? 4 : 1;
  if (!text) text = limit < 6 ? "" : "(null)";
  long length = 0;
  while (length < limit && text[length * unit]) length++;
  printText(sink, conversion, "", text, length, unit);
}

static char *signOf(long negative, long flags) { return negative ? "-" : flags & PLUS ? "+" : flags & SPACED ? " " : ""; }
static int digitCharacter(long digit, long letter) { return digit + (digit < 10 ? '0' : (letter & 32) + 'A' - 10); }

static char *radixPrefix(char *prefix, char *sign, int letter) {
  char *end = stpcpy(prefix, sign);
  end[0] = '0';
  end[1] = letter;
  end[2] = 0;
  return prefix;
}

static void printInteger(Sink *sink, Conversion *conversion, char *argument, long size) {
  long letter = conversion->letter;
  long isSigned = letter == 'd' || letter == 'i';
  long negative = isSigned && argument[size - 1] < 0;
  unsigned halves[2];
  memcpy(memset(halves, -negative, 8), argument, size);
  if (negative) negateWide(halves);
  Big value;
  setBig(&value, halves[0], halves[1]);
  if (letter == 'p' && !value.count) return printText(sink, conversion, "", "(nil)", 5, 1);

  long base = isSigned || letter == 'u' ? 10 : letter == 'o' ? 8 : (letter | 32) == 'b' ? 2 : 16;
  char digits[64];
  long count = 0;
  for (; value.count; count++) digits[63 - count] = digitCharacter(divideBig(&value, base), letter);
  long zeros = 1 - count;
  if (conversion->precision >= 0) {
    zeros = conversion->precision - count;
    conversion->flags &= ~ZEROS;
  }
  if (zeros < 0) zeros = 0;

  char room[4];
  char *prefix = isSigned || letter == 'p' ? signOf(negative, conversion->flags) : "";
  if (letter == 'p') prefix = radixPrefix(room, prefix, 'x');
  else if (conversion->flags & ALTERNATE && base != 10) {
    if (base != 8) prefix = count ? radixPrefix(room, "", letter) : "";
    else if (!zeros) zeros = 1;
  }
  long padding = openField(sink, conversion, prefix, zeros + count);
  putRepeated(sink, '0', zeros);
  putBytes(sink, digits + 64 - count, count);
  putRepeated(sink, ' ', padding);
}

static long readMeasure(char **format, long *position) {
  if (**format != '*') return readCount(format);
  ++*format;
  *position = readPosition(format);
  return FROM_ARGUMENT;
}

// Starts after the percent sign, and gives the end.
static char *readConversion(char *format, Conversion *conversion) {
  char *flags = "-+ #0'I";
  memset(conversion, 0, sizeof(Conversion));
  conversion->position = readPosition(&format);
  for (; *format && strchr(flags, *format); format++) conversion->flags |= 1 << strchr(flags, *format) - flags;
  conversion->width = readMeasure(&format, &conversion->widthPosition);
  conversion->precision = NOT_GIVEN;
  if (*format == '.') {
    format++;
    conversion->precision = readMeasure(&format, &conversion->precisionPosition);
  }
  conversion->modifier = readModifier(&format);
  conversion->letter = *format;
  return *format ? format + 1 : format;
}

static long argumentSize(Conversion *conversion) {
  if (isFloatLetter(conversion->letter)) return conversion->modifier == 'L' ? EXTENDED_SIZE : 8;
  return strchr("spn", conversion->letter) ? WORD : integerSize(conversion->modifier);
}

// A numbered argument is found by passing over those before it, whose types the format tells.
static void *takeArgument(Arguments *arguments, char *format, long position, long size, long isFloat) {
  if (!position) return nextArgument(arguments, size, isFloat);
  Arguments copy;
  Conversion other;
  memcpy(&copy, arguments, sizeof(Arguments));
  for (long earlier = 1; earlier < position; earlier++) {
    char *rest = format;
    other.position = 0;
    while (other.position != earlier && (rest = strchr(rest, '%'))) rest = readConversion(rest + 1, &other);
    nextArgument(&copy, rest ? argumentSize(&other) : 4, rest && isFloatLetter(other.letter));
  }
  return nextArgument(&copy, size, isFloat);
}

// Gives 0 for a letter that is no conversion.
static long printConversion(Sink *sink, Conversion *conversion, Arguments *arguments, char *format) {
  long letter = conversion->letter;
  if (conversion->width == FROM_ARGUMENT) {
    int width = *(int *)takeArgument(arguments, format, conversion->widthPosition, 4, 0);
    if (width < 0) conversion->flags |= LEFT;
    conversion->width = abs(width);
  }
  if (conversion->precision == FROM_ARGUMENT) {
    int precision = *(int *)takeArgument(arguments, format, conversion->precisionPosition, 4, 0);
    conversion->precision = precision < 0 ? NOT_GIVEN : precision;
  }
  if (letter == '%') put(sink, '%');
  else if (letter == 'm') printString(sink, conversion, strerror(*__errno_location()));
  else {
    long isFloat = isFloatLetter(letter);
    if (!isFloat && !strchr("diuoxXbBpcsn", letter)) return 0;
    long size = argumentSize(conversion);
    char **argument = takeArgument(arguments, format, conversion->position, size, isFloat);
    if (isFloat) printFloat(sink, conversion, argument, size);
    else if (letter == 's') printString(sink, conversion, *argument);
    else if (letter == 'c') printText(sink, conversion, "", argument, 1, 1);
    else if (letter == 'n') storeCount(*argument, sink->total, conversion->modifier);
    else printInteger(sink, conversion, argument, size);
  }
  return 1;
}

static int printInto(char *buffer, size_t capacity, File *file, char *format, void *list) {
  Sink sink;
  Arguments arguments;
  Conversion conversion;
  sink.buffer = buffer;
  sink.capacity = capacity;
  sink.file = file;
  sink.used = sink.total = sink.failed = 0;
  startArguments(&arguments, list);
  for (char *next = format; *next;) {
    char *start = next++;
    if (*start != '%') put(&sink, *start);
    else {
      next = readConversion(next, &conversion);
      if (!conversion.letter) sink.failed = 1;
      else if (!printConversion(&sink, &conversion, &arguments, format)) putBytes(&sink, start, next - start);
    }
  }
  if (file) drain(&sink);
  else if (buffer) buffer[sink.used] = 0;
  return sink.failed ? -1 : sink.total;
}

int vfprintf(File *file, char *format, void *list) {
  char buffer[PRINT_BUFFER];
  return printInto(buffer, PRINT_BUFFER, file, format, list);
}

int vsnprintf(char *text, size_t size, char *format, void *list) {
  return printInto(size ? text : 0, size ? size - 1 : 0, 0, format, list);
}

int vdprintf(int descriptor, char *format, void *list) {
  File file;
  memset(&file, 0, sizeof(File));
  file.descriptor = descriptor;
  return vfprintf(&file, format, list);
}

int vasprintf(char **text, char *format, void *list) {
  int length = vsnprintf(0, 0, format, list);
  *text = length < 0 ? 0 : malloc(length + 1);
  return *text ? vsprintf(*text, format, list) : -1;
}

int vprintf(char *format, void *list) { return vfprintf(stdout, format, list); }
int vsprintf(char *text, char *format, void *list) { return vsnprintf(text, -1, format, list); }
int printf(char *format, ...) { return vfprintf(stdout, format, ARGUMENTS); }
int fprintf(File *file, char *format, ...) { return vfprintf(file, format, ARGUMENTS); }
int dprintf(int descriptor, char *format, ...) { return vdprintf(descriptor, format, ARGUMENTS); }
int sprintf(char *text, char *format, ...) { return vsprintf(text, format, ARGUMENTS); }
int snprintf(char *text, size_t size, char *format, ...) { return vsnprintf(text, size, format, ARGUMENTS); }
int asprintf(char **text, char *format, ...) { return vasprintf(text, format, ARGUMENTS); }
`;
