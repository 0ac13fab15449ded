// The invariants of mesh/mesh.h, under seeded random refinement and coarsening of every shape.
#include "mesh/build.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

static Error error;
static uint64_t seed = 1;

static double uniform(void) {
  seed = seed * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
  return (double)(seed >> 11) / 0x1p53;
}

static Mesh *replace(Mesh *old, Mesh *fresh) {
  if (!fresh)
    fail_msg("%s", error.message);
  release(old);
  return fresh;
}

static void assert_near(double a, double b, double tolerance) {
  if (!(fabs(a - b) <= tolerance))
    fail_msg("%.17g is not %.17g", a, b);
}

static Mesh *grid(int dim, int n) {
  return replace(NULL, mesh_uniform(dim, n, 0, 1, &error));
}

static Mesh *simplices(Mesh *mesh, Pattern pattern) {
  return replace(mesh, mesh_triangulate(mesh, pattern, &error));
}

static Mesh *torus(Mesh *mesh) {
  for (int k = 0; k < mesh->dim; k++)
    mesh = replace(mesh, mesh_periodic(mesh, k, &error));
  return mesh;
}

// The corners of a cell after a random symmetry of its shape.
static void turn_corners(Shape shape, const int *old, int *turned) {
  int order[4] = {0, 1, 2, 3}, count = shape_dim(shape) + shape_is_simplex(shape);
  for (int i = 1; i < count; i++) {
    int j = (int)(uniform() * (i + 1)), swapped = order[i];
    order[i] = order[j];
    order[j] = swapped;
  }
  int flips = (int)(uniform() * shape_corners(shape));
  for (int c = 0; c < shape_corners(shape); c++) {
    int image = flips;
    for (int k = 0; k < shape_dim(shape); k++)
      image ^= (c >> k & 1) << order[k];
    turned[shape_gmsh_corner(shape, c)] = old[shape_is_simplex(shape) ? order[c] : image];
  }
}

// The same cells listed with any orientation, with inner points moved, and with that share of the
// quadrilaterals cut in two.
static Mesh *shaken(Mesh *mesh, double shift, double share_cut) {
  static real points[1024];
  static uint8_t shapes[1024];
  static int corners[4096];
  CellList list = {mesh->dim, mesh->point_count, 0, points, shapes, corners, NULL};
  for (int i = 0; i < mesh->point_count * mesh->dim; i++)
    points[i] = mesh->points[i] + (mesh->points[i] > 0 && mesh->points[i] < 1) * shift * uniform();
  int *next = corners;
  for (int cell = 0; cell < mesh->cell_count; cell++) {
    bool cut = uniform() < share_cut;
    Shape shape = cut ? SHAPE_TRIANGLE : mesh_shape(mesh, cell);
    for (int half = 0; half <= cut; half++, next += shape_corners(shape)) {
      shapes[list.cell_count++] = (uint8_t)shape;
      turn_corners(shape, mesh_cell_corners(mesh, cell) + half, next);
    }
  }
  return replace(mesh, mesh_from_cells(&list, &error));
}

static void check_facet(const Mesh *mesh, int f, const int *levels) {
  const Facet *facet = &mesh->facets[f];
  const real s[3] = {0.125, 0.375, 0};
  real x[2][3], xi[3];
  int sides = facet->cell[1] == NO_CELL ? 1 : 2, hanging = 0;
  for (int side = 0; side < sides; side++) {
    const Embedding *embedding = mesh_side_embedding(mesh, 2 * f + side);
    assert_int_equal(embedding->shape, mesh_shape(mesh, facet->cell[side]));
    embedding_map(embedding, s, xi);
    assert_true(shape_face_distance(embedding->shape, embedding->face, xi) == 0);
    mesh_map(mesh, facet->cell[side], xi, x[side], NULL);
    hanging += embedding_level(embedding);
  }
  if (sides == 1)
    return;
  for (int i = 0; i < 3; i++)
    assert_near(mesh->periodic ? remainder(x[0][i] - x[1][i], 1) : x[0][i] - x[1][i], 0, 1e-14);
  if (mesh->geometry == GEOMETRY_BOXES)
    assert_int_equal(mesh_side_embedding(mesh, 2 * f)->face & 1, 1);
  bool triangles = mesh_shape(mesh, facet->cell[0]) == SHAPE_TRIANGLE &&
                   mesh_shape(mesh, facet->cell[1]) == SHAPE_TRIANGLE;
  if (levels && mesh->dim == 1)
    hanging = __builtin_abs(levels[facet->cell[0]] - levels[facet->cell[1]]);
  assert_true(!levels || hanging <= !triangles);
  assert_int_equal(mesh_locate(mesh, x[1], facet->cell[1], xi), facet->cell[0]);
}

