// A simplex is the part i >= j >= k of a cubic lattice, whose cubes are cut as Kuhn did: one piece
// for each order in which a path from the lowest corner to the highest can take the axes.
#include "io/lattice.h"

double lattice_point_count(Shape shape, int parts) {
  double count = 1;
  for (int k = 1; k <= shape_dim(shape); k++)
    count = shape_is_simplex(shape) ? count * (parts + k) / k : count * (parts + 1);
  return count;
}

typedef struct {
  Shape shape;
  int dim, parts, strides[4];
  int *numbers; // of the cubic lattice's points; -1 outside the shape
} Cube;

static void place_points(Lattice *lattice, Cube *cube) {
  bool simplex = shape_is_simplex(cube->shape);
  for (int n = 0; n < cube->strides[cube->dim]; n++) {
    int index[4] = {0};
    for (int k = 0; k < cube->dim; k++)
      index[k] = n / cube->strides[k] % (cube->parts + 1);
    cube->numbers[n] =
        simplex && (index[0] < index[1] || index[1] < index[2]) ? -1 : lattice->point_count++;
    for (int k = 0; k < 3 && cube->numbers[n] >= 0; k++)
      lattice->points[3 * cube->numbers[n] + k] =
          (real)(index[k] - (simplex ? index[k + 1] : 0)) / (real)cube->parts;
  }
}

static void add_simplices(Lattice *lattice, const Cube *cube, int lowest) {
  static const int orders[6][3] = {{0, 1, 2}, {1, 0, 2}, {1, 2, 0},
                                   {0, 2, 1}, {2, 0, 1}, {2, 1, 0}};
  for (int o = 0; o < (cube->dim == 2 ? 2 : 6); o++) {
    int corners[4] = {cube->numbers[lowest]}, least = corners[0];
    for (int k = 0, at = lowest; k < cube->dim; k++) {
      at += cube->strides[orders[o][k]];
      corners[k + 1] = cube->numbers[at];
      least = int_min(least, corners[k + 1]);
    }
    if (least < 0)
      continue;
    int *piece = lattice->corners + (size_t)(cube->dim + 1) * (size_t)lattice->piece_count++;
    for (int c = 0; c <= cube->dim; c++)
      piece[c < 2 ? c ^ (o & 1) : c] = corners[c]; // the odd orders turn the other way
  }
}

static void add_box(Lattice *lattice, const Cube *cube, int lowest) {
  int *piece = lattice->corners + ((size_t)lattice->piece_count++ << cube->dim);
  for (int c = 0; c < 1 << cube->dim; c++)
    piece[c] = lowest + (c & 1) + (c >> 1 & 1) * cube->strides[1] + (c >> 2) * cube->strides[2];
}

bool lattice_init(Lattice *lattice, Shape shape, int parts, Arena *arena, Error *error) {
  Cube cube = {.shape = shape, .dim = shape_dim(shape), .parts = parts, .strides = {1}};
  for (int k = 0; k < cube.dim; k++)
    cube.strides[k + 1] = cube.strides[k] * (parts + 1);
  size_t size = (size_t)cube.strides[cube.dim];
  *lattice = (Lattice){.points = ARENA_ALLOCATE(arena, real, 3 * size, error),
                       .corners = ARENA_ALLOCATE(arena, int, size << cube.dim, error)};
  cube.numbers = ARENA_ALLOCATE(arena, int, size, error);
  if (!lattice->points || !lattice->corners || !cube.numbers)
    return false;
  place_points(lattice, &cube);
  for (int n = 0; n < (int)size; n++) {
    bool inner = true;
    for (int k = 0; k < cube.dim; k++)
      inner &= n / cube.strides[k] % (parts + 1) < parts;
    if (inner)
      (shape_is_simplex(shape) ? add_simplices : add_box)(lattice, &cube, n);
  }
  return true;
}
