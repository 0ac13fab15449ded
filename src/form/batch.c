#include "form/batch.h"

#include "base/simd.h"
#include "form/pullback.h"

void batch_load(Batch *batch, const Mesh *mesh, Place place, const int *entities, int count) {
  batch->mesh = mesh;
  batch->place = place;
  batch->count = count;
  batch->lanes = count == 1 ? 1 : simd_padded(count);
  for (int lane = 0; lane < batch->lanes; lane++) {
    int entity = batch->entity[lane] = entities[int_min(lane, count - 1)];
    for (int side = 0; side < 2; side++)
      batch->cell[side][lane] = place == PLACE_CELL ? entity : mesh->facets[entity].cell[side];
  }
  for (int side = 0; side < 2; side++) {
    bool present = place == PLACE_INTERIOR_FACET || (place == PLACE_BOUNDARY_FACET && !side);
    batch->embedding[side] =
        present ? &mesh->embeddings[mesh->facets[entities[0]].embedding[side]] : NULL;
    batch->inverted[side] = false;
  }
}

int batch_capacity(int points) {
  return points > 1024 ? 1
                       : int_min(PROGRAM_MAX_LANES,
                                 int_max(SIMD_PADDING, 640 / points / SIMD_PADDING * SIMD_PADDING));
}

Shape batch_shape(const Batch *batch) {
  Shape shape = mesh_shape(batch->mesh, batch->cell[0][0]);
  return batch->place == PLACE_CELL ? shape : shape_of_face(shape);
}

static real box_width(const Mesh *mesh, int cell, int axis) {
  return mesh_corner(mesh, cell, 1 << axis)[axis] - mesh_corner(mesh, cell, 0)[axis];
}

Span batch_span(const Batch *batch, int patch_axis) {
  const Embedding *embedding = batch->embedding[0];
  int axis = embedding ? 0 : patch_axis, cell = batch->cell[0][0];
  while (embedding && embedding->tangent[patch_axis][axis] == 0)
    axis++;
  real lower = mesh_corner(batch->mesh, cell, 0)[axis];
  real upper = mesh_corner(batch->mesh, cell, 1 << axis)[axis];
  real from = embedding ? embedding->origin[axis] : 0;
  real to = embedding ? from + embedding->tangent[patch_axis][axis] : 1;
  return (Span){axis, (1 - from) * lower + from * upper, (1 - to) * lower + to * upper};
}

static inline void cross(const real a[3], const real b[3], real product[3]) {
  product[0] = a[1] * b[2] - a[2] * b[1];
  product[1] = a[2] * b[0] - a[0] * b[2];
  product[2] = a[0] * b[1] - a[1] * b[0];
}

static void invert_in_2d(Batch *batch, int side) {
  real(*inverse)[PROGRAM_MAX_LANES] = batch->inverse[side];
  for (int lane = 0; lane < batch->lanes; lane++) {
    int cell = batch->cell[side][lane];
    const real *o = mesh_corner(batch->mesh, cell, 0), *a = mesh_corner(batch->mesh, cell, 1);
    const real *b = mesh_corner(batch->mesh, cell, 2);
    real j00 = a[0] - o[0], j10 = a[1] - o[1], j01 = b[0] - o[0], j11 = b[1] - o[1];
    real determinant = j00 * j11 - j01 * j10, scale = 1 / determinant;
    batch->determinant[side][lane] = determinant;
    inverse[0][lane] = scale * j11;
    inverse[1][lane] = -scale * j01;
    inverse[3][lane] = -scale * j10;
    inverse[4][lane] = scale * j00;
  }
}

