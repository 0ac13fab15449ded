// A mesh: general cells, and the facets between them. It does not change once built.
#ifndef SALTUS_MESH_MESH_H
#define SALTUS_MESH_MESH_H

#include "base/object.h"
#include "mesh/shape.h"

#include <stdint.h>

// What holds for the map from the reference shape of every cell, to rounding. Its determinant may
// have either sign.
typedef enum {
  GEOMETRY_BOXES,      // tensor shapes whose Jacobian is constant, diagonal and positive
  GEOMETRY_AFFINE,     // a constant Jacobian
  GEOMETRY_MULTILINEAR // anything else
} Geometry;

enum { NO_CELL = -1 };

// Side 0 is the inside. On the boundary cell[1] is NO_CELL. Both embeddings take a point of the
// facet's reference shape to the same place, or to its image across a periodic seam, where both
// sides may be one cell. At a hanging node the facets are the small ones. On a mesh of boxes, the
// inside of an interior facet is the cell on its lower side, whose face is 2k + 1.
typedef struct {
  int cell[2];
  uint16_t embedding[2];
} Facet;

// A named set of cells or of facets, ascending.
typedef struct {
  char *name;
  bool of_facets;
  int count;
  int *members;
} MeshPart;

typedef struct Mesh {
  Object object;
  int dim;
  Geometry geometry;
  bool periodic; // whether any facet is a seam

  int point_count;
  real *points; // [point_count][dim]

  int cell_count;
  int corner_stride; // at least the most corners that a cell has
  uint8_t *shapes;   // [cell_count] each a Shape
  int *corners;      // [cell_count][corner_stride], in the order of mesh/shape.h

  int facet_count;
  Facet *facets;
  int embedding_count;
  Embedding *embeddings; // distinct, and few
  int *cell_side_start;  // [cell_count + 1] into cell_sides
  int *cell_sides;       // 2 * facet + side, for each side of a facet that the cell is on

  int part_count;
  MeshPart *parts;

  // The cells along each axis of a tensor mesh, numbered with x fastest and 1 past `dim`. All are 0
  // for any other mesh, and may be so for a 1D mesh that was given cell by cell.
  int grid[3];
  // [cell_count] the cell that each came from when this mesh was cut or merged from another, or
  // NULL.
  int *parents;

  // Private to this folder.
  size_t embedding_capacity, part_capacity;
  struct Forest *history;
  struct BoxTree *search_tree;
} Mesh;

extern const ObjectType mesh_type;

static inline Shape mesh_shape(const Mesh *mesh, int cell) {
  return (Shape)mesh->shapes[cell];
}

static inline const real *mesh_corner(const Mesh *mesh, int cell, int corner) {
  int point = mesh->corners[(size_t)cell * (size_t)mesh->corner_stride + (size_t)corner];
  return mesh->points + (size_t)point * (size_t)mesh->dim;
}

// The part of that name. If there is none, the error lists the known names.
const MeshPart *mesh_part(const Mesh *mesh, const char *name, bool of_facets, Error *error);

// Sizes, as the expressions of the same names define them. Safe from any thread.
real mesh_cell_volume(const Mesh *mesh, int cell);
real mesh_cell_diameter(const Mesh *mesh, int cell);
real mesh_facet_area(const Mesh *mesh, int facet);
real mesh_facet_width(const Mesh *mesh, int facet, int side);

// The image x of the reference point xi, and jacobian[i][k] = dx_i/dxi_k unless that is NULL.
void mesh_map(const Mesh *mesh, int cell, const real xi[3], real x[3], real jacobian[3][3]);

// The image of the centre of the reference shape; of a facet, as its inside cell sees it.
void mesh_cell_centre(const Mesh *mesh, int cell, real x[3]);
void mesh_facet_centre(const Mesh *mesh, int facet, real x[3]);

// For messages: "(0.5, 1)", and "cell 3 at (0.5, 1)" with the file's tag if there are tags.
typedef struct {
  char text[160];
} Label;
Label point_label(int dim, const real *x);
Label cell_label(const Mesh *mesh, int cell, const int64_t *tags);

// The distinct ends of a 1D mesh's cells, ascending. The caller deallocates them.
real *mesh_nodes(const Mesh *mesh, int *count, Error *error);

// Builds the search tree on first use. Call it on the main thread before mesh_locate.
bool mesh_prepare_locate(const Mesh *mesh, Error *error);
// The cell that holds x and the reference point there, or NO_CELL; on a facet, its inside cell.
// `guess` is a cell to try first, or NO_CELL. Safe from any thread.
int mesh_locate(const Mesh *mesh, const real x[3], int guess, real xi[3]);

#endif
