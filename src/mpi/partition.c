// Cells are shared out by METIS, to balance the unknowns and to cut few facets. Every rank computes
// the same partition.
#include "mpi/methods.h"

#include <metis.h>

// With fewer, METIS complains on standard output, and the cut does not matter.
enum { FEWEST_CELLS_PER_RANK = 16 };

// Two cells may share several facets, and a periodic cell one with itself.
static void list_neighbours(const Mesh *mesh, int *start, int *neighbours) {
  for (int cell = 0, count = 0; cell < mesh->cell_count; start[++cell] = count)
    for (int i = mesh->cell_side_start[cell]; i < mesh->cell_side_start[cell + 1]; i++) {
      int side = mesh->cell_sides[i], other = mesh->facets[side / 2].cell[!(side % 2)];
      bool is_new = other != NO_CELL && other != cell;
      for (int k = start[cell]; is_new && k < count; k++)
        is_new = neighbours[k] != other;
      if (is_new)
        neighbours[count++] = other;
    }
}

static int *find_owners(const Mesh *mesh, const int *offset, Arena *arena, Error *error) {
  int cells = mesh->cell_count, constraints = 1, parts = ranks.count, cut = 0;
  int *start = ARENA_ALLOCATE(arena, int, 3L * cells + 1, error);
  int *neighbours = start ? ARENA_ALLOCATE(arena, int, mesh->cell_side_start[cells], error) : NULL;
  if (!neighbours)
    return NULL;
  int *weights = start + cells + 1, *owner = weights + cells;
  list_neighbours(mesh, start, neighbours);
  for (int cell = 0; cell < cells; cell++)
    weights[cell] = offset[cell + 1] - offset[cell];
  // METIS's manual advises bisection for few parts.
  int status = (parts <= 8 ? METIS_PartGraphRecursive : METIS_PartGraphKway)(
      &cells, &constraints, start, neighbours, weights, NULL, NULL, &parts, NULL, NULL, NULL, &cut,
      owner);
  return status == METIS_OK ? owner : FAIL_NULL(error, "not enough memory to partition the mesh");
}

Partition *partition_cells(const Mesh *mesh, const int *offset, Error *error) {
  if (ranks.count == 1 || mesh->cell_count / ranks.count < FEWEST_CELLS_PER_RANK)
    return partition_new(mesh->cell_count, NULL, offset, error);
  Arena arena = {0};
  const int *owner = find_owners(mesh, offset, &arena, error);
  Partition *partition = owner ? partition_new(mesh->cell_count, owner, NULL, error) : NULL;
  arena_free(&arena);
  return partition;
}
