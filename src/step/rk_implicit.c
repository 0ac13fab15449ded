// The slopes of a group of stages solve M K_i - F(Y_i, t_i) = 0, whose Jacobian has the blocks
// delta_ij M - dt a_ij F'(Y_i). Unknowns are ordered by cell, and by stage within a cell, so the
// system has the pattern of F' and suits the same solvers.
#include "step/rk_stages.h"

#include <limits.h>
#include <string.h>

struct ImplicitStages {
  NewtonOptions options;
  Form *derivative;
  Assembler *jacobian;
  Dependence dependence; // of the Jacobian
  Matrix *mass;
  // By group, for whole steps and for short ones. Equal groups use the entry of the first.
  NewtonMemory memory[2][RK_MAX_STAGES];
  real short_length;
  real *unknowns, *work, *force;
  StageGroup group; // being solved
  NewtonReport report;
  int64_t factorisations;
};

static real coefficient(const RungeKutta *rk, StageGroup group, int i, int j) {
  return rk->table.a[(group.first + i) * rk->table.stages + group.first + j];
}

// Copies between one stage's vector and its places in a vector of the whole group.
static void interleave(const RungeKutta *rk, int stage, real *single, real *whole, bool gather) {
  const Space *space = rk->state->space;
  int count = rk->implicit->group.count, cells = space->mesh->cell_count;
  int run = count == 1 ? cells : 1;
  for (int cell = 0; cell < cells; cell += run) {
    int begin = space->offset[cell], size = space->offset[cell + run] - begin;
    real *own = single + begin, *place = whole + (ptrdiff_t)begin * count + (ptrdiff_t)stage * size;
    memcpy(gather ? place : own, gather ? own : place, (size_t)size * sizeof(real));
  }
}

static void read_slopes(RungeKutta *rk) {
  StageGroup group = rk->implicit->group;
  for (int i = 0; i < group.count; i++)
    interleave(rk, i, rk->slopes[group.first + i], rk->implicit->unknowns, false);
}

static bool enter_stage(RungeKutta *rk, int stage, Error *error) {
  StageGroup group = rk->implicit->group;
  rk->time = stepper_time_after(&rk->stepper, 0) + rk->table.c[stage] * rk->length;
  const real *row = rk->table.a + (ptrdiff_t)stage * rk->table.stages;
  return rk_combine(rk, row, group.first + group.count, NO_STAGE) ||
         FAIL(error, "the solution is not finite (blow-up)");
}

static bool residual(void *context, real *values, Error *error) {
  RungeKutta *rk = context;
  ImplicitStages *implicit = rk->implicit;
  const Space *space = rk->state->space;
  read_slopes(rk);
  for (int i = 0; i < implicit->group.count; i++) {
    int stage = implicit->group.first + i;
    if (!enter_stage(rk, stage, error) || !rk_evaluate(rk, stage, implicit->force, error))
      return false;
    real *defect = rk->state->values; // free until the next stage is entered
    memcpy(defect, rk->slopes[stage], (size_t)space->dofs * sizeof(real));
    mass_apply(rk->mass, 0, space->mesh->cell_count, defect);
    for (int k = 0; k < space->dofs; k++)
      defect[k] -= implicit->force[k];
    interleave(rk, i, defect, values, true);
  }
  return true;
}

// Adds weight times `part` to the place (i, j) in each block of `whole`, whose pattern covers it.
static void add_part(Matrix *whole, int count, int i, int j, real weight, const Matrix *part) {
  for (int row = 0; row < part->block_rows; row++) {
    ptrdiff_t height = part->row_offset[row + 1] - part->row_offset[row];
    size_t at = whole->row_start[row];
    for (size_t k = part->row_start[row]; k < part->row_start[row + 1]; k++) {
      int column = part->block_column[k];
      while (whole->block_column[at] != column)
        at++;
      ptrdiff_t width = part->column_offset[column + 1] - part->column_offset[column];
      real *corner = (real *)whole->block[at] + (i + j * width * count) * height;
      for (ptrdiff_t c = 0; c < width; c++)
        for (ptrdiff_t r = 0; r < height; r++)
          corner[r + c * height * count] += weight * part->block[k][r + c * height];
    }
  }
}

