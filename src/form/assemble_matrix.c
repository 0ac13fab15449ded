// Bilinear forms. A chunk's block rows are summed in cache, and then stored: blocks of zeros not at
// all, and a block with the same bits as an earlier one as a pointer to that.
#include "form/assembler.h"

#include <string.h>

enum { KNOWN_BLOCKS = 1 << 13, FIRST_SLAB = 1 << 10, LARGEST_SLAB = 1 << 22 };

typedef struct {
  int column;
  real *values; // NULL until something is added
} Entry;

typedef struct {
  uint64_t hash;
  size_t size;
  const real *values;
} Known;

// One thread's part.
typedef struct {
  const Matrix *matrix;
  const int *side_start;
  int first_cell;
  Entry *entries; // room for one block for the cell, and one for each of its sides
  real *sums, *next_sum;
  size_t entry_capacity, sum_capacity;
  Known *known;
  size_t known_count;
  real *slab;
  size_t slab_left, slab_size;
} Rows;

typedef struct {
  Matrix *matrix;
  Rows *rows;
  int *block_count; // of each block row
  bool couples;     // whether any term joins two cells
} Builder;

// Where a cell's blocks start, while every row has room for all its neighbours.
static size_t row_room(const int *side_start, int cell) {
  return (size_t)cell + (size_t)side_start[cell];
}

static size_t block_size(const Matrix *matrix, int cell, int neighbour) {
  return (size_t)(matrix->row_offset[cell + 1] - matrix->row_offset[cell]) *
         (size_t)(matrix->column_offset[neighbour + 1] - matrix->column_offset[neighbour]);
}

static Entry *row_entries(const Rows *rows, int cell) {
  return rows->entries +
         (row_room(rows->side_start, cell) - row_room(rows->side_start, rows->first_cell));
}

static real *find_block(void *context, int cell, int neighbour, int *row_count) {
  Rows *rows = context;
  Entry *entry = row_entries(rows, cell);
  while (entry->values && entry->column != neighbour)
    entry++;
  if (!entry->values) {
    size_t size = block_size(rows->matrix, cell, neighbour);
    *entry = (Entry){neighbour, memset(rows->next_sum, 0, size * sizeof(real))};
    rows->next_sum += size;
  }
  *row_count = rows->matrix->row_offset[cell + 1] - rows->matrix->row_offset[cell];
  return entry->values;
}

static bool begin_rows(const Sink *sink, const Chunk *chunk, int thread, Error *error) {
  const Builder *builder = sink->context;
  const Mesh *mesh = sink->assembler->mesh;
  const Plan *plan = &sink->assembler->plan;
  Rows *rows = &builder->rows[thread];
  rows->first_cell = plan_cell(plan, chunk->first);
  size_t size = 0, count = row_room(rows->side_start, plan_cell(plan, chunk->end - 1) + 1) -
                           row_room(rows->side_start, rows->first_cell);
  if (!reserve(&rows->entries, &rows->entry_capacity, count, sizeof(Entry), error))
    return false;
  for (int position = chunk->first; position < chunk->end; position++) {
    int cell = plan_cell(plan, position);
    int first = mesh->cell_side_start[cell], end = mesh->cell_side_start[cell + 1];
    memset(row_entries(rows, cell), 0, (size_t)(1 + end - first) * sizeof(Entry));
    size += block_size(builder->matrix, cell, cell);
    for (int i = first; builder->couples && i < end; i++) {
      int other = mesh->facets[mesh->cell_sides[i] / 2].cell[!(mesh->cell_sides[i] % 2)];
      size += other == NO_CELL ? 0 : block_size(builder->matrix, cell, other);
    }
  }
  if (size > rows->sum_capacity) {
    deallocate(rows->sums);
    rows->sums = allocate_uninitialised(size + size / 4, sizeof(real), error);
    rows->sum_capacity = rows->sums ? size + size / 4 : 0;
  }
  rows->next_sum = rows->sums;
  return rows->sums;
}

static void add_blocks(const Sink *sink, const Stage *stage, Worker *worker, unsigned sides) {
  const Builder *builder = sink->context;
  stage_add_matrix(stage, &worker->workspace, sides,
                   &(BlockSource){find_block, &builder->rows[worker->thread]});
}

static const real *store_block(Matrix *matrix, Rows *rows, const real *values, size_t size,
                               uint64_t hash, Error *error) {
  Known *known = &rows->known[(hash >> 32) & (rows->known_count - 1)];
  if (known->hash == hash && known->size == size &&
      !memcmp(known->values, values, size * sizeof *values))
    return known->values;
  if (size > rows->slab_left) {
    rows->slab_size = rows->slab_size < LARGEST_SLAB ? 4 * rows->slab_size : rows->slab_size;
    rows->slab_left = size > rows->slab_size / 2 ? size : rows->slab_size;
#pragma omp critical(matrix_storage)
    rows->slab = arena_allocate(&matrix->storage, rows->slab_left, sizeof(real), error);
    if (!rows->slab) {
      rows->slab_left = 0;
      return NULL;
    }
  }
  *known = (Known){hash, size, memcpy(rows->slab, values, size * sizeof *values)};
  rows->slab += size;
  rows->slab_left -= size;
  return known->values;
}

