#include "space/continuous.h"

#include "space/physical.h"
#include "space/quadrature.h"
#include "space/vertices.h"

#include <string.h>

enum { MOST_CORNERS = 8 };

static const uint8_t no_derivative[3];

// of[shape][corner][function]: the corner functions in the basis Q of degree 1.
typedef struct {
  real of[SHAPE_COUNT][MOST_CORNERS][MOST_CORNERS];
} Hats;

static bool expand_hats(Hats *hats, Error *error) {
  *hats = (Hats){0};
  for (Shape shape = SHAPE_INTERVAL; shape < SHAPE_COUNT; shape++) {
    real points[MOST_CORNERS][3], weights[MOST_CORNERS], values[MOST_CORNERS * MOST_CORNERS];
    int count = shape_rule_size(shape, 2), size = shape_corners(shape);
    if (!shape_rule(shape, 2, points[0], weights, error) ||
        !basis_tabulate((Basis){shape, BASIS_Q, 1}, no_derivative, count, points[0], values, error))
      return false;
    for (int corner = 0; corner < size; corner++)
      for (int j = 0; j < size; j++)
        for (int q = 0; q < count; q++)
          hats->of[shape][corner][j] +=
              weights[q] * corner_function(shape, corner, points[q]) * values[q * size + j];
  }
  return true;
}

// Adds `weight` times a corner function to the coefficients of any basis.
static void add_hat(const Hats *hats, Basis basis, int corner, real weight, real *coefficients) {
  const real *hat = hats->of[basis.shape][corner];
  int size = basis_size(basis), n[3] = {0};
  if (shape_is_simplex(basis.shape)) {
    for (int j = 0; j < int_min(size, shape_corners(basis.shape)); j++)
      coefficients[j] += weight * hat[j];
    return;
  }
  for (int j = 0; j < size && n[2] < 2; j++, basis_next_degrees(basis, n))
    if (n[0] < 2 && n[1] < 2)
      coefficients[j] += weight * hat[n[0] + 2 * n[1] + 4 * n[2]];
}

// Lists the vertices that a cell depends on, ascending, and gives their number.
static size_t list_vertices(const Vertices *vertices, const Mesh *mesh, int cell, int *list) {
  size_t count = 0;
  for (int corner = 0; corner < shape_corners(mesh_shape(mesh, cell)); corner++) {
    const size_t *range = vertices->start + corner_point(mesh, cell, corner);
    for (size_t s = range[0]; s < range[1]; s++) {
      int vertex = vertices->shares[s].vertex;
      size_t place = count;
      while (place && list[place - 1] > vertex)
        place--;
      if (place && list[place - 1] == vertex)
        continue;
      memmove(list + place + 1, list + place, (count++ - place) * sizeof *list);
      list[place] = vertex;
    }
  }
  return count;
}

static size_t count_shares(const Vertices *vertices, const Mesh *mesh, int cell) {
  size_t count = 0;
  for (int corner = 0; corner < shape_corners(mesh_shape(mesh, cell)); corner++) {
    const size_t *range = vertices->start + corner_point(mesh, cell, corner);
    count += range[1] - range[0];
  }
  return count;
}

static void fill_block(const Space *space, const Vertices *vertices, const Hats *hats, int cell,
                       int vertex, real *block) {
  size_t rows = (size_t)(space->offset[cell + 1] - space->offset[cell]);
  for (int corner = 0; corner < shape_corners(mesh_shape(space->mesh, cell)); corner++) {
    const size_t *range = vertices->start + corner_point(space->mesh, cell, corner);
    for (size_t s = range[0]; s < range[1]; s++)
      for (int c = 0, start = 0; vertices->shares[s].vertex == vertex && c < space->components;
           c++) {
        Basis basis = space_basis(space, c, cell, &start);
        real weight = vertices->shares[s].weight, *column = block + (size_t)c * rows + start;
        Combinations combined = space_combinations(space, c, cell);
        if (!combined.coefficients)
          add_hat(hats, basis, corner, weight, column);
        for (int j = 0; j < combined.count; j++)
          column[j] += weight * combined.moments[corner * combined.count + j];
      }
  }
}

static bool have_same_bases(const Space *space, int cell, int other) {
  for (const Factor *f = space->factors; f < space->factors + space->factor_count; f++)
    if (f->physical || (f->degrees && f->degrees[cell] != f->degrees[other]))
      return false;
  return true;
}

// Where each corner is a vertex of its own, a block depends only on the bases and the corner.
typedef struct {
  int cell;
  const real *blocks[MOST_CORNERS];
} SharedBlocks;