// The least block column in any of the parts' rows that their cursors have not passed; passes it.
static int next_column(Matrix *const *parts, int count, int row, size_t *cursors) {
  int least = INT_MAX;
  for (int p = 0; p < count; p++)
    if (cursors[p] < parts[p]->row_start[row + 1])
      least = int_min(least, parts[p]->block_column[cursors[p]]);
  for (int p = 0; p < count; p++)
    cursors[p] +=
        cursors[p] < parts[p]->row_start[row + 1] && parts[p]->block_column[cursors[p]] == least;
  return least;
}

// Zeros, `stages` times as large each way as the parts' blocks, wherever any part has one.
static Matrix *covering_matrix(const Space *space, int stages, Matrix *const *parts, int count,
                               Error *error) {
  int cells = space->mesh->cell_count, *offset = ALLOCATE(int, cells + 1, error);
  size_t capacity = 0, used = 0, cursors[RK_MAX_STAGES + 1] = {0};
  for (int p = 0; p < count; p++)
    capacity += parts[p]->row_start[cells];
  for (int cell = 0; offset && cell <= cells; cell++)
    offset[cell] = space->offset[cell] * stages;
  Matrix *whole = offset ? matrix_new(cells, offset, cells, offset, capacity, error) : NULL;
  bool ok = whole;
  for (int row = 0; ok && row < cells; row++) {
    for (int column; ok && (column = next_column(parts, count, row, cursors)) != INT_MAX; used++) {
      size_t entries =
          (size_t)(offset[row + 1] - offset[row]) * (size_t)(offset[column + 1] - offset[column]);
      whole->block_column[used] = column;
      ok = (whole->block[used] = ARENA_ALLOCATE(&whole->storage, real, entries, error));
    }
    whole->row_start[row + 1] = used;
  }
  deallocate(offset);
  if (!ok)
    release(whole);
  return ok ? whole : NULL;
}

static Matrix *jacobian(void *context, Error *error) {
  RungeKutta *rk = context;
  ImplicitStages *implicit = rk->implicit;
  StageGroup group = implicit->group;
  Matrix *parts[RK_MAX_STAGES + 1] = {implicit->mass}, **stage_parts = parts + 1, *whole = NULL;
  bool ok = true;
  read_slopes(rk);
  for (int i = 0; ok && i < group.count; i++)
    ok = enter_stage(rk, group.first + i, error) &&
         (stage_parts[i] = assemble_matrix(implicit->jacobian, error));
  if (ok && group.count == 1) {
    whole = matrix_combine(1, implicit->mass, -rk->length * coefficient(rk, group, 0, 0),
                           stage_parts[0], error);
  } else if (ok) {
    whole = covering_matrix(rk->state->space, group.count, parts, group.count + 1, error);
    for (int i = 0; whole && i < group.count; i++) {
      add_part(whole, group.count, i, i, 1, implicit->mass);
      for (int j = 0; j < group.count; j++)
        add_part(whole, group.count, i, j, -rk->length * coefficient(rk, group, i, j),
                 stage_parts[i]);
    }
  }
  for (int i = 0; i < group.count; i++)
    release(stage_parts[i]);
  return whole;
}

static bool same_group(const RungeKutta *rk, StageGroup a, StageGroup b) {
  bool same = a.count == b.count;
  for (int i = 0; same && i < a.count; i++)
    for (int j = 0; j < a.count; j++)
      same &= coefficient(rk, a, i, j) == coefficient(rk, b, i, j);
  return same;
}

static void forget_all(NewtonMemory *memories) {
  for (int g = 0; g < RK_MAX_STAGES; g++)
    newton_forget(&memories[g]);
}

// Short steps that differ only by rounding share their factorisations.
static NewtonMemory *memory_for(RungeKutta *rk, int group) {
  ImplicitStages *implicit = rk->implicit;
  bool is_short = real_abs(rk->length - rk->stepper.dt) > REAL(1e-8) * rk->length;
  if (is_short && real_abs(rk->length - implicit->short_length) > REAL(1e-8) * rk->length) {
    forget_all(implicit->memory[1]);
    implicit->short_length = rk->length;
  }
  int first = 0;
  while (!same_group(rk, rk->groups[first], rk->groups[group]))
    first++;
  NewtonMemory *memory = &implicit->memory[is_short][first];
  memory->is_trusted &= rk->length == rk->stepper.dt;
  return memory;
}

