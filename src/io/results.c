#include "io/results.h"

#include "base/runtime.h"
#include "io/table.h"

#include <stdio.h>
#include <string.h>

enum { CHUNK_POINTS = 1 << 14, MOST_POINTS = 80000000 }; // 24 corners for each fit in an int

// A polynomial of degree p is fixed by p pieces along an edge. Twice as many look smooth, and are
// used if the file stays small. A formula counts as one degree more than the Fields in it.
static int choose_parts(const Drawing *drawing) {
  enum { SMALL = 1 << 19 };
  int degree = 1;
  for (int i = 0; i < drawing->result_count; i++)
    if (drawing->samplers[i])
      degree = int_max(degree, expr_as_function(drawing->results[i].expr)
                                   ? sampler_degree(drawing->samplers[i])
                                   : 1 + int_max(1, sampler_degree(drawing->samplers[i])));
  const Mesh *mesh = drawing->mesh;
  bool small = mesh->cell_count * lattice_point_count(mesh_shape(mesh, 0), 2 * degree) <= SMALL;
  return degree > 1 && small ? 2 * degree : degree;
}

// Appends the chunks of one shape; `cells` has room for its cells.
static bool add_chunks(Drawing *drawing, Shape shape, int parts, int **cells, Arena *arena,
                       Error *error) {
  int count = 0;
  for (int cell = 0; cell < drawing->mesh->cell_count; cell++)
    if (mesh_shape(drawing->mesh, cell) == shape)
      (*cells)[count++] = cell;
  if (!count)
    return true;
  double points = count * lattice_point_count(shape, parts);
  if (points + (double)drawing->point_count > MOST_POINTS)
    return FAIL(error,
                "the file would hold %.3g points, but the limit is %d: give fewer subdivisions",
                points, MOST_POINTS);
  Lattice *lattice = ARENA_ALLOCATE(arena, Lattice, 1, error);
  if (!lattice || !lattice_init(lattice, shape, parts, arena, error))
    return false;
  int step = 1 + CHUNK_POINTS / lattice->point_count;
  for (int first = 0; first < count; first += step)
    drawing->chunks[drawing->chunk_count++] =
        (Chunk){shape, lattice, *cells + first, int_min(step, count - first)};
  *cells += count;
  drawing->point_count += (size_t)count * (size_t)lattice->point_count;
  drawing->piece_count += (size_t)count * (size_t)lattice->piece_count;
  drawing->corner_count +=
      (size_t)count * (size_t)lattice->piece_count * (size_t)shape_corners(shape);
  return true;
}

static bool lay_out(Drawing *drawing, int parts, Arena *arena, Error *error) {
  const Mesh *mesh = drawing->mesh;
  double most = pow(parts + 1, mesh->dim); // points in a cell
  int *cells = ARENA_ALLOCATE(arena, int, mesh->cell_count, error);
  drawing->chunks = ARENA_ALLOCATE(
      arena, Chunk, SHAPE_COUNT + mesh->cell_count * fmin(1, most / CHUNK_POINTS), error);
  bool done = cells && drawing->chunks;
  for (Shape shape = SHAPE_INTERVAL; shape < SHAPE_COUNT && done; shape++)
    done = add_chunks(drawing, shape, parts, &cells, arena, error);
  for (int i = 0; i < drawing->result_count && done; i++)
    if (drawing->samplers[i]) {
      double room = (CHUNK_POINTS + most) * sampler_shape(drawing->samplers[i])->count;
      done = (drawing->values[i] = ARENA_ALLOCATE(arena, real, room, error));
    }
  return done;
}

bool drawing_sample(Drawing *drawing, int result, const Chunk *chunk, Error *error) {
  Sampler *sampler = drawing->samplers[result];
  const Lattice *lattice = chunk->lattice;
  real *values = drawing->values[result];
  progress_update(&drawing->progress, -1);
  if (!sample_cells(sampler, chunk->cells, chunk->count, lattice->points, lattice->point_count,
                    values, error))
    return false;
  size_t count =
      (size_t)chunk->count * (size_t)lattice->point_count * (size_t)sampler_shape(sampler)->count;
  for (size_t i = 0; i < count; i++)
    if (!real_is_finite(values[i]))
      drawing->not_finite = drawing->results[result].name;
  return true;
}

static int entry_count(const Drawing *drawing, int result) {
  return drawing->samplers[result] ? sampler_shape(drawing->samplers[result])->count : 1;
}

