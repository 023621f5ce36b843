/** The `scanf` family. */
export const SCAN = String.raw`
enum { MAX_NUMBER_LENGTH = 4095, MISMATCH = 0, MATCH = 1 };

// Reads a file, or without one a string. A field may take only so many more bytes, which are copied if it has a place.
struct Scanner { File *file; byte *text; long consumed; size_t allowed; char *copy; };

static int peek(Scanner *input) {
  if (!input->allowed) return EOF;
  return input->file ? peekByte(input->file) : *input->text ? *input->text : EOF;
}

static long advance(Scanner *input) {
  if (input->copy) *input->copy++ = peek(input);
  if (input->file) input->file->next++;
  else input->text++;
  input->consumed++;
  input->allowed--;
  return 1;
}

static long acceptLetter(Scanner *input, int letter) { return tolower(peek(input)) == letter && advance(input); }
static long acceptSign(Scanner *input) { return acceptLetter(input, '-') || acceptLetter(input, '+'); }
static void skipSpaces(Scanner *input) { while (isspace(peek(input))) advance(input); }

static long acceptDigits(Scanner *input, long base) {
  long count = 0;
  while (digitValue(peek(input)) < base) count += advance(input);
  return count;
}

static long acceptWord(Scanner *input, char *word) {
  while (*word && acceptLetter(input, *word)) word++;
  return !*word;
}

static long acceptInteger(Scanner *input, long base) {
  acceptSign(input);
  long zero = acceptLetter(input, '0');
  if (zero && (!base || base == 16) && acceptLetter(input, 'x')) base = 16;
  return zero + acceptDigits(input, base ? base : zero ? 8 : 10);
}

static long acceptFloat(Scanner *input) {
  acceptSign(input);
  if (acceptLetter(input, 'n')) return acceptWord(input, "an");
  if (acceptLetter(input, 'i')) return acceptWord(input, "nf") && (!acceptLetter(input, 'i') || acceptWord(input, "nity"));
  long zero = acceptLetter(input, '0');
  long base = zero && acceptLetter(input, 'x') ? 16 : 10;
  long digits = acceptDigits(input, base) + (zero && base == 10);
  if (acceptLetter(input, '.')) digits += acceptDigits(input, base);
  if (digits && acceptLetter(input, base == 16 ? 'p' : 'e')) {
    acceptSign(input);
    acceptDigits(input, 10);
  }
  return digits;
}

static long scanNumber(Scanner *input, int letter, int modifier, void *place) {
  char text[MAX_NUMBER_LENGTH + 1];
  long isSigned = letter == 'd' || letter == 'i';
  long base = letter == 'i' ? 0 : isSigned || letter == 'u' ? 10 : letter == 'o' ? 8 : 16;
  if (input->allowed > MAX_NUMBER_LENGTH) input->allowed = MAX_NUMBER_LENGTH;
  input->copy = text;
  if (!(isFloatLetter(letter) ? acceptFloat(input) : acceptInteger(input, base))) return MISMATCH;
  *input->copy = 0;
  if (!place) return MATCH;
  if (!isFloatLetter(letter)) {
    unsigned halves[2];
    parseInteger(text, 0, base, modifier == 'L' ? 8 : WORD, isSigned, halves);
    memcpy(place, halves, letter == 'p' ? WORD : integerSize(modifier));
  } else if (modifier == 'L') *(extended *)place = parseFloat(text, 0, EXTENDED_SIZE);
  else if (modifier == 'l') *(double *)place = parseFloat(text, 0, 8);
  else *(float *)place = parseFloat(text, 0, 4);
  return MATCH;
}

// Starts after the opening bracket, and gives the end, or null if there is none.
static char *readSet(byte *format, byte *members) {
  long isMember = *format != '^';
  if (!isMember) format++;
  memset(members, !isMember, 256);
  for (byte *first = format; format == first || *format != ']'; format++) {
    if (!*format) return 0;
    if (*format == '-' && format != first && format[1] != ']' && format[-1] <= format[1]) {
      memset(members + format[-1], isMember, format[1] - format[-1]);
    } else members[*format] = isMember;
  }
  return format + 1;
}

// For %c, %s and %[. With a place to grow, the text goes into allocated memory.
static long scanText(Scanner *input, int letter, byte *members, long unit, char *place, char **grown) {
  long length = 0;
  for (int c; (c = peek(input)) != EOF && (letter == '[' ? members[c] : letter == 'c' || !isspace(c)); length += unit) {
    if (grown && !(place = realloc(place, length + 2 * unit))) return MISMATCH;
    if (place) memcpy(place + length, &c, unit);
    advance(input);
  }
  if (!length) return MISMATCH;
  if (place && letter != 'c') memset(place + length, 0, unit);
  if (grown) *grown = place;
  return MATCH;
}

static void *nextPlace(Arguments *arguments, long position) {
  Arguments copy;
  if (position) arguments = memcpy(&copy, arguments, sizeof(Arguments));
  for (; position > 1; position--) nextArgument(arguments, WORD, 0);
  return *(void **)nextArgument(arguments, WORD, 0);
}

static long scanLiteral(Scanner *input, byte wanted) {
  int c = peek(input);
  return c == wanted ? advance(input) : c == EOF ? EOF : MISMATCH;
}

// Starts after the percent sign. Gives MATCH, MISMATCH or EOF.
static long scanConversion(Scanner *input, char **format, Arguments *arguments, long *assigned) {
  byte members[256];
  long position = readPosition(format);
  long isSkipped = **format == '*';
  *format += strspn(*format, "*'");
  long width = readCount(format);
  long allocates = **format == 'm';
  *format += allocates;
  int modifier = readModifier(format);
  int letter = **format;
  if (!letter || !isFloatLetter(letter) && !strchr("diuoxXpcs[n%", letter)) return MISMATCH;
  *format = letter == '[' ? readSet(*format + 1, members) : *format + 1;
  if (!*format) return MISMATCH;
  if (!strchr("c[n", letter)) skipSpaces(input);
  if (letter == '%') return scanLiteral(input, '%');

  void *place = isSkipped ? 0 : nextPlace(arguments, position);
  if (letter == 'n') {
    if (place) storeCount(place, input->consumed, modifier);
    return MATCH;
  }
  if (peek(input) == EOF) return EOF;
  input->allowed = width ? width : letter == 'c' ? 1 : -1;
  // A null pointer must fault, not be taken for a skipped field.
  if (!isSkipped && !place) *(byte *)place = 0;
  long outcome = !strchr("cs[", letter) ? scanNumber(input, letter, modifier, place)
    : scanText(input, letter, members, modifier == 'l' ? 4 : 1, allocates ? 0 : place, allocates ? place : 0);
  if (place) *assigned += outcome;
  return outcome;
}

static int scan(File *file, char *text, char *format, void *list) {
  Scanner input;
  Arguments arguments;
  long assigned = 0;
  long outcome = MATCH;
  input.file = file;
  input.text = text;
  input.consumed = 0;
  startArguments(&arguments, list);
  while (outcome == MATCH && *format) {
    input.allowed = -1;
    input.copy = 0;
    int c = *format++;
    if (isspace(c)) skipSpaces(&input);
    else outcome = c == '%' ? scanConversion(&input, &format, &arguments, &assigned) : scanLiteral(&input, c);
  }
  return outcome == EOF && !assigned ? EOF : assigned;
}

int vfscanf(File *file, char *format, void *list) { return scan(file, 0, format, list); }
int vscanf(char *format, void *list) { return scan(stdin, 0, format, list); }
int vsscanf(char *text, char *format, void *list) { return scan(0, text, format, list); }
int fscanf(File *file, char *format, ...) { return scan(file, 0, format, ARGUMENTS); }
int scanf(char *format, ...) { return scan(stdin, 0, format, ARGUMENTS); }
int sscanf(char *text, char *format, ...) { return scan(0, text, format, ARGUMENTS); }
`;