// A lone stage starts from Y = u, since an explicit prediction of a stiff problem is far off.
// The state holds that prediction.
static void guess(RungeKutta *rk, StageGroup group) {
  real *unknowns = rk->implicit->unknowns;
  int dofs = rk->state->space->dofs;
  memset(unknowns, 0, (size_t)group.count * (size_t)dofs * sizeof(real));
  real weight = rk->length * coefficient(rk, group, 0, 0);
  for (int k = 0; group.count == 1 && k < dofs; k++)
    unknowns[k] = (rk->start[k] - rk->state->values[k]) / weight;
}

bool implicit_solve(RungeKutta *rk, int group, Error *error) {
  ImplicitStages *implicit = rk->implicit;
  const Dependence *reads = &implicit->dependence;
  int dofs = rk->state->space->dofs;
  implicit->group = rk->groups[group];
  guess(rk, implicit->group);
  Equations equations = {
      .size = implicit->group.count * dofs,
      .unknowns = implicit->unknowns,
      .scale = euclidean_norm(rk->start, dofs) / rk->length,
      .context = rk,
      .residual = residual,
      .jacobian = jacobian,
      .is_lazy = true,
      .is_affine = !reads->on_state && !reads->on_time && !rk->dependence.jumps,
  };
  NewtonMemory *memory = memory_for(rk, group);
  bool ok = newton_iterate(&equations, &implicit->options, memory, implicit->work,
                           &implicit->report, error);
  memory->is_trusted &= rk->length == rk->stepper.dt && !reads->on_callback;
  implicit->factorisations += implicit->report.factorisations;
  read_slopes(rk);
  return ok;
}

void implicit_refresh(RungeKutta *rk) {
  if (rk->implicit && dependence_changed(&rk->implicit->dependence)) {
    forget_all(rk->implicit->memory[0]);
    forget_all(rk->implicit->memory[1]);
  }
}

static Matrix *mass_matrix(const Space *space, Error *error) {
  Expr *trial = space_expr(space, TERMINAL_TRIAL, space, -1, error);
  Expr *test = trial ? space_expr(space, TERMINAL_TEST, space, -1, error) : NULL;
  Expr *product = test ? expr_inner(trial, test, error) : NULL;
  Measure *cells = product ? measure_new(DOMAIN_CELLS, error) : NULL;
  Form *form = cells ? form_new(product, cells, error) : NULL;
  Assembler *assembler = form ? assembler_new(form, NULL, error) : NULL;
  Matrix *matrix = assembler ? assemble_matrix(assembler, error) : NULL;
  assembler_free(assembler);
  const void *objects[] = {form, cells, product, test, trial};
  for (size_t k = 0; k < sizeof objects / sizeof *objects; k++)
    release(objects[k]);
  return matrix;
}

bool implicit_prepare(RungeKutta *rk, const NewtonOptions *options, Error *error) {
  size_t dofs = (size_t)rk->state->space->dofs, size = 0;
  for (int g = 0; g < rk->group_count; g++)
    if ((size_t)rk->groups[g].count * dofs > size)
      size = (size_t)rk->groups[g].count * dofs;
  if (size > INT_MAX)
    return FAIL(error, "the coupled stages have %zu unknowns, which is too many", size);
  ImplicitStages *implicit = rk->implicit = ARENA_ALLOCATE(&rk->storage, ImplicitStages, 1, error);
  if (!implicit)
    return false;
  implicit->options = *options;
  retain(options->solver.given.object);
  AssemblyOptions timed = {.time = &rk->time};
  return (implicit->unknowns = ARENA_ALLOCATE(&rk->storage, real, size, error)) &&
         (implicit->work = ARENA_ALLOCATE(&rk->storage, real, NEWTON_WORK_VECTORS * size, error)) &&
         (implicit->force = ARENA_ALLOCATE(&rk->storage, real, dofs, error)) &&
         (implicit->derivative = form_derivative(rk->rhs, rk->state, error)) &&
         (implicit->jacobian = assembler_new(implicit->derivative, &timed, error)) &&
         dependence_find(implicit->derivative, rk->state, &implicit->dependence, error) &&
         (implicit->mass = mass_matrix(rk->state->space, error));
}

void implicit_free(ImplicitStages *implicit) {
  if (!implicit)
    return;
  forget_all(implicit->memory[0]);
  forget_all(implicit->memory[1]);
  release(implicit->options.solver.given.object);
  release(implicit->mass);
  dependence_free(&implicit->dependence);
  assembler_free(implicit->jacobian);
  release(implicit->derivative);
}

int64_t implicit_factorisations(const ImplicitStages *implicit) {
  return implicit->factorisations;
}
