/** `%f`, `%e`, `%g` and `%a`. Every digit of the number is worked out, with integers alone, and then rounded. */
export const PRINT_FLOAT = String.raw`
// Those of the smallest long doubles, with room to fill a group of nine.
enum { MAX_DIGITS = 11530 };

// The value is 0.DIGITS times the base to the power of point. There are no zeros at the end.
struct Digits { byte *digits; long count; long point; };

static void trimDigits(Digits *number) {
  while (number->count > 0 && !number->digits[number->count - 1]) number->count--;
}

static void roundDigits(Digits *number, long kept, long base) {
  if (kept >= number->count) return;
  byte *digits = number->digits;
  long isOdd = kept > 0 && digits[kept - 1] & 1;
  long up = kept >= 0 && 2 * digits[kept] + (isOdd || kept + 1 < number->count) > base;
  if (up) {
    while (kept > 0 && digits[kept - 1] == base - 1) kept--;
    if (kept) digits[kept - 1]++;
    else {
      digits[kept++] = 1;
      number->point++;
    }
  }
  number->count = kept < 0 ? 0 : kept;
  trimDigits(number);
}

// Of the mantissa times 2 to the power of exponent. The digits are written backwards from the end.
static void findDecimalDigits(Digits *number, Big *mantissa, long exponent, byte *end) {
  byte *first = end;
  if (!mantissa->count) exponent = 0;
  scaleBig(mantissa, exponent < 0 ? 5 : 2, abs(exponent));
  while (mantissa->count) {
    long group = divideBig(mantissa, 1000000000);
    for (long i = 0; i < 9 && (group || mantissa->count); i++, group /= 10) *--first = group % 10;
  }
  number->digits = first;
  number->count = end - first;
  number->point = !number->count ? 1 : exponent < 0 ? number->count + exponent : number->count;
  trimDigits(number);
}

// Writes the digits with the point after the given number of them, and the suffix.
static void printDigits(Sink *sink, Conversion *conversion, char *prefix, Digits *number, long whole, char *suffix) {
  long places = conversion->precision;
  long hasPoint = places > 0 || conversion->flags & ALTERNATE;
  long first = whole > 0 ? 0 : whole - 1;
  long padding = openField(sink, conversion, prefix, whole - first + hasPoint + places + strlen(suffix));
  for (long i = first; i < whole + places; i++) {
    put(sink, digitCharacter(i >= 0 && i < number->count ? number->digits[i] : 0, conversion->letter));
    if (i == whole - 1 && hasPoint) put(sink, '.');
  }
  putBytes(sink, suffix, strlen(suffix));
  putRepeated(sink, ' ', padding);
}

static char *exponentText(char *text, int letter, long exponent, long digits) {
  text[0] = letter;
  text[1] = exponent < 0 ? '-' : '+';
  *writeDecimal(text + 2, abs(exponent), digits) = 0;
  return text;
}

static void printHexadecimal(Sink *sink, Conversion *conversion, char *sign, Big *mantissa, long exponent, long count) {
  Digits number;
  byte digits[16];
  char prefix[4];
  char suffix[8];
  exponent = mantissa->count ? exponent + 4 * (count - 1) : 0;
  number.digits = digits;
  number.count = count;
  number.point = 0;
  while (count--) digits[count] = divideBig(mantissa, 16);
  trimDigits(&number);
  if (conversion->precision < 0) conversion->precision = number.count ? number.count - 1 : 0;
  roundDigits(&number, conversion->precision + 1, 16);
  long lowerCase = conversion->letter & 32;
  exponentText(suffix, 'P' + lowerCase, exponent + 4 * number.point, 1);
  printDigits(sink, conversion, radixPrefix(prefix, sign, 'X' + lowerCase), &number, 1, suffix);
}

static void printDecimal(Sink *sink, Conversion *conversion, char *sign, Big *mantissa, long exponent) {
  Digits number;
  byte digits[MAX_DIGITS];
  char suffix[8];
  findDecimalDigits(&number, mantissa, exponent, digits + MAX_DIGITS);
  long style = conversion->letter | 32;
  long places = conversion->precision < 0 ? 6 : conversion->precision;
  if (style == 'g') {
    long significant = places ? places : 1;
    roundDigits(&number, significant, 10);
    style = number.point > -4 && number.point <= significant ? 'f' : 'e';
    places = (conversion->flags & ALTERNATE ? significant : number.count) - (style == 'f' ? number.point : 1);
    if (places < 0) places = 0;
  } else roundDigits(&number, places + (style == 'f' ? number.point : 1), 10);
  conversion->precision = places;
  if (style == 'f') return printDigits(sink, conversion, sign, &number, number.point, "");
  exponentText(suffix, 'E' + (conversion->letter & 32), number.point - 1, 2);
  printDigits(sink, conversion, sign, &number, 1, suffix);
}

static void printFloat(Sink *sink, Conversion *conversion, unsigned *bits, long size) {
  long isDouble = size == 8;
  long top = isDouble ? bits[1] >> 20 : bits[2] & 0xffff;
  long highest = isDouble ? 0x7ff : 0x7fff;
  long biased = top & highest;
  unsigned high = isDouble ? bits[1] & 0xfffff : bits[1];
  char *sign = signOf(top > highest, conversion->flags);
  if (biased == highest) {
    char *name = bits[0] || high & 0x7fffffff ? "NANnan" : "INFinf";
    return printText(sink, conversion, sign, conversion->letter & 32 ? name + 3 : name, 3, 1);
  }
  Big mantissa;
  setBig(&mantissa, bits[0], isDouble && biased ? high | 0x100000 : high);
  long exponent = (biased ? biased : 1) - highest / 2 - (isDouble ? 52 : 63);
  if ((conversion->letter | 32) == 'a') printHexadecimal(sink, conversion, sign, &mantissa, exponent, isDouble ? 14 : 16);
  else printDecimal(sink, conversion, sign, &mantissa, exponent);
}
`;