static bool store_row(const Sink *sink, Rows *rows, int cell, Error *error) {
  const Builder *builder = sink->context;
  Matrix *matrix = builder->matrix;
  size_t start = row_room(rows->side_start, cell);
  int *columns = matrix->block_column + start, count = 0;
  const real **blocks = matrix->block + start;
  Digest (*digest_of)(const real *, size_t) = SIMD_CHOOSE(lanes_digest);
  const Entry *entry = row_entries(rows, cell);
  for (const Entry *end = row_entries(rows, cell + 1); entry < end && entry->values; entry++) {
    size_t size = block_size(matrix, cell, entry->column);
    Digest digest = digest_of(entry->values, size);
    if (!digest.finite)
      return fail_not_finite(sink->assembler->mesh, cell, error);
    if (digest.zero)
      continue;
    int place = count++;
    for (; place > 0 && columns[place - 1] > entry->column; place--) {
      columns[place] = columns[place - 1];
      blocks[place] = blocks[place - 1];
    }
    columns[place] = entry->column;
    blocks[place] = store_block(matrix, rows, entry->values, size, digest.hash, error);
    if (!blocks[place])
      return false;
  }
  builder->block_count[cell] = count;
  return true;
}

static bool store_rows(const Sink *sink, const Chunk *chunk, int thread, Error *error) {
  Rows *rows = &((const Builder *)sink->context)->rows[thread];
  for (int position = chunk->first; position < chunk->end; position++)
    if (!store_row(sink, rows, plan_cell(&sink->assembler->plan, position), error))
      return false;
  return true;
}

static void close_gaps(const Builder *builder, const Mesh *mesh) {
  Matrix *matrix = builder->matrix;
  for (int cell = 0; cell < mesh->cell_count; cell++) {
    size_t from = row_room(mesh->cell_side_start, cell), to = matrix->row_start[cell];
    for (int i = 0; i < builder->block_count[cell]; i++, to++, from++) {
      matrix->block_column[to] = matrix->block_column[from];
      matrix->block[to] = matrix->block[from];
    }
    matrix->row_start[cell + 1] = to;
  }
}

// Whether a term joins two cells, and whether a coefficient varies within one.
static void survey_terms(const Plan *plan, bool *couples, bool *varies) {
  for (int c = 0; c < plan->class_count; c++) {
    const Variant *variant = plan->classes[c].variant;
    for (int t = 0; t < variant->term_count; t++) {
      *couples |= variant->terms[t].test.side != variant->terms[t].trial.side;
      *varies |= variant->program->output_varies[t];
    }
  }
}

// Blocks may turn out equal or zero, so only the diagonal of a varying form is sure to be stored.
static bool check_size(const Builder *builder, const Plan *plan, bool varies, Error *error) {
  double entries = 0;
  for (int position = 0; varies && position < plan->cell_count; position++) {
    int cell = plan_cell(plan, position);
    entries += (double)block_size(builder->matrix, cell, cell);
  }
  return memory_check(entries * sizeof(real), "this matrix", error);
}

static bool build(Assembler *assembler, Builder *builder, Arena *arena, Error *error) {
  const Mesh *mesh = assembler->mesh;
  int threads = assembler_threads(assembler);
  bool varies = false;
  survey_terms(&assembler->plan, &builder->couples, &varies);
  bool ok = check_size(builder, &assembler->plan, varies, error) &&
            (builder->block_count = ARENA_ALLOCATE(arena, int, mesh->cell_count, error)) &&
            (builder->rows = ARENA_ALLOCATE(arena, Rows, threads, error));
  for (int thread = 0; ok && thread < threads; thread++) {
    Rows *rows = &builder->rows[thread];
    *rows = (Rows){builder->matrix, mesh->cell_side_start, .slab_size = FIRST_SLAB,
                   .known_count = mesh->cell_count < 1024 ? KNOWN_BLOCKS / 8 : KNOWN_BLOCKS};
    ok = (rows->known = ARENA_ALLOCATE(arena, Known, rows->known_count, error));
  }
  ok = ok && assembler_run(assembler,
                           &(Sink){begin_rows, add_blocks, store_rows, assembler, builder}, error);
  for (int thread = 0; builder->rows && thread < threads; thread++) {
    deallocate(builder->rows[thread].entries);
    deallocate(builder->rows[thread].sums);
  }
  if (ok)
    close_gaps(builder, mesh);
  return ok;
}

Matrix *assemble_matrix(Assembler *assembler, Error *error) {
  const Form *form = assembler->form;
  if (!form->trial)
    return FAIL_NULL(error, "a bilinear form is needed here, not %s", form_kind(form));
  int cells = assembler->mesh->cell_count;
  Builder builder = {.matrix =
                         matrix_new(cells, form->test->offset, cells, form->trial->offset,
                                    row_room(assembler->mesh->cell_side_start, cells), error)};
  if (!builder.matrix)
    return NULL;
  builder.matrix->test_space = retain(form->test);
  builder.matrix->trial_space = retain(form->trial);
  builder.matrix->partition = retain(assembler->partition);
  Arena arena = {0};
  bool ok = build(assembler, &builder, &arena, error);
  arena_free(&arena);
  if (ok)
    return builder.matrix;
  release(builder.matrix);
  return NULL;
}
