// The coarse matrix P^T A P. Each block of A gives a small matrix P_i^T A_ij P_j between the
// vertices of two cells, which is computed once for blocks that share their storage.
#include "base/runtime.h"
#include "linalg/matvec.h"
#include "solve/arrays.h"
#include "solve/blocks.h"
#include "solve/iterative/multigrid.h"
#include "solve/pool.h"

enum { BITS = 13 };

typedef struct {
  const real *block, *product;
  int row_kind, column_kind;
} Remembered;

typedef struct {
  const Matrix *a, *p;
  int width;
  int *kind;                // for each cell, a cell whose row of P has the same blocks
  int *extent;              // for each cell, the rows of P after which all are zero
  const real **product;     // for each block of A; row-major
  real *transpose, *images; // scratch
  int transposed_kind;
  Arena arena;
} Galerkin;

static int vertex_count(const Matrix *p, int cell) {
  return (int)(p->row_start[cell + 1] - p->row_start[cell]);
}

static int extent_of(const Galerkin *work, int cell) {
  int m = block_size(work->a, cell), extent = 0;
  for (size_t k = work->p->row_start[cell]; k < work->p->row_start[cell + 1]; k++)
    for (ptrdiff_t c = 0; c < work->width; c++)
      for (int r = extent; r < m; r++)
        if (work->p->block[k][r + c * m] != 0)
          extent = r + 1;
  return extent;
}

static void classify_cells(Galerkin *work, int *recent) {
  const Matrix *p = work->p;
  for (int i = 0; i < p->block_rows; i++) {
    const real *const *blocks = p->block + p->row_start[i];
    int count = vertex_count(p, i);
    size_t slot = 0;
    for (int k = 0; k < count; k++)
      slot = (31 * slot + block_hash(blocks[k], NULL, BITS)) % (1 << BITS);
    int other = recent[slot];
    bool same = vertex_count(p, other) == count;
    for (int k = 0; same && k < count; k++)
      same = blocks[k] == p->block[p->row_start[other] + (size_t)k];
    work->kind[i] = recent[slot] = same ? other : i;
    work->extent[i] = same && other < i ? work->extent[other] : extent_of(work, i);
  }
}

// Keeps the transpose of a cell's rows of P, as far as they are not zero.
static void transpose_rows(Galerkin *work, int cell) {
  const Matrix *p = work->p;
  const ptrdiff_t m = block_size(work->a, cell),
                  rows = (ptrdiff_t)vertex_count(p, cell) * work->width;
  real *to = work->transpose;
  for (size_t k = p->row_start[cell]; k < p->row_start[cell + 1]; k++)
    for (int c = 0; c < work->width; c++, to++)
      for (int r = 0; r < work->extent[cell]; r++)
        to[r * rows] = p->block[k][r + c * m];
  work->transposed_kind = work->kind[cell];
}

static void project_block(Galerkin *work, int i, size_t k, real *product) {
  const Matrix *a = work->a, *p = work->p;
  const int j = a->block_column[k], m = block_size(a, i), n = block_size(a, j);
  const int rows = vertex_count(p, i) * work->width, columns = vertex_count(p, j) * work->width;
  const BlockApply apply = SIMD_CHOOSE(block_apply);
  if (work->transposed_kind != work->kind[i])
    transpose_rows(work, i);
  real *images = work->images, *sums = images + (ptrdiff_t)m * columns, *image = images;
  array_clear((m + rows) * columns, images);
  for (size_t l = p->row_start[j]; l < p->row_start[j + 1]; l++)
    for (ptrdiff_t c = 0; c < work->width; c++, image += m)
      apply(m, work->extent[j], 1, a->block[k], p->block[l] + c * n, image);
  for (ptrdiff_t c = 0; c < columns; c++)
    apply(rows, work->extent[i], 1, work->transpose, images + c * m, sums + c * rows);
  for (int r = 0; r < rows; r++)
    for (ptrdiff_t c = 0; c < columns; c++)
      *product++ = sums[r + c * rows];
}

static bool make_scratch(Galerkin *work, Error *error) {
  size_t columns = 0, rows = (size_t)largest_block_size(work->a);
  for (int i = 0; i < work->p->block_rows; i++)
    columns = (size_t)int_max((int)columns, vertex_count(work->p, i) * work->width);
  return (work->transpose = ARENA_ALLOCATE(&work->arena, real, columns * rows, error)) &&
         (work->images = ARENA_ALLOCATE(&work->arena, real, columns * (rows + columns), error));
}

