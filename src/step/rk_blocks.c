// A linear problem with constant coefficients on equal cells is a stencil: every cell sees the same
// few small blocks. Applying those is faster than quadrature, and they stay in cache.
#include "step/rk_stages.h"

#include "step/repeated_rows.h"

enum { FEWEST_CELLS = 64, LARGEST_BLOCK = 128 };

struct BlockStencil {
  RepeatedRows *blocks;
  Dependence dependence; // of the blocks
  Assembler *rest;       // F at the state 0, or NULL if that is always zero
  real *rest_values;
  bool rest_changes;
};

void stencil_blocks_free(BlockStencil *stencil) {
  if (!stencil)
    return;
  repeated_rows_free(stencil->blocks);
  dependence_free(&stencil->dependence);
  assembler_free(stencil->rest);
  deallocate(stencil->rest_values);
  deallocate(stencil);
}

static bool has_equal_small_cells(const Space *space) {
  const Mesh *mesh = space->mesh;
  int size = space->offset[1];
  if (mesh->cell_count < FEWEST_CELLS || mesh->geometry == GEOMETRY_MULTILINEAR ||
      size > LARGEST_BLOCK)
    return false;
  real volume = mesh_cell_volume(mesh, 0), diameter = mesh_cell_diameter(mesh, 0);
  for (int cell = 1; cell < mesh->cell_count; cell++)
    if (space->offset[cell + 1] - space->offset[cell] != size ||
        real_abs(mesh_cell_volume(mesh, cell) - volume) > REAL(1e-6) * volume ||
        real_abs(mesh_cell_diameter(mesh, cell) - diameter) > REAL(1e-6) * diameter)
      return false;
  return true;
}

// Leaves stencil->blocks NULL if the Jacobian is not the same everywhere and always.
static bool find_blocks(RungeKutta *rk, BlockStencil *stencil, Error *error) {
  Form *jacobian = form_derivative(rk->rhs, rk->state, error);
  const Dependence *reads = &stencil->dependence;
  bool ok = jacobian && dependence_find(jacobian, rk->state, &stencil->dependence, error);
  if (ok && jacobian->trial && !reads->on_state && !reads->on_time && !reads->on_place) {
    Assembler *assembler = assembler_new(jacobian, NULL, error);
    Matrix *blocks = assembler ? assemble_matrix(assembler, error) : NULL;
    const Mesh *mesh = jacobian->mesh;
    real *inverse_mass = blocks ? ALLOCATE(real, mesh->cell_count, error) : NULL;
    for (int cell = 0; inverse_mass && cell < mesh->cell_count; cell++)
      inverse_mass[cell] = 1 / mesh_cell_volume(mesh, cell);
    ok = inverse_mass && repeated_rows_new(blocks, inverse_mass, &stencil->blocks, error);
    deallocate(inverse_mass);
    release(blocks);
    assembler_free(assembler);
    dependence_changed(&stencil->dependence);
  }
  release(jacobian);
  return ok;
}

static bool evaluate_rest(const RungeKutta *rk, const BlockStencil *stencil, Error *error) {
  if (!assemble_vector(stencil->rest, stencil->rest_values, error))
    return false;
  mass_solve(rk->mass, 0, rk->state->space->mesh->cell_count, stencil->rest_values);
  return true;
}

static bool find_rest(RungeKutta *rk, BlockStencil *stencil, Error *error) {
  const Space *space = rk->state->space;
  Expr *zero = expr_number(0, error);
  Substitution at_zero = {TERMINAL_FIELD, &rk->state->object, 0, space->components, zero};
  Form *rest = zero ? form_substitute(rk->rhs, &at_zero, 1, error) : NULL;
  Dependence reads = {0};
  bool ok = rest && dependence_find(rest, rk->state, &reads, error) &&
            (stencil->rest_values = ALLOCATE(real, space->dofs, error)) &&
            (stencil->rest = assembler_new(rest, &(AssemblyOptions){.time = &rk->time}, error));
  stencil->rest_changes = reads.on_time || reads.watched_count;
  dependence_free(&reads);
  release(rest);
  release(zero);
  if (!ok || stencil->rest_changes)
    return ok;
  if (!evaluate_rest(rk, stencil, error))
    return false;
  if (euclidean_norm(stencil->rest_values, space->dofs) == 0) {
    assembler_free(stencil->rest);
    stencil->rest = NULL;
  }
  return true;
}

bool stencil_blocks_prepare(RungeKutta *rk, Error *error) {
  if (rk->dependence.jumps || rk->dependence.on_callback ||
      !has_equal_small_cells(rk->state->space))
    return true;
  BlockStencil *stencil = ALLOCATE(BlockStencil, 1, error);
  bool ok = stencil && find_blocks(rk, stencil, error) &&
            (!stencil->blocks || find_rest(rk, stencil, error));
  if (ok && stencil->blocks)
    rk->stencil = stencil;
  else
    stencil_blocks_free(stencil);
  return ok;
}

void stencil_blocks_refresh(RungeKutta *rk) {
  if (rk->stencil && dependence_changed(&rk->stencil->dependence)) {
    stencil_blocks_free(rk->stencil);
    rk->stencil = NULL;
  }
}

bool stencil_blocks_slope(RungeKutta *rk, int stage, Error *error) {
  rk_set_time(rk, stage);
  const BlockStencil *stencil = rk->stencil;
  if (stencil->rest_changes && !evaluate_rest(rk, stencil, error))
    return false;
  return repeated_rows_apply(stencil->blocks, rk->state->values,
                             stencil->rest ? stencil->rest_values : NULL, rk->slopes[stage], error);
}