// Row k of the inverse is the cross product of the Jacobian's other two columns.
static void invert_in_any_dimension(Batch *batch, int side) {
  const Mesh *mesh = batch->mesh;
  bool simplex = shape_is_simplex(mesh_shape(mesh, batch->cell[side][0]));
  for (int lane = 0; lane < batch->lanes; lane++) {
    int cell = batch->cell[side][lane];
    real column[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, row[3][3];
    const real *origin = mesh_corner(mesh, cell, 0);
    for (int k = 0; k < mesh->dim; k++) {
      const real *corner = mesh_corner(mesh, cell, simplex ? k + 1 : 1 << k);
      for (int i = 0; i < mesh->dim; i++)
        column[k][i] = corner[i] - origin[i];
    }
    cross(column[1], column[2], row[0]);
    cross(column[2], column[0], row[1]);
    cross(column[0], column[1], row[2]);
    real determinant =
        row[0][0] * column[0][0] + row[0][1] * column[0][1] + row[0][2] * column[0][2];
    batch->determinant[side][lane] = determinant;
    for (int k = 0; k < 3; k++)
      for (int i = 0; i < 3; i++)
        batch->inverse[side][3 * k + i][lane] = row[k][i] * (1 / determinant);
  }
}

// An outward normal of a reference face, as long as that is large compared with its own shape.
static void face_direction(const Embedding *embedding, real direction[3]) {
  for (int k = 0; k < 3; k++)
    if (shape_is_simplex(embedding->shape))
      direction[k] = embedding->face ? -(real)(k == embedding->face - 1)
                                     : (real)(k < shape_dim(embedding->shape));
    else
      direction[k] = k != embedding->face / 2 ? 0 : embedding->face % 2 ? 1 : -1;
}

static void reference_normal(const Batch *batch, real normal[3]) {
  const Embedding *embedding = batch->embedding[0];
  real size = shape_volume(batch_shape(batch)), direction[3];
  if (!embedding) {
    normal[0] = normal[1] = normal[2] = size;
    return;
  }
  face_direction(embedding, direction);
  const real *s = embedding->tangent[0], up[3] = {0, 0, 1};
  cross(batch->mesh->dim == 1 ? (real[3]){0, 1, 0} : s,
        batch->mesh->dim == 3 ? embedding->tangent[1] : up, normal);
  real agreement = normal[0] * direction[0] + normal[1] * direction[1] + normal[2] * direction[2];
  for (int k = 0; k < 3; k++)
    normal[k] *= agreement > 0 ? size : -size;
}

static real reference_normal_entry(const Batch *batch, int axis) {
  real normal[3];
  reference_normal(batch, normal);
  return normal[axis];
}

// image = J^-T N, and its length.
static void map_normal(const Batch *batch, int side, const real normal[3],
                       real image[3][PROGRAM_MAX_LANES], real *length) {
  int dim = batch->mesh->dim;
  for (int lane = 0; lane < batch->lanes; lane++) {
    real square = 0;
    for (int i = 0; i < dim; i++) {
      real sum = 0;
      for (int k = 0; k < dim; k++)
        sum += normal[k] * batch->inverse[side][3 * k + i][lane];
      image[i][lane] = sum;
      square += sum * sum;
    }
    length[lane] = real_sqrt(square);
  }
}

// Nanson's formula, n dS = |det J| J^-T N, gives the normal, the area and the width.
static bool affine_geometry(Batch *batch, Terminal terminal, real *values) {
  int kind = terminal.kind, side = terminal.side;
  if (kind != TERMINAL_INVERSE_JACOBIAN && kind != TERMINAL_VOLUME && kind != TERMINAL_AREA &&
      kind != TERMINAL_NORMAL && kind != TERMINAL_WIDTH)
    return false;
  if (!batch->inverted[side])
    (batch->mesh->dim == 2 ? invert_in_2d : invert_in_any_dimension)(batch, side);
  batch->inverted[side] = true;
  real size = shape_volume(mesh_shape(batch->mesh, batch->cell[side][0]));
  real normal[3], image[3][PROGRAM_MAX_LANES], length[PROGRAM_MAX_LANES];
  if (kind == TERMINAL_WIDTH) {
    face_direction(batch->embedding[side], normal);
    map_normal(batch, side, normal, image, length);
    size /= shape_volume(batch_shape(batch));
  } else if (kind == TERMINAL_AREA || kind == TERMINAL_NORMAL) {
    reference_normal(batch, normal);
    map_normal(batch, side, normal, image, length);
  }
  for (int lane = 0; lane < batch->lanes; lane++)
    values[lane] = kind == TERMINAL_INVERSE_JACOBIAN ? batch->inverse[side][terminal.index][lane]
                   : kind == TERMINAL_NORMAL         ? image[terminal.index][lane] / length[lane]
                   : kind == TERMINAL_WIDTH          ? size / length[lane]
                                                     : real_abs(batch->determinant[side][lane]) *
                                                  (kind == TERMINAL_AREA ? length[lane] : size);
  return true;
}

static real centre(const Mesh *mesh, int cell, int axis) {
  int corners = shape_corners(mesh_shape(mesh, cell));
  real sum = 0;
  for (int c = 0; c < corners; c++)
    sum += mesh_corner(mesh, cell, c)[axis];
  return sum / corners;
}

static real nudge(const Mesh *mesh, int cell) {
  real diameter = mesh_cell_diameter(mesh, cell), reach = diameter;
  real thickness = mesh_cell_volume(mesh, cell);
  for (int i = 0; i < mesh->dim; i++) {
    reach += real_abs(centre(mesh, cell, i));
    thickness /= i ? diameter : 1;
  }
  return real_min(REAL(0.5), 32 * REAL_EPSILON * reach / thickness);
}

// Sizes of a box are products of its widths, times the share of a side that a facet covers.
static bool box_geometry(const Batch *batch, Terminal terminal, real *values) {
  const Mesh *mesh = batch->mesh;
  const int *cells = batch->cell[terminal.side];
  const Embedding *embedding = batch->embedding[terminal.side];
  int kind = terminal.kind, across = embedding ? embedding->face / 2 : 0;
  unsigned axes = kind == TERMINAL_VOLUME             ? 7
                  : kind == TERMINAL_AREA             ? 7 & ~(1U << across)
                  : kind == TERMINAL_WIDTH            ? 1U << across
                  : kind == TERMINAL_INVERSE_JACOBIAN ? 1U << terminal.index / 3
                                                      : 0;
  if (!axes)
    return false;
  real share = kind == TERMINAL_AREA ? real_abs(reference_normal_entry(batch, across)) : 1;
  for (int lane = 0; lane < batch->lanes; lane++)
    values[lane] = share;
  for (int k = 0; k < mesh->dim; k++)
    for (int lane = 0; axes >> k & 1 && lane < batch->lanes; lane++)
      values[lane] *= box_width(mesh, cells[lane], k);
  for (int lane = 0; kind == TERMINAL_INVERSE_JACOBIAN && lane < batch->lanes; lane++)
    values[lane] = 1 / values[lane];
  return true;
}

static real entity_geometry(const Batch *batch, Terminal terminal, int lane) {
  const Mesh *mesh = batch->mesh;
  int cell = batch->cell[terminal.side][lane], facet = batch->entity[lane];
  switch (terminal.kind) {
  case TERMINAL_VOLUME:
    return mesh_cell_volume(mesh, cell);
  case TERMINAL_DIAMETER:
    return mesh_cell_diameter(mesh, cell);
  case TERMINAL_AREA:
    return mesh_facet_area(mesh, facet);
  case TERMINAL_WIDTH:
    return mesh_facet_width(mesh, facet, terminal.side);
  case TERMINAL_CENTRE:
    return centre(mesh, cell, terminal.index);
  case TERMINAL_NUDGE:
    return nudge(mesh, cell);
  default:
    return reference_normal_entry(batch, terminal.index);
  }
}

void batch_geometry(Batch *batch, Terminal terminal, real *values) {
  if (batch->mesh->geometry == GEOMETRY_BOXES && box_geometry(batch, terminal, values))
    return;
  if (batch->mesh->geometry == GEOMETRY_AFFINE && affine_geometry(batch, terminal, values))
    return;
  for (int lane = 0; lane < batch->lanes; lane++)
    values[lane] = lane < batch->count ? entity_geometry(batch, terminal, lane) : values[lane - 1];
}