static bool project_blocks(Galerkin *work, Error *error) {
  const Matrix *a = work->a;
  int *recent = ARENA_ALLOCATE(&work->arena, int, 1 << BITS, error);
  Remembered *table = ARENA_ALLOCATE(&work->arena, Remembered, 1 << BITS, error);
  if (!recent || !table || !make_scratch(work, error))
    return false;
  classify_cells(work, recent);
  Pool pool = {.arena = &work->arena};
  for (int i = 0; i < a->block_rows; i++)
    for (size_t k = a->row_start[i]; k < a->row_start[i + 1]; k++) {
      int j = a->block_column[k], row_kind = work->kind[i], column_kind = work->kind[j];
      size_t hash =
          block_hash(a->block[k], NULL, BITS) + 37 * (size_t)row_kind + 101 * (size_t)column_kind;
      Remembered *slot = &table[hash % (1 << BITS)];
      if (slot->block != a->block[k] || slot->row_kind != row_kind ||
          slot->column_kind != column_kind) {
        size_t count = (size_t)(vertex_count(work->p, i) * work->width) *
                       (size_t)(vertex_count(work->p, j) * work->width);
        real *product = pool_take(&pool, count, error);
        if (!product || !keep_going(error))
          return false;
        project_block(work, i, k, product);
        *slot = (Remembered){a->block[k], product, row_kind, column_kind};
      }
      work->product[k] = slot->product;
    }
  return true;
}

// Adds row `index` of the products in a cell's block row.
static void add_cell_row(const Galerkin *work, int cell, int index, CsrWriter *writer) {
  const Matrix *a = work->a, *p = work->p;
  int width = work->width;
  for (size_t k = a->row_start[cell]; k < a->row_start[cell + 1]; k++) {
    int count = vertex_count(p, a->block_column[k]);
    const int *vertices = p->block_column + p->row_start[a->block_column[k]];
    const real *entry = work->product[k] + (ptrdiff_t)index * count * width;
    for (int c = 0; c < width; c++)
      for (int v = 0; v < count; v++)
        csr_add(writer, vertices[v] * width + c, entry[v * width + c]);
  }
}

static bool sum_products(Galerkin *work, Csr *coarse, Error *error) {
  typedef struct {
    int cell, index;
  } Corner;
  const Matrix *p = work->p;
  size_t *start = ARENA_ALLOCATE(&work->arena, size_t, p->block_columns + 2L, error);
  Corner *corners = ARENA_ALLOCATE(&work->arena, Corner, matrix_block_count(p), error);
  if (!start || !corners)
    return false;
  for (size_t k = 0; k < matrix_block_count(p); k++)
    start[p->block_column[k] + 2]++;
  for (int v = 0; v < p->block_columns; v++)
    start[v + 2] += start[v + 1];
  for (int i = 0; i < p->block_rows; i++)
    for (size_t k = p->row_start[i]; k < p->row_start[i + 1]; k++)
      corners[start[p->block_column[k] + 1]++] = (Corner){i, (int)(k - p->row_start[i])};

  CsrWriter writer;
  size_t expected = 3 * matrix_block_count(p) * (size_t)work->width * (size_t)work->width;
  bool done = csr_begin(&writer, coarse, p->columns, p->columns, expected, error);
  for (int row = 0; done && row < p->columns; row++) {
    for (size_t k = start[row / work->width]; k < start[row / work->width + 1]; k++)
      add_cell_row(work, corners[k].cell, corners[k].index * work->width + row % work->width,
                   &writer);
    // The terms with a jump cancel between continuous functions, and leave rounding errors.
    done = csr_end_row(&writer, 1e-11, error);
  }
  csr_finish(&writer);
  return done;
}

bool galerkin_product(const Matrix *a, const Matrix *p, int width, Csr *coarse, Error *error) {
  Galerkin work = {.a = a, .p = p, .width = width, .transposed_kind = -1};
  bool done =
      (work.kind = ARENA_ALLOCATE(&work.arena, int, a->block_rows, error)) &&
      (work.extent = ARENA_ALLOCATE(&work.arena, int, a->block_rows, error)) &&
      (work.product = ARENA_ALLOCATE(&work.arena, const real *, matrix_block_count(a), error)) &&
      project_blocks(&work, error) && sum_products(&work, coarse, error);
  arena_free(&work.arena);
  return done;
}
