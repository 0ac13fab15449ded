#include "solve/iterative/stencil.h"

#include "base/simd.h"
#include "solve/blocks.h"
#include "solve/pool.h"

#include <string.h>

enum { BITS = 12, SLOTS = 1 << BITS, SMALLEST_BY_DIAGONALS = 20 };

typedef struct {
  Stencils *stencils;
  const real *const *blocks;
  const Diagonals **diagonals; // for each block, or NULL
  Pool pool;
  struct {
    const real *block;
    const Diagonals *diagonals;
  } packed[SLOTS];
  const Stencil *recent[SLOTS];
} Builder;

static void *take_bytes(Builder *builder, size_t bytes, Error *error) {
  return pool_take(&builder->pool, (bytes + sizeof(real) - 1) / sizeof(real), error);
}

static bool has_diagonal(const real *block, int m, int offset) {
  for (int r = int_max(0, -offset); r < int_min(m, m - offset); r++)
    if (block[r + (ptrdiff_t)(r + offset) * m] != 0)
      return true;
  return false;
}

static const Diagonals *pack_block(Builder *builder, const real *block, int m, Error *error) {
  Diagonals *packed = take_bytes(builder, sizeof *packed + 2 * (size_t)m * sizeof(int), error);
  if (!packed)
    return NULL;
  for (int offset = 1 - m; offset < m; offset++)
    if (has_diagonal(block, m, offset))
      packed->offset[packed->count++] = offset;
  ptrdiff_t stride = simd_padded(m);
  if (!(packed->values = ARENA_ALLOCATE(builder->pool.arena, real, packed->count * stride, error)))
    return NULL;
  for (int d = 0; d < packed->count; d++) {
    int offset = packed->offset[d];
    for (int r = int_max(0, -offset); r < int_min(m, m - offset); r++)
      packed->values[d * stride + r] = block[r + (ptrdiff_t)(r + offset) * m];
  }
  return packed;
}

// Stops as soon as it is clear that diagonals do not pay: each takes twice the loads of a column.
static bool pack_blocks(Builder *builder, Error *error) {
  Stencils *stencils = builder->stencils;
  int m = stencils->common_size;
  size_t count = matrix_block_count(stencils->pattern), distinct = 0;
  if (!(builder->diagonals = ALLOCATE(const Diagonals *, count, error)))
    return false;
  double diagonals = 0;
  for (size_t k = 0; k < count; k++) {
    const real *block = builder->blocks[k];
    size_t slot = block_hash(block, NULL, BITS);
    if (builder->packed[slot].block != block) {
      builder->packed[slot].block = block, distinct++;
      if (!(builder->packed[slot].diagonals = pack_block(builder, block, m, error)))
        return false;
    }
    builder->diagonals[k] = builder->packed[slot].diagonals;
    diagonals += builder->diagonals[k]->count;
    if (distinct > 200 + count / 8 || (k >= 16 && diagonals > 0.45 * m * (double)k))
      return true;
  }
  stencils->by_diagonals = true;
  return true;
}

// Writes row i's stencil, and returns its slot.
static size_t describe_row(Builder *builder, int i, Stencil *stencil) {
  Stencils *stencils = builder->stencils;
  const Matrix *a = stencils->pattern;
  size_t first = a->row_start[i], slot = 0;
  const int *columns = a->block_column + first, count = (int)(a->row_start[i + 1] - first);
  int base = stencils->base[i] = count ? a->column_offset[columns[0]] : 0;
  // Diagonals read past both ends of their block of x, by up to one block and one vector.
  bool by_diagonals =
      stencils->by_diagonals && columns[0] > 0 && columns[count - 1] < a->block_rows - 2;
  *stencil = (Stencil){count, 0, matrix_block_height(a, i), by_diagonals};
  for (int k = 0; k < count; k++) {
    const void *block = builder->blocks[first + (size_t)k];
    stencil->terms[k] =
        (Term){by_diagonals ? builder->diagonals[first + (size_t)k] : block,
               a->column_offset[columns[k]] - base, matrix_block_width(a, columns[k])};
    slot = 31 * slot + (size_t)block + 8 * (size_t)stencil->terms[k].column;
  }
  return hash_bits(slot, BITS);
}

static bool describe_rows(Builder *builder, bool square, Error *error) {
  Stencils *stencils = builder->stencils;
  const Matrix *a = stencils->pattern;
  size_t longest = 0;
  for (int i = 0; i < a->block_rows; i++)
    if (a->row_start[i + 1] - a->row_start[i] > longest)
      longest = a->row_start[i + 1] - a->row_start[i];
  Stencil *row = take_bytes(builder, sizeof *row + longest * sizeof(Term), error);
  for (int i = 0; row && i < a->block_rows; i++) {
    const Stencil **known = &builder->recent[describe_row(builder, i, row)];
    const int *columns = a->block_column + a->row_start[i];
    while (square && columns[row->lower] < i)
      row->lower++;
    if (square)
      stencils->reach =
          int_max(stencils->reach, int_max(i - columns[0], columns[row->count - 1] - i));
    size_t bytes = sizeof *row + (size_t)row->count * sizeof(Term);
    if (!*known || (*known)->count != row->count || memcmp(*known, row, bytes) != 0) {
      Stencil *copy = take_bytes(builder, bytes, error);
      if (!copy)
        return false;
      *known = memcpy(copy, row, bytes);
    }
    stencils->of_row[i] = *known;
  }
  return row;
}

bool stencils_init(Stencils *stencils, const Matrix *pattern, const real *const *blocks,
                   bool square, Arena *storage, Error *error) {
  *stencils =
      (Stencils){.pattern = pattern,
                 .of_row = ARENA_ALLOCATE(storage, const Stencil *, pattern->block_rows, error),
                 .base = ARENA_ALLOCATE(storage, int, pattern->block_rows, error),
                 .common_size = common_block_size(pattern)};
  Builder *builder = stencils->of_row && stencils->base ? ALLOCATE(Builder, 1, error) : NULL;
  if (!builder)
    return false;
  builder->stencils = stencils, builder->blocks = blocks, builder->pool.arena = storage;
  bool done =
      (!square || stencils->common_size < SMALLEST_BY_DIAGONALS || pack_blocks(builder, error)) &&
      describe_rows(builder, square, error);
  stencils->streams = square && !stencils->by_diagonals && largest_block_size(pattern) <= 32 &&
                      unshared_share(pattern) > 0.2;
  deallocate(builder->diagonals);
  deallocate(builder);
  return done;
}
