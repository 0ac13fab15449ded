#include "form/stage.h"

#include "form/pullback.h"

#include <string.h>

static const Tabulation *tabulate(Stage *stage, const Batch *like, Terminal function, int *start,
                                  Error *error) {
  TabulationKey key = {.embedding = like->embedding[function.side],
                       .weighted = function.kind == TERMINAL_TEST};
  key.basis = local_basis(like->mesh, terminal_space(function), function.index,
                          like->cell[function.side][0], start);
  memcpy(key.derivative, function.derivative, 3);
  return evaluator_tabulation(&stage->evaluator, &key, error);
}

Combinations lane_combinations(Terminal function, const Batch *batch, int lane) {
  return space_combinations(terminal_space(function), function.index,
                            batch->cell[function.side][lane]);
}

bool stage_init(Stage *stage, const Kernels *kernels, const Variant *variant, const Batch *like,
                const Patch *patch, int degree, int uses, Arena *arena, Error *error) {
  *stage = (Stage){.variant = variant};
  int lanes = uses == 1 ? 1 : int_min(simd_padded(uses), batch_capacity(patch->count));
  if (!evaluator_init(&stage->evaluator, variant->program, kernels->time, like, patch, degree,
                      lanes, arena, error) ||
      !(stage->tables = ARENA_ALLOCATE(arena, TermTables, variant->term_count, error)) ||
      !(stage->couplings = ARENA_ALLOCATE(arena, Coupling, variant->term_count, error)))
    return false;
  for (int t = 0; t < variant->term_count; t++) {
    const Term *term = &variant->terms[t];
    if (t == 0 || term_compare_coupling(term - 1, term) != 0)
      stage->couplings[stage->coupling_count++] =
          (Coupling){.first = t, .test_side = term->test.side, .trial_side = term->trial.side};
    Coupling *coupling = &stage->couplings[stage->coupling_count - 1];
    coupling->end = t + 1;
    coupling->combined = lane_combinations(term->test, like, 0).coefficients ||
                         lane_combinations(term->trial, like, 0).coefficients;
    TermTables *tables = &stage->tables[t];
    if (!(tables->test = tabulate(stage, like, term->test, &coupling->test_start, error)) ||
        (kernels->form->trial &&
         !(tables->trial = tabulate(stage, like, term->trial, &coupling->trial_start, error))))
      return false;
  }
  return !kernels->form->trial || stage_prepare_matrix(stage, uses, error);
}

static void add_combined_rows(const Tabulation *test, Terminal function, const Batch *batch,
                              const real *modes, real *const *rows) {
  for (int lane = 0; lane < batch->count; lane++) {
    Combinations c = lane_combinations(function, batch, lane);
    for (ptrdiff_t k = 0; k < c.size; k++) {
      real value = modes[test->position[k] * batch->lanes + lane];
      for (ptrdiff_t j = 0; j < c.count; j++)
        rows[lane][j] += c.coefficients[j * c.size + k] * value;
    }
  }
}

void stage_add_vector(const Stage *stage, Workspace *workspace, unsigned sides, const Space *space,
                      real *values) {
  const Batch *batch = &workspace->batch;
  void (*scatter)(const real *, int, const int *, int, int, real *const *) =
      SIMD_CHOOSE(lanes_scatter);
  for (int c = 0; c < stage->coupling_count; c++) {
    const Coupling *coupling = &stage->couplings[c];
    if (!(sides >> coupling->test_side & 1))
      continue;
    const Tabulation *test = stage->tables[coupling->first].test;
    real *modes = workspace->spare, *work = modes + (ptrdiff_t)test->mode_count * batch->lanes;
    for (int t = coupling->first; t < coupling->end; t++) {
      if (!stage->variant->program->output_varies[t])
        spread_uniform(workspace->outputs[t], stage->evaluator.patch.count, batch->lanes);
      tabulation_integrate(stage->tables[t].test, workspace->outputs[t], modes, batch->lanes,
                           t > coupling->first, work);
    }
    real *rows[PROGRAM_MAX_LANES];
    for (int lane = 0; lane < batch->count; lane++) {
      int cell = batch->cell[coupling->test_side][lane];
      rows[lane] = values + (space ? space->offset[cell] : cell) + coupling->test_start;
    }
    if (coupling->combined)
      add_combined_rows(test, stage->variant->terms[coupling->first].test, batch, modes, rows);
    else
      scatter(modes, test->size, test->position, batch->lanes, batch->count, rows);
  }
}
