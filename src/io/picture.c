#include "io/picture.h"

#include "base/runtime.h"
#include "form/sample.h"
#include "mesh/reference.h"

#include <stdlib.h>
#include <string.h>

void picture_bounds(const Mesh *mesh, real low[3], real high[3]) {
  for (int k = 0; k < 3; k++)
    low[k] = high[k] = k < mesh->dim ? mesh_corner(mesh, 0, 0)[k] : 0;
  for (int cell = 0; cell < mesh->cell_count; cell++)
    for (int corner = 0; corner < shape_corners(mesh_shape(mesh, cell)); corner++)
      for (int k = 0; k < mesh->dim; k++) {
        low[k] = real_min(low[k], mesh_corner(mesh, cell, corner)[k]);
        high[k] = real_max(high[k], mesh_corner(mesh, cell, corner)[k]);
      }
}

typedef struct {
  int cell, pixel;
  real xi[3];
} Hit;

// The pixels that lie in the mesh. All pixels are set to NaN.
static Hit *locate_pixels(const Mesh *mesh, const View *view, double *pixels, int *count,
                          Error *error) {
  Hit *hits =
      mesh_prepare_locate(mesh, error) ? ALLOCATE(Hit, view->width * view->height, error) : NULL;
  *count = 0;
  for (int row = 0, cell = NO_CELL; hits && row < view->height; row++) {
    if (!keep_going(error)) {
      deallocate(hits);
      return NULL;
    }
    real x[3];
    x[view->normal] = view->level;
    x[view->up] = view->bottom + (view->top - view->bottom) * (2 * row + 1) / (2 * view->height);
    for (int column = 0; column < view->width; column++) {
      x[view->across] =
          view->left + (view->right - view->left) * (2 * column + 1) / (2 * view->width);
      Hit *hit = &hits[*count];
      hit->pixel = row * view->width + column;
      hit->cell = cell = mesh_locate(mesh, x, cell, hit->xi);
      pixels[hit->pixel] = NAN;
      *count += cell != NO_CELL;
    }
  }
  return hits;
}

bool picture_cell_values(const real *values, const Mesh *mesh, const View *view, double *pixels,
                         Error *error) {
  int count;
  Hit *hits = locate_pixels(mesh, view, pixels, &count, error);
  if (!hits)
    return false;
  for (int i = 0; i < count; i++)
    pixels[hits[i].pixel] = (double)values[hits[i].cell];
  deallocate(hits);
  return true;
}

static int by_cell(const void *first, const void *second) {
  const Hit *a = first, *b = second;
  return a->cell != b->cell ? a->cell - b->cell : a->pixel - b->pixel;
}

static double pixel_value(const real *entries, int count) {
  real size = 0;
  for (int e = 0; e < count; e++)
    size = real_hypot(size, entries[e]);
  return (double)(count == 1 ? *entries : size);
}

static bool sample_hits(Sampler *sampler, const Hit *hits, int count, double *pixels,
                        Error *error) {
  enum { BATCH = 256 };
  int entries = sampler_shape(sampler)->count;
  real points[BATCH][3], *values = ALLOCATE(real, (size_t)BATCH * (size_t)entries, error);
  bool ok = values;
  for (int first = 0, length; ok && first < count; first += length) {
    const Hit *batch = hits + first;
    for (length = 0; length < int_min(BATCH, count - first) && batch[length].cell == batch->cell;
         length++)
      memcpy(points[length], batch[length].xi, sizeof *points);
    ok = sample_cells(sampler, &batch->cell, 1, *points, length, values, error);
    for (int i = 0; ok && i < length; i++)
      pixels[batch[i].pixel] = pixel_value(values + (ptrdiff_t)i * entries, entries);
  }
  deallocate(values);
  return ok;
}

bool picture_expression(const Expr *expr, const Mesh *mesh, const View *view, double *pixels,
                        Error *error) {
  Sampler *sampler = sampler_new(expr, mesh, error);
  if (!sampler)
    return false;
  int count;
  Hit *hits = locate_pixels(mesh, view, pixels, &count, error);
  if (hits)
    qsort(hits, (size_t)count, sizeof *hits, by_cell);
  bool ok = hits && sample_hits(sampler, hits, count, pixels, error);
  deallocate(hits);
  sampler_free(sampler);
  return ok;
}

