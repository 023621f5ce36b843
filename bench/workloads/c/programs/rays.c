/* Floating point in small functions: a ray tracer, with the C library's pow, sin and sqrt. */
#include "common.h"
#include <math.h>

typedef struct { double x, y, z; } Vector;
typedef struct { Vector centre; double radius, shine; } Sphere;

enum { SPHERES = 12, SIDE = 96 };
static Sphere spheres[SPHERES];

static Vector along(Vector a, Vector b, double t) { return (Vector){a.x + b.x * t, a.y + b.y * t, a.z + b.z * t}; }
static double dot(Vector a, Vector b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
static Vector unit(Vector a) { return along((Vector){0, 0, 0}, a, 1 / sqrt(dot(a, a))); }

__attribute__((noinline)) static double distance_to(const Sphere *sphere, Vector from, Vector direction) {
  Vector offset = along(sphere->centre, from, -1);
  double middle = dot(offset, direction);
  double square = middle * middle - dot(offset, offset) + sphere->radius * sphere->radius;
  return square < 0 ? -1 : middle - sqrt(square);
}

static double trace(Vector from, Vector direction, int depth) {
  const Sphere *hit = NULL;
  double nearest = 1e9;
  for (int i = 0; i < SPHERES; i++) {
    double distance = distance_to(&spheres[i], from, direction);
    if (distance > 1e-6 && distance < nearest) nearest = distance, hit = &spheres[i];
  }
  if (!hit) return 0.2 + 0.1 * sin(direction.y * 9);
  Vector point = along(from, direction, nearest), normal = unit(along(point, hit->centre, -1));
  Vector onward = along(direction, normal, -2 * dot(direction, normal)), light = unit((Vector){1, 2, -1});
  double glow = fabs(dot(normal, light)) * 0.5 + pow(fabs(dot(onward, light)), hit->shine);
  return depth > 0 ? glow + 0.4 * trace(point, onward, depth - 1) : glow;
}

static double between(double low, double high) { return low + (high - low) * (random32() % 10007) / 10007; }

static uint64_t run(int scale) {
  uint64_t sum = 0;
  while (scale--) {
    for (Sphere *sphere = spheres; sphere < spheres + SPHERES; sphere++) {
      sphere->centre.x = between(-4, 4), sphere->centre.y = between(-4, 4), sphere->centre.z = between(6, 12);
      sphere->radius = between(0.7, 2), sphere->shine = between(5, 40);
    }
    double light = 0;
    for (int y = 0; y < SIDE; y++)
      for (int x = 0; x < SIDE; x++)
        light += trace((Vector){0, 0, 0}, unit((Vector){x - SIDE / 2.0, y - SIDE / 2.0, SIDE}), 3);
    sum = sum * 31 + (uint32_t)light;
  }
  return sum;
}