// Its facets cover each face once, and a point inside it is found there.
static void check_cell(const Mesh *mesh, int cell) {
  double covered[6] = {0};
  for (int i = mesh->cell_side_start[cell]; i < mesh->cell_side_start[cell + 1]; i++) {
    const Embedding *embedding = mesh_side_embedding(mesh, mesh->cell_sides[i]);
    assert_int_equal(mesh_side_cell(mesh, mesh->cell_sides[i]), cell);
    covered[embedding->face] += ldexp(1, -embedding_level(embedding) * (mesh->dim - 1));
  }
  for (int face = 0; face < shape_faces(mesh_shape(mesh, cell)); face++)
    assert_true(covered[face] == 1);
  real xi[3] = {0}, x[3], found[3];
  for (int k = 0; k < mesh->dim; k++)
    xi[k] = 0.01 + 0.3 * uniform();
  mesh_map(mesh, cell, xi, x, NULL);
  assert_int_equal(mesh_locate(mesh, x, NO_CELL, found), cell);
  for (int k = 0; k < 3; k++)
    assert_near(found[k], xi[k], 1e-10);
}

static double part_size(const Mesh *mesh, const MeshPart *part) {
  double sum = 0;
  for (int i = 0; i < part->count; i++)
    sum += (part->of_facets ? mesh_facet_area : mesh_cell_volume)(mesh, part->members[i]);
  return sum;
}

// Returns the volume.
static double check_mesh(const Mesh *mesh, bool balanced) {
  int *levels = ALLOCATE(int, mesh->cell_count, &error);
  mesh_levels(mesh, levels);
  assert_true(mesh_prepare_locate(mesh, &error));
  for (int f = 0; f < mesh->facet_count; f++)
    check_facet(mesh, f, balanced ? levels : NULL);
  deallocate(levels);
  double volume = 0;
  for (int cell = 0; cell < mesh->cell_count; cell++) {
    check_cell(mesh, cell);
    volume += mesh_cell_volume(mesh, cell);
  }
  return volume;
}

static int *some_cells(const Mesh *mesh, double share, int *count) {
  int *cells = ALLOCATE(int, mesh->cell_count, &error);
  *count = 0;
  for (int cell = 0; cell < mesh->cell_count; cell++)
    if (uniform() < share)
      cells[(*count)++] = cell;
  return cells;
}

static Mesh *adapted(Mesh *mesh, double refine, double coarsen, int bisections, bool balance) {
  Adaptation adaptation = {.bisections = bisections, .balance = balance};
  int *finer = some_cells(mesh, refine, &adaptation.refine_count);
  int *coarser = some_cells(mesh, coarsen, &adaptation.coarsen_count);
  adaptation.refine = finer;
  adaptation.coarsen = coarser;
  mesh = replace(mesh, mesh_adapt(mesh, &adaptation, &error));
  deallocate(finer);
  deallocate(coarser);
  return mesh;
}