// "u", or "u_2" and "u_2_1" for the entries of a vector and a matrix.
static void put_column_name(const Drawing *drawing, int result, int entry) {
  char name[320], field[2 * sizeof name + 4];
  int length = snprintf(name, sizeof name, "%.240s", drawing->results[result].name);
  const Lowered *shape =
      drawing->samplers[result] ? sampler_shape(drawing->samplers[result]) : NULL;
  for (int r = 0, stride = entry_count(drawing, result); shape && r < shape->rank; r++) {
    stride /= shape->extent[r];
    length += snprintf(name + length, sizeof name - (size_t)length, "_%d",
                       1 + entry / stride % shape->extent[r]);
  }
  file_put(drawing->file, field, table_encode_text((Text){name, (size_t)length}, false, field));
  file_put(drawing->file, ",", 1);
}

static void put_row(const Drawing *drawing, const Chunk *chunk, int row) {
  int cell = chunk->cells[row / chunk->lattice->point_count];
  real x[3];
  mesh_map(drawing->mesh, cell,
           chunk->lattice->points + (ptrdiff_t)3 * (row % chunk->lattice->point_count), x, NULL);
  for (int k = 0; k < drawing->mesh->dim; k++)
    file_print(drawing->file, "%.17g,", (double)x[k]);
  for (int i = 0; i < drawing->result_count; i++) {
    int entries = entry_count(drawing, i);
    const real *values = drawing->samplers[i] ? drawing->values[i] + (size_t)row * (size_t)entries
                                              : drawing->results[i].per_cell + cell;
    for (int e = 0; e < entries; e++)
      file_print(drawing->file, "%.17g,", (double)values[e]);
  }
  file_print(drawing->file, "%d\n", cell + 1);
}

static bool write_csv(Drawing *drawing, Error *error) {
  file_put(drawing->file, "x,y,z,", 2 * (size_t)drawing->mesh->dim);
  for (int i = 0; i < drawing->result_count; i++)
    for (int e = 0; e < entry_count(drawing, i); e++)
      put_column_name(drawing, i, e);
  file_print(drawing->file, "cell\n");
  for (const Chunk *chunk = drawing->chunks; chunk < drawing->chunks + drawing->chunk_count;
       chunk++) {
    for (int i = 0; i < drawing->result_count; i++)
      if (drawing->samplers[i] && !drawing_sample(drawing, i, chunk, error))
        return false;
    for (int row = 0; row < chunk->count * chunk->lattice->point_count; row++)
      put_row(drawing, chunk, row);
    if (!keep_going(error))
      return false;
  }
  return true;
}

static bool check_name(const char *name, bool csv, Error *error) {
  size_t length = strlen(name), decoded_length = 0;
  if (!strcmp(name, "cell") || (csv && length == 1 && strchr("xyz", *name)))
    return FAIL(error, "the name '%s' is taken by the file's own data: choose another", name);
  bool plain = length > 0 && length <= 200;
  for (size_t i = 0; i < length; i++)
    plain &= (unsigned char)name[i] >= ' ';
  char *decoded = plain ? text_decode(name, length, "a name", &decoded_length, error) : NULL;
  if (plain && !decoded)
    return false;
  deallocate(decoded);
  return (plain && decoded_length == length) ||
         FAIL(error, "a name must be 1 to 200 bytes of UTF-8 text, with no control characters");
}

static bool write_file(Drawing *drawing, const char *path, bool csv, Error *error) {
  if (!(drawing->file = file_create(path, error)))
    return false;
  drawing->progress = progress_begin("saving");
  bool written = (csv ? write_csv : write_vtu)(drawing, error);
  progress_end(&drawing->progress);
  if (!written) {
    file_abandon(drawing->file);
    return false;
  }
  if (drawing->not_finite)
    warn_user("%s: '%s' is infinite or NaN at some points", path, drawing->not_finite);
  return file_commit(drawing->file, error);
}

bool results_save(const char *path, const Mesh *mesh, const Result *results, int count, int parts,
                  Error *error) {
  bool csv = file_has_extension(path, ".csv");
  if (!csv && !file_has_extension(path, ".vtu"))
    return FAIL(error, "cannot save as '%.200s': the name must end in .vtu or .csv%s", path,
                file_has_extension(path, ".pvd") ? "; for a series in time, see Series" : "");
  Arena arena = {0};
  Drawing drawing = {.mesh = mesh, .results = results, .result_count = count};
  drawing.samplers = ARENA_ALLOCATE(&arena, Sampler *, count, error);
  drawing.values = ARENA_ALLOCATE(&arena, real *, count, error);
  bool done = drawing.samplers && drawing.values;
  for (int i = 0; i < count && done; i++)
    done = check_name(results[i].name, csv, error) &&
           (!results[i].expr || (drawing.samplers[i] = sampler_new(results[i].expr, mesh, error)));
  done = done && lay_out(&drawing, parts ? parts : choose_parts(&drawing), &arena, error) &&
         write_file(&drawing, path, csv, error);
  for (int i = 0; i < count && drawing.samplers; i++)
    sampler_free(drawing.samplers[i]);
  arena_free(&arena);
  return done;
}