static bool fill_block_row(Matrix *matrix, const Space *space, const Vertices *vertices,
                           const Hats *hats, int cell, SharedBlocks *shared, Error *error) {
  const Mesh *mesh = space->mesh;
  size_t first = matrix->row_start[cell], corners = (size_t)shape_corners(mesh_shape(mesh, cell));
  size_t count = list_vertices(vertices, mesh, cell, matrix->block_column + first);
  size_t size = (size_t)space->components * (size_t)(space->offset[cell + 1] - space->offset[cell]);
  matrix->row_start[cell + 1] = first + count;
  bool is_plain = count == corners && count_shares(vertices, mesh, cell) == corners;
  real *fresh = NULL;
  if (!is_plain || !shared->blocks[0] || !have_same_bases(space, cell, shared->cell)) {
    if (!memory_check((double)count * (double)size * sizeof(real), "the prolongation", error) ||
        !(fresh = ARENA_ALLOCATE(&matrix->storage, real, count * size, error)))
      return false;
    for (size_t b = 0; b < count; b++) {
      fill_block(space, vertices, hats, cell, matrix->block_column[first + b], fresh + b * size);
      matrix->block[first + b] = fresh + b * size;
    }
  }
  for (int corner = 0; is_plain && corner < (int)corners; corner++) {
    int vertex = vertices->shares[vertices->start[corner_point(mesh, cell, corner)]].vertex;
    size_t b = first;
    while (matrix->block_column[b] != vertex)
      b++;
    if (fresh)
      shared->blocks[corner] = matrix->block[b];
    matrix->block[b] = shared->blocks[corner];
    shared->cell = cell;
  }
  return true;
}

static bool fill_prolongation(Matrix *matrix, const Space *space, const Vertices *vertices,
                              Error *error) {
  Hats hats;
  SharedBlocks shared[SHAPE_COUNT] = {0};
  bool ok = expand_hats(&hats, error);
  for (int cell = 0; ok && cell < matrix->block_rows; cell++)
    ok = fill_block_row(matrix, space, vertices, &hats, cell,
                        &shared[mesh_shape(space->mesh, cell)], error);
  return ok;
}

static Matrix *build_prolongation(const Space *space, const Vertices *vertices, Error *error) {
  const Mesh *mesh = space->mesh;
  if ((int64_t)vertices->count * space->components > INT32_MAX)
    return FAIL_NULL(error, "the mesh has too many vertices for this many components");
  int *column_offset = ALLOCATE(int, (size_t)vertices->count + 1, error);
  if (!column_offset)
    return NULL;
  for (int vertex = 0; vertex <= vertices->count; vertex++)
    column_offset[vertex] = vertex * space->components;
  size_t capacity = 0;
  for (int cell = 0; cell < mesh->cell_count; cell++)
    capacity += count_shares(vertices, mesh, cell);
  Matrix *matrix =
      matrix_new(mesh->cell_count, space->offset, vertices->count, column_offset, capacity, error);
  deallocate(column_offset);
  if (matrix && fill_prolongation(matrix, space, vertices, error))
    return matrix;
  release(matrix);
  return NULL;
}

Matrix *vertex_prolongation(const Space *space, Error *error) {
  Vertices vertices;
  Matrix *matrix = vertices_init(&vertices, space->mesh, error)
                       ? build_prolongation(space, &vertices, error)
                       : NULL;
  vertices_free(&vertices);
  return matrix;
}

// The zero Field with the same factors, each of degree 1.
static Field *linear_field_like(const Space *space, Error *error) {
  Space *product = NULL;
  for (int f = 0; f < space->factor_count; f++) {
    Factor linear = space->factors[f];
    linear.family = BASIS_Q, linear.degree = 1, linear.degrees = NULL;
    Space *factor = space_new(space->mesh, &linear, error), *earlier = product;
    product = factor && earlier ? space_product(earlier, factor, error) : retain(factor);
    release(earlier);
    release(factor);
    if (!product)
      return NULL;
  }
  Field *field = field_new(product, NULL, error);
  release(product);
  return field;
}

// A basis at the corners of its shape, kept while the cells' bases stay the same.
typedef struct {
  Basis basis;
  real *values;
  size_t capacity;
} CornerTable;

static bool tabulate_corners(CornerTable *table, Basis basis, Error *error) {
  if (table->values && basis.shape == table->basis.shape && basis.degree == table->basis.degree)
    return true;
  real xi[MOST_CORNERS][3];
  int corners = shape_corners(basis.shape);
  for (int corner = 0; corner < corners; corner++)
    corner_position(basis.shape, corner, xi[corner]);
  table->basis = basis;
  return reserve(&table->values, &table->capacity, (size_t)corners * (size_t)basis_size(basis),
                 sizeof(real), error) &&
         basis_tabulate(basis, no_derivative, corners, xi[0], table->values, error);
}

// Fills one component of `linear` with the field's values at the corners, in place of coefficients.
static bool sample_corners(const Field *field, int component, Field *linear, Error *error) {
  const Space *space = field->space;
  CornerTable table = {0};
  bool ok = true;
  for (int cell = 0, start = 0; ok && cell < space->mesh->cell_count; cell++) {
    Basis basis = space_tabulated_basis(space, component, cell, &start);
    ok = tabulate_corners(&table, basis, error);
    int size = basis_size(basis), corners = shape_corners(basis.shape);
    const real *coefficients = field->values + space->offset[cell] + start;
    real *values = linear->values + linear->space->offset[cell] + component * corners;
    for (int corner = 0; ok && corner < corners; corner++)
      values[corner] = combinations_value(space_combinations(space, component, cell), coefficients,
                                          table.values + (ptrdiff_t)corner * size, size);
  }
  deallocate(table.values);
  return ok;
}