static void exercise(Mesh *first, bool balance) {
  int member = 0;
  first = replace(first, mesh_named(first, &(MeshPart){"first", false, 1, &member}, &error));
  bool balanced = balance && !mesh_hanging_levels(first);
  double volume = check_mesh(first, balanced);
  Mesh *mesh = retain(first);
  for (int step = 0; step < 12; step++) {
    double share = fmin(0.5, (double)(16 >> mesh->dim) * 3 / mesh->cell_count);
    mesh = adapted(mesh, step ? share : 1, step % 3 * 0.48, 1 + step % 2, balance);
    assert_near(check_mesh(mesh, balanced), volume, 1e-13);
    assert_int_equal(mesh->part_count, first->part_count);
    for (int i = 0; i < first->part_count; i++) {
      const MeshPart *old = &first->parts[i];
      assert_near(part_size(mesh, mesh_part(mesh, old->name, old->of_facets, &error)),
                  part_size(first, old), 1e-13);
    }
  }
  assert_true(mesh->cell_count > first->cell_count);
  for (int step = 0; step < 12; step++) {
    mesh = adapted(mesh, 0, 1, 2, balance);
    check_mesh(mesh, balanced);
  }
  assert_int_equal(mesh->cell_count, first->cell_count);
  assert_int_equal(mesh->facet_count, first->facet_count);
  assert_memory_equal(mesh->grid, first->grid, sizeof mesh->grid);
  for (int cell = 0; cell < mesh->cell_count; cell++)
    for (int c = 0; c < shape_corners(mesh_shape(mesh, cell)); c++)
      assert_memory_equal(mesh_corner(mesh, cell, c), mesh_corner(first, cell, c),
                          (size_t)mesh->dim * sizeof(real));
  release(mesh);
  release(first);
  assert_int_equal(memory_in_use(), 0);
}

static void adapts_tensor_meshes(void **state) {
  (void)state;
  for (int dim = 1; dim <= 3; dim++)
    for (int n = 1; n <= 3; n++) {
      exercise(grid(dim, n), true);
      exercise(torus(grid(dim, n)), true);
    }
}

static void adapts_simplices(void **state) {
  (void)state;
  for (int n = 1; n <= 3; n++)
    for (Pattern pattern = PATTERN_RIGHT; pattern <= PATTERN_CROSSED; pattern++) {
      exercise(simplices(grid(2, n), pattern), true);
      exercise(simplices(torus(grid(2, n)), pattern), true);
    }
  exercise(simplices(grid(3, 2), PATTERN_RIGHT), true);
  exercise(torus(simplices(grid(3, 1), PATTERN_RIGHT)), true);
}

static void adapts_distorted_cells_of_any_orientation(void **state) {
  (void)state;
  for (int dim = 1; dim <= 3; dim++)
    exercise(shaken(grid(dim, 3), 0.1, 0), true);
  exercise(torus(shaken(grid(3, 2), 0, 0)), true);
  exercise(torus(shaken(simplices(grid(3, 2), PATTERN_RIGHT), 0, 0)), true);
  exercise(shaken(simplices(grid(3, 2), PATTERN_RIGHT), 0.1, 0), true);
  for (int round = 0; round < 10; round++) {
    exercise(shaken(grid(2, 4), 0.1, 1), true);
    exercise(shaken(grid(2, 4), 0.1, 0.5), true);
  }
}

static void adapts_without_balance(void **state) {
  (void)state;
  for (int dim = 1; dim <= 3; dim++)
    exercise(torus(grid(dim, 2)), false);
  exercise(simplices(grid(2, 2), PATTERN_RIGHT), false);
}

static void starts_again_from_hanging_nodes(void **state) {
  (void)state;
  for (int dim = 2; dim <= 3; dim++) {
    exercise(simplices(adapted(grid(dim, 2), 0.4, 0, 2, true), PATTERN_RIGHT), true);
    Mesh *mesh = adapted(torus(grid(dim, 3)), 0.3, 0, 2, true);
    int count = 0, *cells = some_cells(mesh, 0.3, &count);
    mesh = replace(mesh, mesh_without(mesh, cells, count, &error));
    deallocate(cells);
    exercise(mesh, true);
  }
}

