/** Each is computed in 80 bits, by the function with `l` after its name, and rounded once. */
const UNARY = `acos acosh asin asinh atan atanh cbrt ceil cos cosh exp exp10 exp2 expm1 fabs floor log log10 log1p log2
  logb rint round sin sinh tan tanh trunc`;
const BINARY = 'atan2 copysign fdim fmax fmin fmod hypot pow remainder';

function narrowForms(type: string, suffix: string): string[] {
  const unary = (name: string): string =>
    `${type} ${name}${suffix}(${type} x) { return noteError((${type})${name}l(x), x, 0); }`;
  const binary = (name: string): string =>
    `${type} ${name}${suffix}(${type} x, ${type} y) { return noteError((${type})${name}l(x, y), x, y); }`;
  // Rounding a root twice is not always the same as rounding it once.
  const sse = type === 'float' ? 'ss' : 'sd';
  return [
    ...UNARY.split(/\s+/).map(unary),
    ...BINARY.split(' ').map(binary),
    String.raw`
${type} sqrt${suffix}(${type} x) {
  if (x < 0) fail(EDOM);
  asm("sqrt${sse} [x],%xmm0; mov${sse} %xmm0,[x]");
  return x;
}

${type} modf${suffix}(${type} x, ${type} *whole) {
  extended wide;
  x = modfl(x, &wide);
  *whole = wide;
  return x;
}

void sincos${suffix}(${type} x, ${type} *sine, ${type} *cosine) {
  *sine = sinl(x);
  *cosine = cosl(x);
}

${type} frexp${suffix}(${type} x, int *exponent) { return frexpl(x, exponent); }
${type} scalbn${suffix}(${type} x, int exponent) { return noteError((${type})scalbnl(x, exponent), x, 0); }
${type} nan${suffix}(char *payload) { return nanl(payload); }
long lrint${suffix}(${type} x) { return lrintl(x); }
long lround${suffix}(${type} x) { return lroundl(x); }`,
  ];
}

