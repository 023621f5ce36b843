/** Numbers from text: `strtol`, `strtod` and their kin. Floats are rounded exactly. */
export const NUMBERS = String.raw`
// A double that lies halfway between two others has at most 768 significant digits.
enum { MAX_SIGNIFICANT = 800, MAX_DECIMAL_EXPONENT = 4960 };

static char *skipSign(char *text, long *negative) {
  while (isspace(*text)) text++;
  *negative = *text == '-';
  return *negative || *text == '+' ? text + 1 : text;
}

static long hasHexPrefix(char *text) { return text[0] == '0' && (text[1] | 32) == 'x'; }

// Stores 64 bits. A number that does not fit in the given size becomes the nearest that does.
static void parseInteger(char *text, char **end, int base, long size, long isSigned, unsigned *halves) {
  long negative;
  halves[0] = halves[1] = 0;
  if (base < 0 || base == 1 || base > 36) return fail(EINVAL);
  char *next = skipSign(text, &negative);
  if ((!base || base == 16) && hasHexPrefix(next) && isxdigit(next[2])) {
    next += 2;
    base = 16;
  }
  if (!base) base = *next == '0' ? 8 : 10;
  Big value;
  setBig(&value, 0, 0);
  for (int digit; (digit = digitValue(*next)) < base; text = ++next) if (value.count < 3) multiplyBig(&value, base, digit);
  if (end) *end = text;
  memcpy(halves, value.limbs, 8);
  long isNegated = negative && value.count;
  if (negative) negateWide(halves);
  if (bitLength(&value) <= 8 * size && (!isSigned || ((char *)halves)[size - 1] < 0 == isNegated)) return;
  fail(ERANGE);
  memset(halves, isSigned && negative ? 0 : -1, size);
  if (isSigned) ((byte *)halves)[size - 1] ^= 0x80;
}

// The result is in edx and eax with 32 bits.
static long parseAndReturn(char *text, char **end, int base, long size, long isSigned) {
  long words[2];
  parseInteger(text, end, base, size, isSigned, words);
  return returnPair(words[0], words[1]);
}

long strtol(char *text, char **end, int base) { return parseAndReturn(text, end, base, WORD, 1); }
long strtoul(char *text, char **end, int base) { return parseAndReturn(text, end, base, WORD, 0); }
long strtoll(char *text, char **end, int base) { return parseAndReturn(text, end, base, 8, 1); }
long strtoull(char *text, char **end, int base) { return parseAndReturn(text, end, base, 8, 0); }
int atoi(char *text) { return (int)strtol(text, 0, 10); }
long atol(char *text) { return strtol(text, 0, 10); }
long atoll(char *text) { return strtoll(text, 0, 10); }

// The float of the given size that is nearest to the value times 2 to the power of exponent.
// The value is a little more than it says if it is inexact, and then has more bits than the float.
static extended nearestFloat(Big *value, long exponent, long inexact, long size) {
  long precision = size == 4 ? 24 : size == 8 ? 53 : 64;
  long leastExponent = size == 4 ? -149 : size == 8 ? -1074 : -16445;
  long dropped = bitLength(value) - precision;
  long isTiny = exponent + dropped < leastExponent;
  if (isTiny) dropped = leastExponent - exponent;
  if (dropped > bitLength(value)) {
    fail(ERANGE);
    return 0;
  }
  inexact |= scaleBig(value, 2, 1 - dropped);
  long half = divideBig(value, 2);
  if (isTiny && (half || inexact)) fail(ERANGE);
  long up = half && (inexact || value->limbs[0] & 1);
  extended result = 0;
  for (long i = 3; i >= 0; i--) result = result * 65536 + (value->limbs[i / 2] >> i % 2 * 16 & 0xffff);
  result = scalbnl(result + up, exponent + dropped);
  result = size == 4 ? (float)result : size == 8 ? (double)result : result;
  if (isInfinite(result)) fail(ERANGE);
  return result;
}

static long readExponent(char **text, int letter) {
  char *next = *text + 1;
  if ((**text | 32) != letter) return 0;
  long sign = *next == '-' ? -1 : 1;
  if (*next == '-' || *next == '+') next++;
  if (!isdigit(*next)) return 0;
  *text = next;
  return sign * readCount(text);
}

static extended parseFinite(char **text, long base, long size) {
  Big value;
  long significant = 0;
  long scale = 0;
  long inexact = 0;
  long afterPoint = 0;
  setBig(&value, 0, 0);
  for (;; ++*text) {
    int digit = digitValue(**text);
    if (**text == '.' && !afterPoint) afterPoint = 1;
    else if (digit >= base) break;
    else if (significant < MAX_SIGNIFICANT) {
      multiplyBig(&value, base, digit);
      if (value.count) significant++;
      scale -= afterPoint;
    } else {
      inexact |= digit;
      scale += !afterPoint;
    }
  }
  long exponent = readExponent(text, base == 16 ? 'p' : 'e');
  if (!value.count) return 0;
  if (base == 16) return nearestFloat(&value, exponent + 4 * scale, inexact, size);
  exponent += scale;
  if (abs(exponent + significant) > MAX_DECIMAL_EXPONENT) return nearestFloat(&value, exponent < 0 ? -99999 : 99999, 0, size);
  // A division must leave more bits than any float has.
  long shift = exponent < 0 ? 70 - exponent * 10 / 3 : 0;
  scaleBig(&value, 2, shift);
  inexact |= scaleBig(&value, 10, exponent);
  return nearestFloat(&value, -shift, inexact, size);
}

static long startsWithDigits(char *text, long base) { return digitValue(text[*text == '.']) < base; }

static extended parseFloat(char *text, char **end, long size) {
  long negative;
  char *next = skipSign(text, &negative);
  extended result = 0;
  if (!strncasecmp(next, "inf", 3)) {
    next += strncasecmp(next, "infinity", 8) ? 3 : 8;
    result = 1 / result;
  } else if (!strncasecmp(next, "nan", 3)) {
    next += 3;
    char *close = next + 1;
    while (*next == '(' && (isalnum(*close) || *close == '_')) close++;
    if (*next == '(' && *close == ')') next = close + 1;
    result = nanl("");
  } else if (hasHexPrefix(next) && startsWithDigits(next + 2, 16)) {
    next += 2;
    result = parseFinite(&next, 16, size);
  } else if (startsWithDigits(next, 10)) result = parseFinite(&next, 10, size);
  else next = text;
  if (end) *end = next;
  return negative && next != text ? -result : result;
}

float strtof(char *text, char **end) { return parseFloat(text, end, 4); }
double strtod(char *text, char **end) { return parseFloat(text, end, 8); }
extended strtold(char *text, char **end) { return parseFloat(text, end, EXTENDED_SIZE); }
double atof(char *text) { return parseFloat(text, 0, 8); }
`;