// Towards points on the boundary, on a seam, on a facet of the root and between siblings.
static void needs_few_embeddings_at_any_depth(void **state) {
  (void)state;
  for (int kind = 0; kind < 4; kind++) {
    Mesh *mesh = grid(2 + kind / 2, 2);
    mesh = replace(mesh, mesh_periodic(mesh, 0, &error));
    mesh = kind % 2 ? simplices(mesh, PATTERN_RIGHT) : mesh;
    const real points[4][3] = {{0.3, 0, 0.3}, {1, 0.3, 0.3}, {0.3, 0.5, 0.3}, {0.25, 0.3, 0.3}};
    for (int step = 0; step < (mesh->dim == 2 ? 40 : 8); step++) {
      int cells[4];
      real xi[3];
      assert_true(mesh_prepare_locate(mesh, &error));
      for (int i = 0; i < 4; i++)
        cells[i] = mesh_locate(mesh, points[i], NO_CELL, xi);
      Adaptation adaptation = {
          .refine = cells, .refine_count = 4, .bisections = 2, .balance = true};
      mesh = replace(mesh, mesh_adapt(mesh, &adaptation, &error));
      assert_true(mesh->embedding_capacity <= 256);
    }
    release(mesh);
  }
}

static void finds_hanging_nodes_in_a_list(void **state) {
  (void)state;
  for (int kind = 0; kind < 4; kind++) {
    Mesh *mesh = grid(2 + kind / 2, 2);
    int first = 0;
    mesh = kind % 2 ? simplices(mesh, PATTERN_RIGHT) : mesh;
    Adaptation adaptation = {.refine = &first, .refine_count = 1, .bisections = 2};
    mesh = replace(mesh, mesh_adapt(mesh, &adaptation, &error));
    int facets = mesh->facet_count;
    mesh = shaken(mesh, 0, 0);
    assert_int_equal(mesh->facet_count, facets);
    exercise(mesh, true);
  }
}

static void finds_the_simplest_geometry(void **state) {
  (void)state;
  Mesh *meshes[] = {shaken(grid(1, 3), 0.1, 0), shaken(grid(3, 3), 0, 0),
                    shaken(grid(2, 3), 0, 0.5), shaken(grid(2, 3), 1e-12, 0)};
  Geometry expected[] = {GEOMETRY_BOXES, GEOMETRY_BOXES, GEOMETRY_AFFINE, GEOMETRY_MULTILINEAR};
  for (int i = 0; i < 4; i++) {
    assert_int_equal(meshes[i]->geometry, expected[i]);
    release(meshes[i]);
  }
}

static void survives_each_failed_allocation(void **state) {
  (void)state;
  int first = 0;
  Adaptation both = {.refine = &first,
                     .coarsen = &first,
                     .refine_count = 1,
                     .coarsen_count = 1,
                     .bisections = 2,
                     .balance = true},
             all = {.refine_all = true};
  for (long count = 0, left = -1; left < 0; count++) {
    memory_fail_after(count);
    Mesh *m[9] = {mesh_uniform(2, 2, 0, 1, &error)};
    m[1] = m[0] ? mesh_subdivide(m[0], &(real){0.25}, 1, &error) : NULL;
    m[2] = m[1] ? mesh_adapt(m[1], &all, &error) : NULL;
    m[3] = m[2] ? mesh_periodic(m[2], 0, &error) : NULL;
    m[4] = m[3] ? mesh_named(m[3], &(MeshPart){"a", false, 1, &first}, &error) : NULL;
    m[5] = m[4] ? mesh_without(m[4], &first, 1, &error) : NULL;
    m[6] = m[5] ? mesh_triangulate(m[5], PATTERN_LEFT, &error) : NULL;
    m[7] = m[6] ? mesh_adapt(m[6], &both, &error) : NULL;
    bool done = m[7] && mesh_prepare_locate(m[7], &error);
    left = memory_fail_after(-1);
    assert_int_equal(done, left >= 0);
    for (int i = 0; i < 9; i++)
      release(m[i]);
    assert_int_equal(memory_in_use(), 0);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(adapts_tensor_meshes),
                                     cmocka_unit_test(adapts_simplices),
                                     cmocka_unit_test(adapts_distorted_cells_of_any_orientation),
                                     cmocka_unit_test(adapts_without_balance),
                                     cmocka_unit_test(starts_again_from_hanging_nodes),
                                     cmocka_unit_test(needs_few_embeddings_at_any_depth),
                                     cmocka_unit_test(finds_hanging_nodes_in_a_list),
                                     cmocka_unit_test(finds_the_simplest_geometry),
                                     cmocka_unit_test(survives_each_failed_allocation)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
