/* Many small functions, called through pointers: expressions are written, parsed into trees, and evaluated. */
#include "common.h"

typedef struct Tree Tree;
typedef uint32_t Evaluate(const Tree *, const uint32_t *);
struct Tree { Evaluate *evaluate; Tree *left, *right; uint32_t value; };

#define OF(side) tree->side->evaluate(tree->side, variables)
#define KIND(name, result) static uint32_t name(const Tree *tree, const uint32_t *variables) { return result; }
KIND(constant, ((void)variables, tree->value))
KIND(variable, variables[tree->value])
KIND(sum_of, OF(left) + OF(right))
KIND(difference, OF(left) - OF(right))
KIND(product, OF(left) * OF(right))
KIND(exclusive, OF(left) ^ OF(right))
KIND(is_less, OF(left) < OF(right))
KIND(quotient, OF(left) / (OF(right) | 1))

static const char OPERATORS[] = "^<+-*/";
static Evaluate *const KINDS[] = {exclusive, is_less, sum_of, difference, product, quotient};
static Tree pool[4096], *unused;
static char text[16384], *cursor;

static Tree *make(Evaluate *kind, Tree *left, Tree *right, uint32_t value) {
  *unused = (Tree){kind, left, right, value};
  return unused++;
}

static void write_expression(int depth) {
  if (depth == 0 || random32() % 16 == 0) {
    uint32_t leaf = random32() % 13;
    *cursor++ = leaf < 9 ? '1' + leaf : 'a' + leaf - 9;
    return;
  }
  *cursor++ = '(';
  write_expression(depth - 1);
  *cursor++ = OPERATORS[random32() % 6];
  write_expression(depth - 1);
  *cursor++ = ')';
}

static Tree *parse(int level) {
  if (level == 3) {
    char first = *cursor++;
    if (first != '(') return first >= 'a' ? make(variable, 0, 0, first - 'a') : make(constant, 0, 0, first - '0');
    Tree *inner = parse(0);
    cursor++;
    return inner;
  }
  Tree *left = parse(level + 1);
  for (const char *found; *cursor && (found = strchr(OPERATORS, *cursor)) && (found - OPERATORS) / 2 == level;) {
    cursor++;
    left = make(KINDS[found - OPERATORS], left, parse(level + 1), 0);
  }
  return left;
}

static uint64_t run(int scale) {
  uint64_t sum = 0;
  for (scale *= 20; scale--;) {
    cursor = text, unused = pool;
    write_expression(7);
    *cursor = 0, cursor = text;
    const Tree *tree = parse(0);
    for (uint32_t i = 0; i < 100; i++) sum = sum * 3 + tree->evaluate(tree, (uint32_t[]){i, sum, scale, i * i});
  }
  return sum;
}
