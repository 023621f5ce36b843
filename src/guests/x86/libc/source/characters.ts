/** `<ctype.h>`. Compiled C reads the tables, and a test gives its bit of the table, as in glibc. */
export const CHARACTERS = String.raw`
enum { UPPER = 0x100, LOWER = 0x200, ALPHA = 0x400, DIGIT = 0x800, HEX_DIGIT = 0x1000, SPACE = 0x2000 };
enum { PRINTABLE = 0x4000, GRAPHIC = 0x8000, BLANK = 1, CONTROL = 2, PUNCTUATION = 4, ALPHANUMERIC = 8 };

int isupper(int c) { return c >= 'A' && c <= 'Z' ? UPPER : 0; }
int islower(int c) { return c >= 'a' && c <= 'z' ? LOWER : 0; }
int isalpha(int c) { return islower(c | 32) ? ALPHA : 0; }
int isdigit(int c) { return c >= '0' && c <= '9' ? DIGIT : 0; }
int isxdigit(int c) { return digitValue(c) < 16 ? HEX_DIGIT : 0; }
int isspace(int c) { return c == ' ' || c >= '\t' && c <= '\r' ? SPACE : 0; }
int isprint(int c) { return c >= ' ' && c <= '~' ? PRINTABLE : 0; }
int isgraph(int c) { return c > ' ' && c <= '~' ? GRAPHIC : 0; }
int isblank(int c) { return c == ' ' || c == '\t' ? BLANK : 0; }
int iscntrl(int c) { return isascii(c) && !isprint(c) ? CONTROL : 0; }
int ispunct(int c) { return isgraph(c) && !isalnum(c) ? PUNCTUATION : 0; }
int isalnum(int c) { return isalpha(c) || isdigit(c) ? ALPHANUMERIC : 0; }
int isascii(int c) { return c >= 0 && c < 128; }
int toascii(int c) { return c & 127; }
int tolower(int c) { return isupper(c) ? c + 32 : c; }
int toupper(int c) { return islower(c) ? c - 32 : c; }

// In any base up to 36; 36 for what is no digit.
static int digitValue(int c) { return isdigit(c) ? c - '0' : isalpha(c) ? (c | 32) - 'a' + 10 : 36; }

// Each table is indexed from -128 to 255, and is filled when it is first asked for.
static short classes[384];
static short *classTable;
static int lowerCases[384];
static int *lowerTable;
static int upperCases[384];
static int *upperTable;

short **__ctype_b_loc() {
  if (classTable) return &classTable;
  for (int c = 0; c < 128; c++) {
    classes[128 + c] = isupper(c) | islower(c) | isalpha(c) | isdigit(c) | isxdigit(c) | isspace(c) | isprint(c) |
      isgraph(c) | isblank(c) | iscntrl(c) | ispunct(c) | isalnum(c);
  }
  classTable = classes + 128;
  return &classTable;
}

static int *fillCases(int *table, Callback convert) {
  for (int c = -128; c < 256; c++) table[128 + c] = convert(c < -1 ? c + 256 : c);
  return table + 128;
}

int **__ctype_tolower_loc() {
  if (!lowerTable) lowerTable = fillCases(lowerCases, tolower);
  return &lowerTable;
}

int **__ctype_toupper_loc() {
  if (!upperTable) upperTable = fillCases(upperCases, toupper);
  return &upperTable;
}
`;
