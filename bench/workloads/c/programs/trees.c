/* The heap: a balanced tree whose nodes come from malloc, and go back to it. */
#include "common.h"

typedef struct Node { struct Node *child[2]; uint32_t key; int height; char *label; } Node;

static int height(const Node *node) { return node ? node->height : 0; }

static Node *measured(Node *node) {
  int left = height(node->child[0]), right = height(node->child[1]);
  node->height = 1 + (left > right ? left : right);
  return node;
}

static Node *lift(Node *node, int side) {
  Node *top = node->child[side];
  node->child[side] = top->child[!side];
  top->child[!side] = measured(node);
  return measured(top);
}

static Node *balanced(Node *node) {
  int lean = height(node->child[1]) - height(node->child[0]), side = lean > 0;
  if (abs(lean) < 2) return measured(node);
  Node *tall = node->child[side];
  if (height(tall->child[!side]) > height(tall->child[side])) node->child[side] = lift(tall, !side);
  return lift(node, side);
}

static Node *insert(Node *node, uint32_t key) {
  if (!node) {
    node = calloc(1, sizeof *node);
    node->key = key;
    node->label = memset(malloc(8 + key % 90), key, 8 + key % 90);
  } else if (key != node->key) {
    int side = key > node->key;
    node->child[side] = insert(node->child[side], key);
  }
  return balanced(node);
}

static uint64_t destroy(Node *node, uint64_t sum) {
  if (!node) return sum;
  sum = destroy(node->child[0], sum) * 31 + node->key + (uint8_t)node->label[7];
  sum = destroy(node->child[1], sum);
  free(node->label);
  free(node);
  return sum;
}

static uint64_t run(int scale) {
  uint64_t sum = 0;
  while (scale--) {
    Node *root = NULL;
    for (int i = 0; i < 12000; i++) root = insert(root, random32() % 20000);
    sum = destroy(root, sum);
  }
  return sum;
}
