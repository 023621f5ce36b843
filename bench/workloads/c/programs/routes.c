/* Structures and branches: shortest routes over a random map with a heap, and edit distances between them. */
#include "common.h"

enum { TOWNS = 6000, ROADS = 5, STOPS = 300 };
typedef struct { int to; uint32_t length; } Road;
typedef struct { uint32_t distance; int town; } Visit;

static Road roads[TOWNS][ROADS];
static Visit heap[TOWNS * ROADS + 2];
static uint32_t distances[TOWNS];
static int waiting;

static void push(Visit visit) {
  int at = ++waiting;
  for (; at > 1 && heap[at / 2].distance > visit.distance; at /= 2) heap[at] = heap[at / 2];
  heap[at] = visit;
}

static Visit pop(void) {
  Visit first = heap[1], last = heap[waiting--];
  int at = 1;
  for (int child; (child = 2 * at) <= waiting; at = child) {
    if (child < waiting && heap[child + 1].distance < heap[child].distance) child++;
    if (last.distance <= heap[child].distance) break;
    heap[at] = heap[child];
  }
  heap[at] = last;
  return first;
}

static void search(int start) {
  memset(distances, -1, sizeof distances);
  for (push((Visit){distances[start] = 0, start}); waiting > 0;) {
    Visit here = pop();
    if (here.distance > distances[here.town]) continue;
    for (const Road *road = roads[here.town]; road < roads[here.town] + ROADS; road++)
      if (here.distance + road->length < distances[road->to])
        push((Visit){distances[road->to] = here.distance + road->length, road->to});
  }
}

static int least(int a, int b) { return a < b ? a : b; }

static int edits(const uint32_t *a, const uint32_t *b) {
  static short table[STOPS + 1][STOPS + 1];
  for (int i = 0; i <= STOPS; i++) table[i][0] = table[0][i] = i;
  for (int i = 0; i < STOPS; i++)
    for (int j = 0; j < STOPS; j++)
      table[i + 1][j + 1] = least(table[i][j] + ((a[i] ^ b[j]) % 4 != 0), 1 + least(table[i][j + 1], table[i + 1][j]));
  return table[STOPS][STOPS];
}

static uint64_t run(int scale) {
  uint64_t sum = 0;
  for (int town = 0; town < TOWNS; town++)
    for (int i = 0; i < ROADS; i++) roads[town][i].to = random32() % TOWNS, roads[town][i].length = random32() % 999;
  for (scale *= 3; scale--;) {
    search(random32() % TOWNS);
    sum = sum * 31 + distances[17] + edits(distances, distances + STOPS);
  }
  return sum;
}