static bool corners_to_coefficients(Field *linear, Error *error) {
  const Space *space = linear->space;
  Hats hats;
  if (!expand_hats(&hats, error))
    return false;
  real *values = linear->values;
  for (int cell = 0; cell < space->mesh->cell_count; cell++) {
    Shape shape = mesh_shape(space->mesh, cell);
    int corners = shape_corners(shape);
    for (int component = 0; component < space->components; component++) {
      real coefficients[MOST_CORNERS] = {0};
      for (int corner = 0; corner < corners; corner++)
        for (int j = 0; j < corners; j++)
          coefficients[j] += values[corner] * hats.of[shape][corner][j];
      for (int j = 0; j < corners; j++)
        *values++ = coefficients[j];
    }
  }
  return true;
}

// means[vertex][component], of the corner values in `linear`.
static void take_means(const Field *linear, const Vertices *vertices, int *counts, real *means) {
  const Mesh *mesh = linear->space->mesh;
  size_t components = (size_t)linear->space->components;
  for (int cell = 0; cell < mesh->cell_count; cell++) {
    size_t corners = (size_t)shape_corners(mesh_shape(mesh, cell));
    const real *values = linear->values + linear->space->offset[cell];
    for (size_t corner = 0; corner < corners; corner++) {
      const size_t *range = vertices->start + corner_point(mesh, cell, (int)corner);
      if (range[1] > range[0] + 1)
        continue; // a hanging node
      size_t vertex = (size_t)vertices->shares[range[0]].vertex;
      real *mean = means + vertex * components, count = ++counts[vertex];
      for (size_t c = 0; c < components; c++)
        mean[c] += (values[c * corners + corner] - mean[c]) / count;
    }
  }
}

static void spread_means(Field *linear, const Vertices *vertices, const real *means) {
  const Mesh *mesh = linear->space->mesh;
  size_t components = (size_t)linear->space->components;
  real *value = linear->values;
  for (int cell = 0; cell < mesh->cell_count; cell++)
    for (size_t c = 0; c < components; c++)
      for (int corner = 0; corner < shape_corners(mesh_shape(mesh, cell)); corner++, value++) {
        const size_t *range = vertices->start + corner_point(mesh, cell, corner);
        *value = 0;
        for (const VertexShare *share = vertices->shares + range[0];
             share < vertices->shares + range[1]; share++)
          *value += share->weight * means[(size_t)share->vertex * components + c];
      }
}

static bool impose_boundary(const Space *space, Vertices *vertices, BoundaryValues boundary,
                            void *context, real *means, Error *error) {
  size_t components = (size_t)space->components, dim = (size_t)space->mesh->dim, count = 0;
  for (int vertex = 0; vertex < vertices->count; vertex++)
    count += vertices->on_boundary[vertex];
  real *points = ARENA_ALLOCATE(&vertices->storage, real, count * (3 + components), error);
  if (!points)
    return false;
  real *values = points + 3 * count, *next = points;
  for (int vertex = 0; vertex < vertices->count; next += 3 * vertices->on_boundary[vertex++])
    for (size_t k = 0; vertices->on_boundary[vertex] && k < dim; k++)
      next[k] = space->mesh->points[(size_t)vertices->point[vertex] * dim + k];
  if (count && !boundary(context, (int)count, points, values, error))
    return false;
  for (size_t vertex = 0; vertex < (size_t)vertices->count; vertex++)
    for (size_t c = 0; vertices->on_boundary[vertex] && c < components; c++)
      means[vertex * components + c] = *values++;
  return true;
}

static bool average_corners(Field *linear, BoundaryValues boundary, void *context, Error *error) {
  const Space *space = linear->space;
  Vertices vertices;
  int *counts = NULL;
  real *means = NULL;
  bool ok = vertices_init(&vertices, space->mesh, error) &&
            (counts = ARENA_ALLOCATE(&vertices.storage, int, vertices.count, error)) &&
            (means = arena_allocate(&vertices.storage, (size_t)vertices.count,
                                    (size_t)space->components * sizeof(real), error));
  if (ok)
    take_means(linear, &vertices, counts, means);
  ok = ok && (!boundary || impose_boundary(space, &vertices, boundary, context, means, error));
  if (ok)
    spread_means(linear, &vertices, means);
  vertices_free(&vertices);
  return ok;
}

static Field *linear_field(const Field *field, bool average, BoundaryValues boundary, void *context,
                           Error *error) {
  Field *linear = linear_field_like(field->space, error);
  bool ok = linear != NULL;
  for (int component = 0; ok && component < field->space->components; component++)
    ok = sample_corners(field, component, linear, error);
  if (ok && (!average || average_corners(linear, boundary, context, error)) &&
      corners_to_coefficients(linear, error))
    return linear;
  release(linear);
  return NULL;
}

Field *field_vertex_interpolant(const Field *field, Error *error) {
  return linear_field(field, false, NULL, NULL, error);
}

Field *field_vertex_average(const Field *field, BoundaryValues boundary, void *context,
                            Error *error) {
  return linear_field(field, true, boundary, context, error);
}
