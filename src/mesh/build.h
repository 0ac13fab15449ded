// What the makers of meshes share. A maker allocates a mesh, fills in its points, cells and facets,
// and calls mesh_link_sides.
#ifndef SALTUS_MESH_BUILD_H
#define SALTUS_MESH_BUILD_H

#include "base/memory.h"
#include "mesh/box_tree.h"
#include "mesh/create.h"
#include "mesh/reference.h"

enum { NO_FACET = -1 };
// Files list cells in no useful order, so loops over them prefetch for the cell this far ahead.
enum { LOOK_AHEAD = 8 };

// Refuses a mesh that is past the limit, or cannot fit in memory.
bool mesh_check_size(int dim, double cell_count, Error *error);
// With room for the points, shapes and corners.
Mesh *mesh_allocate(int dim, int point_count, int cell_count, int corner_stride, Error *error);
bool mesh_allocate_facets(Mesh *mesh, size_t count, Error *error);
// The embedding's number in the mesh, to which it is added if new; -1 on failure.
int mesh_add_embedding(Mesh *mesh, const Embedding *embedding, Error *error);
// Lists each cell's sides, and drops the embeddings that no facet uses.
bool mesh_link_sides(Mesh *mesh, Error *error);
bool mesh_drop_unused_points(Mesh *mesh, Error *error);
// The points, cells, facets and embeddings. Sides are not linked, and there are no parts.
Mesh *mesh_copy(const Mesh *mesh, Error *error);
// The mesh if `done`; otherwise it is released.
Mesh *mesh_finished(Mesh *mesh, bool done);

static inline int *mesh_cell_corners(const Mesh *mesh, int cell) {
  return mesh->corners + (size_t)cell * (size_t)mesh->corner_stride;
}

// A side is 2 * facet + (0 or 1), and `side ^ 1` is the one across the facet.
static inline int mesh_side_cell(const Mesh *mesh, int side) {
  return mesh->facets[side / 2].cell[side & 1];
}
static inline const Embedding *mesh_side_embedding(const Mesh *mesh, int side) {
  return &mesh->embeddings[mesh->facets[side / 2].embedding[side & 1]];
}
// Lists the points of a face in its natural order, and returns their number.
int mesh_face_points(const Mesh *mesh, int cell, int face, int points[4]);
// The first facet on that face of the cell.
int mesh_face_facet(const Mesh *mesh, int cell, int face);
// The most times that a cell's face is halved to give a facet: 0 without hanging nodes.
int mesh_hanging_levels(const Mesh *mesh);
// Whether a cell's children would stand clear of rounding and underflow.
bool mesh_cell_can_be_cut(const Mesh *mesh, int cell);

Box mesh_cell_box(const Mesh *mesh, int cell);
// Whether the point is in the cell or on its boundary, as mesh_locate judges.
bool mesh_cell_holds(const Mesh *mesh, int cell, const real x[3]);
// The image of a point of the facet's reference shape, through its inside cell.
void mesh_facet_point(const Mesh *mesh, int facet, const real s[3], real x[3]);

MeshPart *mesh_find_part(const Mesh *mesh, const char *name, bool of_facets); // or NULL
// Adds members, in any order, to the part of that name, which is made if there is none.
bool mesh_extend_part(Mesh *mesh, const char *name, bool of_facets, const int *members, int count,
                      Error *error);
// Each cell or facet of `to` joins the parts of its origin in `from`; an origin may be -1. A NULL
// list means the same numbers.
bool mesh_inherit_parts(Mesh *to, const Mesh *from, bool of_facets, const int *origins,
                        Error *error);

// Facets to be found by their points, which are padded with -1.
typedef struct {
  int count;
  const int (*points)[4];
  int *facets; // the answers, or NO_FACET
} FacetQueries;

// mesh_from_cells, but the points keep their numbers. `queries` may be NULL.
Mesh *mesh_connect_cells(const CellList *list, const FacetQueries *queries, Error *error);
// Makes the facets of a conforming mesh from its corners.
bool mesh_match_faces(Mesh *mesh, const int64_t *tags, const FacetQueries *queries, Error *error);

// Then joins those at hanging nodes, and warns of cells that touch in any other way.
bool mesh_join_hanging(Mesh *mesh, const int64_t *tags, const FacetQueries *queries, Error *error);

// Two boundary facets to be made one. Corner j of the inside one is corner match[j] of the other.
typedef struct {
  int inside, outside, match[4];
} Seam;

Mesh *mesh_join(const Mesh *mesh, const Seam *seams, int count, Error *error);
// mesh_periodic, for sides whose facets match one to one. The result has no history.
Mesh *mesh_join_sides(const Mesh *mesh, int axis, Error *error);

// Cuts the cells of a tensor mesh in half along every axis, `times` times. The caller deallocates
// *facet_origins, even after a failure: the old facet that each new one lies on, or NO_FACET.
Mesh *mesh_halve_grid(const Mesh *mesh, int times, int **facet_origins, Error *error);

#endif
