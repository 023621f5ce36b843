/** What `printf` and `scanf` share: variable arguments, and the parts of a conversion. */
export const FORMATS = String.raw`
enum { SAVED_INTEGERS_END = 48, SAVED_FLOATS_END = 176, EXTENDED_SIZE = 12 / 16 };

// As x86-64's va_list points to it. With 32 bits, a va_list is the stack field alone.
struct Arguments { int integers; int floats; byte *stack; byte *saved; };

static void startArguments(Arguments *arguments, void *list) {
  if (WORD == 8) memcpy(arguments, list, sizeof(Arguments));
  else arguments->stack = list;
}

// Gives the address of the argument.
static void *nextArgument(Arguments *arguments, long size, long isFloat) {
  if (WORD == 8) {
    if (size == EXTENDED_SIZE) arguments->stack = (long)arguments->stack + 15 & -16;
    else if (isFloat) {
      if (arguments->floats < SAVED_FLOATS_END) return arguments->saved + (arguments->floats += 16) - 16;
    } else if (arguments->integers < SAVED_INTEGERS_END) return arguments->saved + (arguments->integers += 8) - 8;
  }
  byte *place = arguments->stack;
  arguments->stack += size + WORD - 1 & -WORD;
  return place;
}

static long readCount(char **format) {
  long count = 0;
  for (; **format >= '0' && **format <= '9'; ++*format) if (count < 200000000) count = 10 * count + **format - '0';
  return count;
}

// The n of "n$", or 0.
static long readPosition(char **format) {
  char *after = *format;
  long position = readCount(&after);
  if (*after != '$') return 0;
  *format = after + 1;
  return position;
}

// One letter for a length modifier: H for hh, L for ll and its kin, l for all of a word's size, and 0 for none.
static int readModifier(char **format) {
  int letter = **format;
  if (!letter || !strchr("hlLqjzZt", letter)) return 0;
  ++*format;
  if (**format == letter) {
    ++*format;
    return letter == 'h' ? 'H' : 'L';
  }
  return letter == 'h' ? 'h' : strchr("Lqj", letter) ? 'L' : 'l';
}

static long integerSize(int modifier) {
  return !modifier ? 4 : modifier == 'l' ? WORD : modifier == 'L' ? 8 : modifier == 'h' ? 2 : 1;
}

static long isFloatLetter(int letter) { return (letter | 32) == 'a' || (letter | 32) >= 'e' && (letter | 32) <= 'g'; }

static void storeCount(void *place, long count, int modifier) {
  long words[2];
  words[0] = count;
  words[1] = 0;
  memcpy(place, words, integerSize(modifier));
}

// Writes at least the given number of digits, and gives their end.
static char *writeDecimal(char *to, size_t number, long digits) {
  if (number > 9 || digits > 1) to = writeDecimal(to, number / 10, digits - 1);
  *to = '0' + number % 10;
  return to + 1;
}
`;
