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

static void invert_jacobians(Batch *batch, int side) {
  const Mesh *mesh = batch->mesh;
  bool simplex = shape_is_simplex(mesh_shape(mesh, batch->cell[side][0]));
  for (int lane = 0; lane < batch->lanes; lane++) {
    int cell = batch->cell[side][lane];
    real j[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    const real *origin = mesh_corner(mesh, cell, 0);
    for (int k = 0; k < mesh->dim; k++) {
      const real *corner = mesh_corner(mesh, cell, simplex ? k + 1 : 1 << k);
      for (int i = 0; i < mesh->dim; i++)
        j[i][k] = corner[i] - origin[i];
    }
    real adjugate[9] = {
        j[1][1] * j[2][2] - j[1][2] * j[2][1], j[0][2] * j[2][1] - j[0][1] * j[2][2],
        j[0][1] * j[1][2] - j[0][2] * j[1][1], j[1][2] * j[2][0] - j[1][0] * j[2][2],
        j[0][0] * j[2][2] - j[0][2] * j[2][0], j[0][2] * j[1][0] - j[0][0] * j[1][2],
        j[1][0] * j[2][1] - j[1][1] * j[2][0], j[0][1] * j[2][0] - j[0][0] * j[2][1],
        j[0][0] * j[1][1] - j[0][1] * j[1][0]};
    real scale = 1 / (j[0][0] * adjugate[0] + j[0][1] * adjugate[3] + j[0][2] * adjugate[6]);
    for (int entry = 0; entry < 9; entry++)
      batch->inverse[side][entry][lane] = scale * adjugate[entry];
  }
  batch->inverted[side] = true;
}

// An outward normal of the inside cell's reference shape, of no particular length.
static void face_direction(const Embedding *embedding, real direction[3]) {
  for (int k = 0; k < 3; k++)
    if (shape_is_simplex(embedding->shape))
      direction[k] = embedding->face ? -(real)(k == embedding->face - 1)
                                     : (real)(k < shape_dim(embedding->shape));
    else
      direction[k] = k != embedding->face / 2 ? 0 : embedding->face % 2 ? 1 : -1;
}

static real reference_normal(const Batch *batch, int axis) {
  const Embedding *embedding = batch->embedding[0];
  if (!embedding)
    return shape_volume(batch_shape(batch));
  const real *s = embedding->tangent[0], *t = embedding->tangent[1];
  real direction[3], normal[3] = {s[1], -s[0], 0}, agreement = 0;
  face_direction(embedding, direction);
  for (int k = 0; k < 3; k++) {
    if (batch->mesh->dim == 3)
      normal[k] = s[(k + 1) % 3] * t[(k + 2) % 3] - s[(k + 2) % 3] * t[(k + 1) % 3];
    agreement += normal[k] * direction[k];
  }
  return batch->mesh->dim == 1
             ? direction[axis]
             : (agreement > 0 ? 1 : -1) * normal[axis] * shape_volume(batch_shape(batch));
}

// J^-T N, normalised.
static void affine_normal(Batch *batch, int axis, real *values) {
  real direction[3];
  face_direction(batch->embedding[0], direction);
  if (!batch->inverted[0])
    invert_jacobians(batch, 0);
  for (int lane = 0; lane < batch->lanes; lane++) {
    real normal[3] = {0};
    for (int k = 0; k < 3; k++)
      for (int i = 0; i < 3; i++)
        normal[i] += direction[k] * batch->inverse[0][3 * k + i][lane];
    values[lane] = normal[axis] /
                   real_sqrt(normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2]);
  }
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
  if (!axes || (kind == TERMINAL_AREA && terminal.side))
    return false;
  real share = kind == TERMINAL_AREA ? real_abs(reference_normal(batch, across)) : 1;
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
  case TERMINAL_INVERSE_JACOBIAN:
    return batch->inverse[terminal.side][terminal.index][lane];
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
    return reference_normal(batch, terminal.index);
  }
}

void batch_geometry(Batch *batch, Terminal terminal, real *values) {
  if (batch->mesh->geometry == GEOMETRY_BOXES && box_geometry(batch, terminal, values))
    return;
  if (terminal.kind == TERMINAL_NORMAL) {
    affine_normal(batch, terminal.index, values);
    return;
  }
  if (terminal.kind == TERMINAL_INVERSE_JACOBIAN && !batch->inverted[terminal.side])
    invert_jacobians(batch, terminal.side);
  for (int lane = 0; lane < batch->lanes; lane++)
    values[lane] = lane < batch->count ? entity_geometry(batch, terminal, lane) : values[lane - 1];
}