// The corners of a facet as one side sees it, in order around it.
static int facet_corners(const Mesh *mesh, const Facet *facet, int side, real corners[4][3]) {
  const Embedding *embedding = &mesh->embeddings[facet->embedding[side]];
  Shape shape = shape_of_face(embedding->shape);
  for (int i = 0; i < shape_corners(shape); i++) {
    int corner = shape == SHAPE_QUADRILATERAL ? i ^ (i >> 1) : i;
    real s[3] = {shape_coordinate(shape, corner, 0), shape_coordinate(shape, corner, 1), 0}, xi[3];
    embedding_map(embedding, s, xi);
    mesh_map(mesh, facet->cell[side], xi, corners[i], NULL);
  }
  return shape_corners(shape);
}

// Where the outline of a face crosses the plane. A corner in the plane counts as below it, or as
// above it if `upwards`.
static bool cut_face(real corners[4][3], int count, const View *view, bool upwards,
                     double segment[4]) {
  int ends = 0;
  for (int i = 0; i < count && ends < 4; i++) {
    const real *a = corners[i], *b = corners[(i + 1) % count];
    real from = a[view->normal] - view->level, to = b[view->normal] - view->level;
    if (upwards ? (from >= 0) == (to >= 0) : (from > 0) == (to > 0))
      continue;
    real share = from / (from - to);
    segment[ends++] = (double)(a[view->across] + share * (b[view->across] - a[view->across]));
    segment[ends++] = (double)(a[view->up] + share * (b[view->up] - a[view->up]));
  }
  return ends == 4;
}

size_t picture_edges(const Mesh *mesh, const View *view, double (*segments)[4]) {
  real low[3], high[3];
  picture_bounds(mesh, low, high);
  size_t count = 0;
  for (const Facet *facet = mesh->facets; facet < mesh->facets + mesh->facet_count; facet++)
    for (int side = 0; side <= (mesh->periodic && facet->cell[1] != NO_CELL); side++) {
      real corners[4][3] = {{0}};
      int corner_count = facet_corners(mesh, facet, side, corners);
      for (int i = 0; mesh->dim == 2 && i < 4; i++)
        segments[count][i] = (double)corners[i / 2][i % 2];
      count += mesh->dim == 2 || cut_face(corners, corner_count, view,
                                          view->level >= high[view->normal], segments[count]);
    }
  return count;
}

int picture_entries(const Expr *expr, const Mesh *mesh, Error *error) {
  Sampler *sampler = sampler_new(expr, mesh, error);
  if (!sampler)
    return 0;
  int count = sampler_shape(sampler)->count;
  sampler_free(sampler);
  return count;
}

bool picture_profile(const Expr *expr, const Mesh *mesh, int count, real *x, real *values,
                     Error *error) {
  Arena arena = {0};
  real(*points)[3] = arena_allocate(&arena, (size_t)count, sizeof *points, error);
  int *cells = points ? ARENA_ALLOCATE(&arena, int, mesh->cell_count, error) : NULL;
  Sampler *sampler = cells ? sampler_new(expr, mesh, error) : NULL;
  bool ok = sampler;
  for (int i = 0; ok && i < count; i++)
    points[i][0] = (real)i / (count - 1);
  for (int cell = 0; ok && cell < mesh->cell_count; cell++) {
    cells[cell] = cell;
    for (int i = 0; i < count; i++)
      *x++ = (1 - points[i][0]) * *mesh_corner(mesh, cell, 0) +
             points[i][0] * *mesh_corner(mesh, cell, 1);
  }
  ok = ok && sample_cells(sampler, cells, mesh->cell_count, *points, count, values, error);
  if (sampler)
    sampler_free(sampler);
  arena_free(&arena);
  return ok;
}

void picture_sparsity(const Matrix *matrix, int width, int height, unsigned char *pixels) {
  for (int row = 0; row < matrix->rows; row++) {
    unsigned char *line = pixels + (long long)row * height / matrix->rows * width;
    for (RowEntry entry = matrix_row(matrix, row); row_next(&entry);)
      line[(long long)entry.column * width / matrix->columns] = 1;
  }
}
