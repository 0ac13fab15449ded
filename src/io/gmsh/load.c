// From the contents of an MSH file to a mesh. Its cells are the elements of the highest dimension.
#include "io/file.h"
#include "io/gmsh/contents.h"

#include <string.h>

static void free_contents(MshContents *file) {
  for (int dim = 0; dim < 4; dim++) {
    deallocate(file->elements[dim].tags.items);
    deallocate(file->elements[dim].shapes.items);
    deallocate(file->elements[dim].corners.items);
  }
  for (int i = 0; i < file->names.count; i++)
    deallocate(file->names.items[i].text);
  void *arrays[] = {file->nodes.items,    file->node_index,         file->runs.items,
                    file->names.items,    file->links.items,        file->pairs.items,
                    file->entities.items, file->entity_groups.items};
  for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
    deallocate(arrays[i]);
}

// The coordinates past the cells' dimension must be constant.
static bool check_flat(const MshContents *file, int dim, Error *error) {
  const MshElements *cells = &file->elements[dim];
  const real *first = file->nodes.items[cells->corners.items[0]].x;
  int level = 0;
  while (level < file->nodes.count &&
         !memcmp(file->nodes.items[level].x + dim, first + dim, (size_t)(3 - dim) * sizeof(real)))
    level++;
  if (level == file->nodes.count)
    return true;
  real spread[2] = {0}, size = 0;
  for (int c = 0; c < cells->corners.count; c++)
    for (int i = 0; i < 3; i++) {
      real x = file->nodes.items[cells->corners.items[c]].x[i];
      spread[i >= dim] = real_max(spread[i >= dim], real_abs(x - first[i]));
      size = real_max(size, real_abs(x));
    }
  return spread[1] <= REAL(1e-10) * spread[0] + 4 * DBL_EPSILON * size ||
         FAIL(error,
              "the cells are %dD, but do not lie %s. If the domain is %s, mesh it with gmsh -%d "
              "and put it in a Physical %s, since Gmsh saves only what "
              "is in a group",
              dim, dim == 1 ? "along the x axis" : "in a plane z = constant",
              dim == 1 ? "a surface" : "a solid", dim + 1, dim == 1 ? "Surface" : "Volume");
}

static bool has_several_groups(const MshContents *file, int dim) {
  for (int r = 0, seen = 0; r < file->runs.count; r++)
    if (file->runs.items[r].dim == dim) {
      if (seen && seen != file->runs.items[r].group)
        return true;
      seen = file->runs.items[r].group;
    }
  return false;
}

// Does not depend on the corners' order.
static size_t hash_corners(const int *corners, int count) {
  uint64_t sum = 0;
  for (int c = 0; c < count; c++) {
    uint64_t mixed = ((uint64_t)corners[c] + 1) * UINT64_C(0x9E3779B97F4A7C15);
    sum += (mixed ^ mixed >> 29) * UINT64_C(0xBF58476D1CE4E5B9);
  }
  return (size_t)(sum >> 24);
}

static bool same_corners(const int *a, const int *b, int count) {
  int found = 0;
  for (int i = 0; i < count; i++)
    for (int j = 0; j < count; j++)
      found |= (a[i] == b[j]) << j;
  return found == (1 << count) - 1;
}

typedef struct {
  int cell, corners; // 1 + its number, and where its corners start
} Seen;

// Version 2 lists a cell once for each group that it is in. Keeps the first of each.
static bool merge_repeats(MshElements *cells, int *numbers, Error *error) {
  size_t capacity = 2 * (size_t)cells->tags.count;
  Seen *table = ALLOCATE(Seen, capacity, error);
  if (!table)
    return false;
  int *corners = cells->corners.items, kept = 0, from = 0, to = 0;
  uint8_t *shapes = cells->shapes.items;
  for (int e = 0; e < cells->tags.count; e++) {
    int count = shape_corners((Shape)shapes[e]);
    size_t at = hash_corners(corners + from, count) % capacity;
    while (table[at].cell && (shapes[table[at].cell - 1] != shapes[e] ||
                              !same_corners(corners + table[at].corners, corners + from, count)))
      at = (at + 1) % capacity;
    if (!table[at].cell) {
      memmove(corners + to, corners + from, (size_t)count * sizeof *corners);
      shapes[kept] = shapes[e];
      cells->tags.items[kept] = cells->tags.items[e];
      table[at] = (Seen){++kept, to};
      to += count;
    }
    numbers[e] = table[at].cell - 1;
    from += count;
  }
  cells->tags.count = cells->shapes.count = kept;
  cells->corners.count = to;
  deallocate(table);
  return true;
}

