#include "solve/direct/graph.h"

#include <limits.h>
#include <metis.h>
#include <stdlib.h>
#include <string.h>

_Static_assert(sizeof(idx_t) == sizeof(int), "METIS must have 32-bit indices");

// The pattern of A + A^T, without its diagonal.
typedef struct {
  int *start, *neighbours;
} Graph;

static bool graph_of(const Matrix *a, Graph *graph, Arena *arena, Error *error) {
  if (matrix_block_count(a) > INT_MAX / 2)
    return FAIL(error, "the matrix has too many blocks for a direct solver");
  int n = a->block_rows, *start = ARENA_ALLOCATE(arena, int, n + 2, error), *neighbours = NULL;
  if (!start)
    return false;
  for (int pass = 0; pass < 2; pass++) {
    for (int i = 0; i < n; i++)
      for (size_t k = a->row_start[i]; k < a->row_start[i + 1]; k++) {
        int j = a->block_column[k];
        if (j == i || (j < i && matrix_find_block(a, j, i)))
          continue;
        if (pass == 0)
          start[i + 2]++, start[j + 2]++;
        else
          neighbours[start[i + 1]++] = j, neighbours[start[j + 1]++] = i;
      }
    for (int i = 0; pass == 0 && i < n; i++)
      start[i + 2] += start[i + 1];
    if (pass == 0 && !(neighbours = ARENA_ALLOCATE(arena, int, start[n + 1], error)))
      return false;
  }
  *graph = (Graph){start, neighbours};
  return true;
}

static int *rows_in_order(const Matrix *a, const int *order, Error *error) {
  int *first_row = ALLOCATE(int, a->block_rows, error);
  for (int k = 0, row = 0; first_row && k < a->block_rows; row += block_size(a, order[k++]))
    first_row[order[k]] = row;
  return first_row;
}

static int bandwidth_of(const Matrix *a, const int *first_row) {
  int width = 0;
  for (int i = 0; i < a->block_rows; i++)
    for (size_t k = a->row_start[i]; k < a->row_start[i + 1]; k++) {
      int j = a->block_column[k], gap = first_row[i] - first_row[j];
      width = int_max(width, int_max(gap + block_size(a, i), block_size(a, j) - gap) - 1);
    }
  return width;
}

// Lists the component of `root` by distance from it, marking each node, and returns its size.
static int breadth_first(const Graph *graph, int root, char mark, char *marks, int *queue) {
  int count = 0;
  queue[count++] = root, marks[root] = mark;
  for (int head = 0; head < count; head++)
    for (int k = graph->start[queue[head]]; k < graph->start[queue[head] + 1]; k++)
      if (marks[graph->neighbours[k]] != mark)
        marks[queue[count++] = graph->neighbours[k]] = mark;
  return count;
}

int *order_for_band(const Matrix *a, int *bandwidth, Error *error) {
  Arena arena = {0};
  Graph graph;
  int n = a->block_rows, *first_row = NULL, *order = ARENA_ALLOCATE(&arena, int, n, error);
  char *marks = ARENA_ALLOCATE(&arena, char, n, error);
  if (order && marks && graph_of(a, &graph, &arena, error)) {
    for (int root = 0, done = 0; root < n; root++)
      if (!marks[root]) {
        int farthest = order[done + breadth_first(&graph, root, 1, marks, order + done) - 1];
        done += breadth_first(&graph, farthest, 2, marks, order + done);
      }
    first_row = rows_in_order(a, order, error);
  }
  arena_free(&arena);
  if (!first_row)
    return NULL;
  int given = bandwidth_of(a, a->row_offset);
  *bandwidth = int_min(given, bandwidth_of(a, first_row));
  if (*bandwidth == given)
    memcpy(first_row, a->row_offset, (size_t)n * sizeof(int));
  return first_row;
}

int *order_by_dissection(const Matrix *a, Error *error) {
  Arena arena = {0};
  Graph graph;
  int n = a->block_rows, *first_row = NULL, *order = ARENA_ALLOCATE(&arena, int, 3L * n, error);
  if (order && graph_of(a, &graph, &arena, error)) {
    int *inverse = order + n, *weights = inverse + n;
    for (int i = 0; i < n; i++)
      order[i] = i, weights[i] = block_size(a, i);
    if (graph.start[n] == 0 ||
        METIS_NodeND(&n, graph.start, graph.neighbours, common_block_size(a) ? NULL : weights, NULL,
                     order, inverse) == METIS_OK)
      first_row = rows_in_order(a, order, error);
    else
      error_set(error, "not enough memory to order the matrix");
  }
  arena_free(&arena);
  return first_row;
}

static bool couples(const Matrix *a, int row, size_t k) {
  size_t count = (size_t)block_size(a, row) * (size_t)block_size(a, a->block_column[k]);
  for (size_t entry = 0; entry < count; entry++)
    if (a->block[k][entry] != 0)
      return true;
  return false;
}

static int ascending(const void *a, const void *b) {
  return *(const int *)a - *(const int *)b;
}

// Tarjan's algorithm, with its recursion on `path`. A row's `number` is 0 before it is reached, and
// INT_MAX once it has a component.
typedef struct {
  int *number, *lowest, *next_block, *path, *waiting;
  int numbered, depth, waiting_count;
} Search;

static void enter(Search *search, int row) {
  search->number[row] = search->lowest[row] = ++search->numbered;
  search->path[search->depth++] = search->waiting[search->waiting_count++] = row;
}

static void close_component(const Matrix *a, Search *search, int root, Components *found) {
  int first = found->start[found->count], end = first, rows = 0, row = 0;
  do {
    row = found->members[end++] = search->waiting[--search->waiting_count];
    search->number[row] = search->lowest[row] = INT_MAX;
    rows += block_size(a, row);
  } while (row != root);
  if (end - first == a->block_rows)
    for (int i = 0; i < end; i++)
      found->members[i] = i;
  else if (end - first > 1)
    qsort(found->members + first, (size_t)(end - first), sizeof(int), ascending);
  found->start[++found->count] = end;
  found->largest = int_max(found->largest, rows);
}

static void search_from(const Matrix *a, Search *search, int root, Components *found) {
  for (enter(search, root); search->depth;) {
    int row = search->path[search->depth - 1];
    size_t k = a->row_start[row] + (size_t)search->next_block[row]++;
    if (k < a->row_start[row + 1]) {
      int other = a->block_column[k];
      if (search->number[other] >= search->lowest[row] || !couples(a, row, k))
        continue;
      if (search->number[other])
        search->lowest[row] = search->number[other];
      else
        enter(search, other);
      continue;
    }
    if (search->lowest[row] == search->number[row])
      close_component(a, search, row, found);
    if (--search->depth) {
      int *parent = &search->lowest[search->path[search->depth - 1]];
      *parent = int_min(*parent, search->lowest[row]);
    }
  }
}

bool find_components(const Matrix *a, Components *components, Error *error) {
  size_t n = (size_t)a->block_rows;
  *components =
      (Components){.start = ALLOCATE(int, n + 1, error), .members = ALLOCATE(int, n, error)};
  int *work = components->start && components->members ? ALLOCATE(int, 5 * n, error) : NULL;
  if (!work) {
    components_free(components);
    return false;
  }
  Search search = {work, work + n, work + 2 * n, work + 3 * n, work + 4 * n, 0, 0, 0};
  for (int root = 0; root < a->block_rows; root++)
    if (!search.number[root])
      search_from(a, &search, root, components);
  deallocate(work);
  return true;
}

void components_free(Components *components) {
  deallocate(components->start);
  deallocate(components->members);
  *components = (Components){0};
}
