#include "step/stencil_code.h"

#include <stddef.h>

#define ALWAYS_INLINE static inline __attribute__((always_inline))

enum { STRIDE = STENCIL_UNROLL * SIMD_WIDTH };

ALWAYS_INLINE Lanes load(const real *row, ptrdiff_t at, ptrdiff_t vector) {
  return *(const Lanes *)(row + at + vector * SIMD_WIDTH);
}

ALWAYS_INLINE void store(real *row, ptrdiff_t at, ptrdiff_t vector, Lanes value) {
  *(Lanes *)(row + at + vector * SIMD_WIDTH) = value;
}

ALWAYS_INLINE Lanes absolute(Lanes value) {
#if SIMD_WIDTH == 1
  return real_abs(value);
#else
  typedef int64_t Bits __attribute__((vector_size(sizeof(Lanes))));
  return (Lanes)((Bits)value & INT64_MAX);
#endif
}

ALWAYS_INLINE const real *source(const StencilTile *tile, StencilTerm term) {
  return tile->rows[term.row] + term.shift;
}

// The offset comes last, so that a tiny one survives beside a difference that vanishes.
ALWAYS_INLINE void sum_of(const StencilInstruction *instruction, const StencilTile *tile,
                          const int count, const bool has_offset) {
  const real *from[STENCIL_MAX_TERMS];
  real weight[STENCIL_MAX_TERMS],
      offset = has_offset ? tile->weights[instruction->offset] : -REAL(0.0);
  real *to = tile->rows[instruction->target];
  for (int k = 0; k < count; k++) {
    from[k] = source(tile, instruction->terms[k]);
    weight[k] = tile->weights[instruction->terms[k].weight];
  }
  for (ptrdiff_t j = 0, length = tile->length; j < length; j += STRIDE) {
    Lanes total[STENCIL_UNROLL];
    for (int v = 0; v < STENCIL_UNROLL; v++)
      total[v] = -(Lanes){0}; // adding to minus zero costs nothing
#pragma GCC unroll 12
    for (int k = 0; k < count; k++)
      for (int v = 0; v < STENCIL_UNROLL; v++)
        total[v] += weight[k] * load(from[k], j, v);
    for (int v = 0; v < STENCIL_UNROLL; v++)
      store(to, j, v, total[v] + offset);
  }
}

// A loop for each number of terms keeps the weights in registers.
static void sum(const StencilInstruction *instruction, const StencilTile *tile) {
#define SUM_OF(count)                                                                              \
  case count:                                                                                      \
    sum_of(instruction, tile, count, false);                                                       \
    return
  switch (instruction->offset == WEIGHT_ZERO ? instruction->count : 0) {
    SUM_OF(1);
    SUM_OF(2);
    SUM_OF(3);
    SUM_OF(4);
    SUM_OF(5);
    SUM_OF(6);
    SUM_OF(7);
    SUM_OF(8);
    SUM_OF(9);
    SUM_OF(10);
    SUM_OF(11);
    SUM_OF(12);
  default:
    sum_of(instruction, tile, instruction->count, true);
  }
}

ALWAYS_INLINE void product_of(const StencilInstruction *instruction, const StencilTile *tile,
                              const bool is_plain, const bool absolute_a, const bool absolute_b) {
  const real *a = source(tile, instruction->terms[0]), *b = source(tile, instruction->terms[1]);
  const real *weights = tile->weights;
  real scale_a = weights[instruction->terms[0].weight];
  real scale_b = weights[instruction->terms[1].weight];
  real offset_a = weights[instruction->factor_offset[0]];
  real offset_b = weights[instruction->factor_offset[1]];
  real offset = weights[instruction->offset], *to = tile->rows[instruction->target];
  for (ptrdiff_t j = 0, length = tile->length; j < length; j += STRIDE)
    for (int v = 0; v < STENCIL_UNROLL; v++) {
      Lanes p = load(a, j, v), q = load(b, j, v);
      if (!is_plain) {
        p = scale_a * p + offset_a;
        q = scale_b * q + offset_b;
      }
      store(to, j, v, (absolute_a ? absolute(p) : p) * (absolute_b ? absolute(q) : q) + offset);
    }
}

static void product(const StencilInstruction *instruction, const StencilTile *tile) {
  bool is_plain = true;
  for (int k = 0; k < 2; k++)
    is_plain &=
        instruction->terms[k].weight == WEIGHT_ONE && instruction->factor_offset[k] == WEIGHT_ZERO;
  if (instruction->absolute[0] && instruction->absolute[1])
    product_of(instruction, tile, false, true, true);
  else if (instruction->absolute[0])
    product_of(instruction, tile, false, true, false);
  else if (instruction->absolute[1])
    product_of(instruction, tile, false, false, true);
  else if (is_plain)
    product_of(instruction, tile, true, false, false);
  else
    product_of(instruction, tile, false, false, false);
}

static void run_program(const StencilInstruction *instruction, const StencilTile *tile) {
  const real *inputs[3];
  for (int k = 0; k < instruction->count; k++)
    inputs[k] = source(tile, instruction->terms[k]);
  real *to = tile->rows[instruction->target];
  program_run(instruction->program, inputs, &to, 1, tile->length, tile->scratch);
  if (!instruction->program->output_varies[0]) // it folded to a constant
    for (int j = 1; j < tile->length; j++)
      to[j] = to[0];
}

void SIMD_NAME(stencil_run)(const StencilCode *code, const StencilTile *tile) {
  for (int i = 0; i < code->count; i++) {
    const StencilInstruction *instruction = &code->instructions[i];
    if (instruction->is_steady && tile->has_steady_rows)
      continue;
    if (instruction->op == STENCIL_SUM)
      sum(instruction, tile);
    else if (instruction->op == STENCIL_PRODUCT)
      product(instruction, tile);
    else
      run_program(instruction, tile);
  }
}

// Zero times a value is zero only if the value is finite.
bool SIMD_NAME(stencil_copy_finite)(real *to, const real *from, int count) {
  Lanes zeros[STENCIL_UNROLL] = {0};
  int j = 0;
  for (; j + STRIDE <= count; j += STRIDE)
    for (int v = 0; v < STENCIL_UNROLL; v++) {
      Lanes value = load(from, j, v);
      zeros[v] += 0 * value;
      store(to, j, v, value);
    }
  bool finite = true;
  for (; j < count; j++)
    finite &= real_is_finite(to[j] = from[j]);
  real lanes[STRIDE];
  for (int v = 0; v < STENCIL_UNROLL; v++)
    store(lanes, 0, v, zeros[v]);
  for (int k = 0; k < STRIDE; k++)
    finite &= lanes[k] == 0;
  return finite;
}