static bool ask_for_facets(const MshElements *elements, FacetQueries *queries, Arena *arena,
                           Error *error) {
  int count = elements->tags.count,
      (*points)[4] = arena_allocate(arena, (size_t)count, sizeof *points, error);
  *queries =
      (FacetQueries){count, (const int(*)[4])points, ARENA_ALLOCATE(arena, int, count, error)};
  const int *corners = elements->corners.items;
  for (int e = 0; points && e < count; e++)
    for (int c = 0; c < 4; c++)
      points[e][c] = c < shape_corners((Shape)elements->shapes.items[e]) ? *corners++ : -1;
  return points && queries->facets;
}

static Mesh *named_mesh(MshContents *file, int dim, Arena *arena, Error *error) {
  MshElements *cells = &file->elements[dim];
  int *numbers = ARENA_ALLOCATE(arena, int, cells->tags.count, error);
  real *points = ARENA_ALLOCATE(arena, real, (size_t)file->nodes.count * (size_t)dim, error);
  FacetQueries queries;
  if (!numbers || !points || !ask_for_facets(&file->elements[dim - 1], &queries, arena, error))
    return NULL;
  for (int e = 0; e < cells->tags.count; e++)
    numbers[e] = e;
  if (has_several_groups(file, dim) && !merge_repeats(cells, numbers, error))
    return NULL;
  for (size_t p = 0; p < (size_t)file->nodes.count; p++)
    memcpy(points + p * (size_t)dim, file->nodes.items[p].x, (size_t)dim * sizeof(real));
  CellList list = {dim,
                   file->nodes.count,
                   cells->tags.count,
                   points,
                   cells->shapes.items,
                   cells->corners.items,
                   cells->tags.items};
  Mesh *mesh =
      msh_align_boxes(&list, points, error) ? mesh_connect_cells(&list, &queries, error) : NULL;
  return mesh_finished(mesh, mesh && msh_name_groups(file, mesh, numbers, queries.facets, error));
}

static Mesh *make_mesh(MshContents *file, Error *error) {
  int dim = 3;
  while (dim > 0 && !file->elements[dim].tags.count)
    dim--;
  if (!dim)
    return FAIL_NULL(
        error, "the file has no cells: mesh the geometry before saving, with gmsh -2 or gmsh -3");
  Arena arena = {0};
  Mesh *mesh = check_flat(file, dim, error) ? named_mesh(file, dim, &arena, error) : NULL;
  arena_free(&arena);
  if (mesh && file->options.periodic) {
    Mesh *joined = msh_join_links(file, mesh, error);
    release(mesh);
    mesh = joined;
  }
  return mesh_finished(mesh, mesh && mesh_drop_unused_points(mesh, error));
}

static bool is_wide_text(const char *bytes, size_t length) {
  return length >= 2 &&
         (!bytes[0] || !bytes[1] || !memcmp(bytes, "\xFF\xFE", 2) || !memcmp(bytes, "\xFE\xFF", 2));
}

Mesh *gmsh_parse(const char *bytes, size_t length, const char *name, GmshOptions options,
                 Error *error) {
  char *decoded = NULL;
  if (is_wide_text(bytes, length) &&
      !(bytes = decoded = text_decode(bytes, length, name, &length, error)))
    return NULL;
  Error cause;
  size_t mark = length >= 3 && !memcmp(bytes, "\xEF\xBB\xBF", 3) ? 3 : 0;
  MshContents file = {.options = options};
  file.scanner = (Scanner){
      .start = bytes, .at = bytes + mark, .end = bytes + length, .ok = true, .error = &cause};
  msh_read_sections(&file);
  Mesh *mesh = file.scanner.ok ? make_mesh(&file, &cause) : NULL;
  if (!mesh)
    error_set(error, "%.160s: %s", name, cause.message);
  free_contents(&file);
  deallocate(decoded);
  return mesh;
}

Mesh *gmsh_load(const char *path, GmshOptions options, Error *error) {
  size_t length = 0;
  char *bytes = file_read(path, &length, error);
  Mesh *mesh = bytes ? gmsh_parse(bytes, length, path, options, error) : NULL;
  deallocate(bytes);
  return mesh;
}