const EXTENDED_FORMS = String.raw`
enum { ROUND_DOWN = 0x400, ROUND_UP = 0x800, ROUND_TO_ZERO = 0xc00 };

static long isNaN(extended x) { return x != x; }
static long isInfinite(extended x) { return x != 0 && x + x == x; }
static long isFinite(extended x) { return x - x == 0; }
static long hasSignBit(extended x) { return ((char *)&x)[9] < 0; }

static extended noteError(extended result, extended x, extended y) {
  if (isFinite(result)) return result;
  if (isNaN(result) ? !isNaN(x) && !isNaN(y) : isFinite(x) && isFinite(y)) fail(isNaN(result) ? EDOM : ERANGE);
  return result;
}

extended nanl(char *payload) { return fabsl(0.0 / 0.0); }
extended fabsl(extended x) { asm("fldt [x]; fabs"); }
extended sqrtl(extended x) { asm("fldt [x]; fsqrt"); }
extended rintl(extended x) { asm("fldt [x]; frndint"); }
extended logbl(extended x) { asm("fldt [x]; fxtract; fstp %st(0)"); }
extended scalbnl(extended x, int exponent) { asm("fildl [exponent]; fldt [x]; fscale; fstp %st(1)"); }
extended copysignl(extended x, extended y) { return hasSignBit(x) == hasSignBit(y) ? x : -x; }
extended fmaxl(extended x, extended y) { return x > y || isNaN(y) ? x : y; }
extended fminl(extended x, extended y) { return x < y || isNaN(y) ? x : y; }
extended fdiml(extended x, extended y) { return x <= y ? 0 : x - y; }

static extended roundBy(extended x, int direction) {
  int saved;
  asm("fnstcw [saved]");
  int control = saved & ~ROUND_TO_ZERO | direction;
  asm("fldcw [control]; fldt [x]; frndint; fldcw [saved]");
}

extended floorl(extended x) { return roundBy(x, ROUND_DOWN); }
extended ceill(extended x) { return roundBy(x, ROUND_UP); }
extended truncl(extended x) { return roundBy(x, ROUND_TO_ZERO); }

extended roundl(extended x) {
  extended whole = truncl(x);
  return fabsl(x - whole) >= 0.5 ? whole + copysignl(1, x) : whole;
}

// These serve for long long too, whose high half is in edx with 32 bits.
long lroundl(extended x) { return lrintl(roundl(x)); }

long lrintl(extended x) {
  long words[2];
  long *place = words;
  asm("mov [place],%AX; fldt [x]; fistpll (%AX)");
  return returnPair(words[0], words[1]);
}

extended modfl(extended x, extended *whole) {
  *whole = truncl(x);
  return copysignl(isInfinite(x) ? 0 : x - *whole, x);
}

extended frexpl(extended x, int *exponent) {
  *exponent = x == 0 || !isFinite(x) ? 0 : logbl(x) + 1;
  return scalbnl(x, -*exponent);
}

extended fmodl(extended x, extended y) { asm("fldt [y]; fldt [x]; 1: fprem; fnstsw %ax; test $4,%ah; jnz 1b; fstp %st(1)"); }

extended remainderl(extended x, extended y) {
  asm("fldt [y]; fldt [x]; 1: fprem1; fnstsw %ax; test $4,%ah; jnz 1b; fstp %st(1)");
}

extended hypotl(extended x, extended y) {
  if (isInfinite(x) || isInfinite(y)) return 1 / 0.0;
  return sqrtl(x * x + y * y);
}

extended logl(extended x) { asm("fldln2; fldt [x]; fyl2x"); }
extended log2l(extended x) { asm("fld1; fldt [x]; fyl2x"); }
extended log10l(extended x) { asm("fldlg2; fldt [x]; fyl2x"); }

extended log1pl(extended x) {
  if (!(fabsl(x) < 0.25)) return logl(1 + x);
  asm("fldln2; fldt [x]; fyl2xp1");
}

static extended log2OfE() { asm("fldl2e"); }

// 2 to the power of x, less 1, for x from -1 to 1.
static extended exp2m1(extended x) { asm("fldt [x]; f2xm1"); }

// 2 to the power of a sum, whose parts are kept apart so that the smaller keeps its bits.
static extended exp2OfSum(extended large, extended small) {
  extended whole = rintl(large + small);
  if (isNaN(whole)) return whole;
  if (fabsl(whole) > 20000) return scalbnl(1, whole < 0 ? -20000 : 20000);
  return scalbnl(exp2m1(large - whole + small) + 1, whole);
}

extended exp2l(extended x) { return exp2OfSum(x, 0); }
extended exp10l(extended x) { return powl(10, x); }
extended expm1l(extended x) { return fabsl(x) < 0.5 ? exp2m1(x * log2OfE()) : expl(x) - 1; }

// The logarithm of 2 is in two parts, the first short enough to be multiplied exactly.
extended expl(extended x) {
  if (!(fabsl(x) < 20000)) return exp2l(x);
  extended whole = rintl(x * log2OfE());
  return exp2OfSum(whole, (x - whole * 0.69314718036912381649 - whole * 1.90821492927058770002e-10) * log2OfE());
}

static extended wholePower(extended x, long power) {
  extended result = 1;
  for (long left = labs(power); left; left >>= 1, x *= x) if (left & 1) result *= x;
  return power < 0 ? 1 / result : result;
}

extended powl(extended x, extended y) {
  if (x == 1 || y == 0 || x == -1 && isInfinite(y)) return 1;
  long isWhole = rintl(y) == y;
  if (isWhole && fabsl(y) <= 64) return wholePower(x, y);
  if (hasSignBit(x) && !isNaN(x)) {
    if (!isWhole && x != 0 && isFinite(x)) return sqrtl(x) + y;
    return isWhole && rintl(y / 2) != y / 2 ? -powl(-x, y) : powl(-x, y);
  }
  if (x == 0 || !isFinite(x) || !isFinite(y)) return exp2l(y * log2l(x));
  extended exponent = rintl(log2l(x));
  return exp2OfSum(y * exponent, y * log2l(scalbnl(x, -exponent)));
}

extended cbrtl(extended x) {
  if (x == 0 || !isFinite(x)) return x;
  extended root = copysignl(exp2l(log2l(fabsl(x)) / 3), x);
  return root - (root - x / (root * root)) / 3;
}

// The processor's own reduction knows only 66 bits of pi. This has half of pi in parts that are multiplied exactly.
static extended sineAfterTurns(extended x, long quarterTurns) {
  if (!(fabsl(x) < 2147483647.0)) x = remainderl(x, 8 * atanl(1));
  extended turns = rintl(x * 0.63661977236758134308);
  if (turns != 0) {
    x = x - turns * 1.57079632673412561417 - turns * 6.0771005063039659766e-11 - turns * 2.0222662487111664558e-21 -
      turns * 8.47842766036889956997e-32;
  }
  quarterTurns += (long)turns;
  if (quarterTurns & 1) asm("fldt [x]; fcos; fstpt [x]");
  else asm("fldt [x]; fsin; fstpt [x]");
  return quarterTurns & 2 && !isNaN(x) ? -x : x;
}

extended sinl(extended x) { return sineAfterTurns(x, 0); }
extended cosl(extended x) { return sineAfterTurns(x, 1); }
extended tanl(extended x) { return sinl(x) / cosl(x); }

void sincosl(extended x, extended *sine, extended *cosine) {
  *sine = sinl(x);
  *cosine = cosl(x);
}

extended atan2l(extended y, extended x) { asm("fldt [y]; fldt [x]; fpatan"); }
extended atanl(extended x) { return atan2l(x, 1); }
extended asinl(extended x) { return fabsl(x) > 1 ? nanl("") : atan2l(x, sqrtl((1 - x) * (1 + x))); }
extended acosl(extended x) { return fabsl(x) > 1 ? nanl("") : atan2l(sqrtl((1 - x) * (1 + x)), x); }

extended sinhl(extended x) { return (expm1l(x) - expm1l(-x)) / 2; }
extended coshl(extended x) { return (expl(x) + expl(-x)) / 2; }
extended tanhl(extended x) { return fabsl(x) > 30 ? copysignl(1, x) : sinhl(x) / coshl(x); }
extended acoshl(extended x) { return x < 1 ? sqrtl(-1) : log1pl(x - 1 + sqrtl(x - 1) * sqrtl(x + 1)); }
extended atanhl(extended x) { return (log1pl(x) - log1pl(-x)) / 2; }

extended asinhl(extended x) {
  return isFinite(x) ? copysignl(log1pl(fabsl(x) + x * x / (1 + sqrtl(1 + x * x))), x) : x;
}
`;

/** `<math.h>`, on the x87. */
export const MATH = [EXTENDED_FORMS, ...narrowForms('double', ''), ...narrowForms('float', 'f')].join('\n');
