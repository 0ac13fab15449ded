#include "step/stencil_code.h"

#include <stddef.h>

#define ALWAYS_INLINE static inline __attribute__((always_inline))

enum { MAX_RUNS = 5, MAX_WEIGHTS = 10 }; // in one loop

// An instruction at work: its entry j reads entry j + shift of a term's row.
typedef struct {
  const StencilInstruction *instruction;
  real *const *rows;
  const real *weights;
  Lanes *to;
  int count, shift;
} Pass;

ALWAYS_INLINE const Lanes *source(const Pass *pass, int k) {
  StencilTerm term = pass->instruction->terms[k];
  return (const Lanes *)pass->rows[term.row] + term.shift + pass->shift;
}

// Without this the compiler loads a value again for each use.
ALWAYS_INLINE Lanes in_register(Lanes value) {
#if SIMD_WIDTH > 2
  __asm__("" : "+v"(value));
#endif
  return value;
}

// The mask keeps all bits, or all but the sign.
ALWAYS_INLINE Lanes masked(Lanes value, int64_t mask) {
#if SIMD_WIDTH == 1
  return mask < 0 ? value : real_abs(value);
#else
  typedef int64_t Bits __attribute__((vector_size(sizeof(Lanes))));
  return (Lanes)((Bits)value & mask);
#endif
}

typedef struct {
  real scale[2], inner_offset[2], offset;
  int64_t mask;
  Lanes *to;
} Product;

ALWAYS_INLINE Product read_product(const Pass *pass, const StencilInstruction *product) {
  const real *weights = pass->weights;
  return (Product){{weights[product->terms[0].weight], weights[product->terms[1].weight]},
                   {weights[product->factor_offset[0]], weights[product->factor_offset[1]]},
                   weights[product->offset],
                   product->absolute ? INT64_MAX : -1,
                   (Lanes *)pass->rows[product->target]};
}

ALWAYS_INLINE Lanes multiply(const Product *p, Lanes a, Lanes b, const bool is_plain) {
  if (is_plain)
    return a * b;
  Lanes second = masked(p->scale[1] * b + p->inner_offset[1], p->mask);
  return (p->scale[0] * a + p->inner_offset[0]) * second + p->offset;
}

ALWAYS_INLINE void multiply_rows(const Pass *pass, const bool is_plain) {
  const Lanes *a = source(pass, 0), *b = source(pass, 1);
  Product product = read_product(pass, pass->instruction);
  for (ptrdiff_t at = 0, count = pass->count; at < count; at += STENCIL_BLOCK)
    for (int j = 0; j < STENCIL_BLOCK; j++)
      product.to[at + j] = multiply(&product, a[at + j], b[at + j], is_plain);
}

ALWAYS_INLINE void add_run(Lanes *total, const Lanes *from, const real *weight, const int taps) {
#pragma GCC unroll 8
  for (int j = 0; j < STENCIL_BLOCK + taps - 1; j++) {
    Lanes value = from[j];
    if (taps > 1)
      value = in_register(value);
#pragma GCC unroll 3
    for (int tap = 0; tap < taps; tap++)
      if (j >= tap && j - tap < STENCIL_BLOCK)
        total[j - tap] += weight[tap] * value;
  }
}

// Sums `runs` runs of `taps` terms from term `first` on, adding to what earlier terms gave. The
// offset comes last, so that a tiny one survives beside a difference that vanishes.
ALWAYS_INLINE void sum_runs(const Pass *pass, int first, const int runs, const int taps) {
  const StencilInstruction *instruction = pass->instruction;
  const Lanes *from[MAX_WEIGHTS];
  real weight[MAX_WEIGHTS], offset = pass->weights[instruction->offset];
#pragma GCC unroll 16
  for (int k = 0; k < runs * taps; k++) {
    from[k] = source(pass, first + k);
    weight[k] = pass->weights[instruction->terms[first + k].weight];
  }
  bool has_offset = instruction->offset != WEIGHT_ZERO && first + runs * taps == instruction->count;
  Lanes *to = pass->to;
  for (ptrdiff_t at = 0, count = pass->count; at < count; at += STENCIL_BLOCK) {
    Lanes total[STENCIL_BLOCK] = {0};
#pragma GCC unroll 16
    for (int k = 0; k < runs * taps; k += taps)
      add_run(total, from[k] + at, weight + k, taps);
    if (__builtin_expect(first > 0, 0))
      for (int j = 0; j < STENCIL_BLOCK; j++)
        total[j] += to[at + j];
    if (__builtin_expect(has_offset, 0))
      for (int j = 0; j < STENCIL_BLOCK; j++)
        total[j] += offset;
    for (int j = 0; j < STENCIL_BLOCK; j++)
      to[at + j] = total[j];
  }
}

// A loop for each number and length of runs keeps its weights in registers.
// clang-format off
#define LOOPS(X)                                                                                   \
  X(0, 1) X(1, 1) X(2, 1) X(3, 1) X(4, 1) X(5, 1)                                                  \
  X(1, 2) X(2, 2) X(3, 2) X(4, 2) X(5, 2) X(1, 3) X(2, 3) X(3, 3)
#define DEFINE_LOOP(runs, taps)                                                                    \
  static void sum_##runs##_##taps(const Pass *pass, int first) { sum_runs(pass, first, runs, taps); }
#define LIST_LOOP(runs, taps) [runs][(taps) - 1] = sum_##runs##_##taps,
LOOPS(DEFINE_LOOP)
static void (*const loops[MAX_RUNS + 1][STENCIL_MAX_RUN])(const Pass *, int) = {LOOPS(LIST_LOOP)};
// clang-format on

static void sum(const Pass *pass) {
  static const int most_runs[STENCIL_MAX_RUN] = {MAX_RUNS, MAX_WEIGHTS / 2, MAX_WEIGHTS / 3};
  int first = 0;
  for (int taps = STENCIL_MAX_RUN; taps > 0; taps--)
    for (int left = pass->instruction->runs[taps - 1], runs = 0; left > 0; left -= runs) {
      runs = int_min(left, most_runs[taps - 1]);
      loops[runs][taps - 1](pass, first);
      first += runs * taps;
    }
  if (first == 0)
    loops[0][0](pass, 0);
}

// Neither the sum nor its riders have weights.
ALWAYS_INLINE void add_with_riders(const Pass *pass, const int terms) {
  const StencilInstruction *instruction = pass->instruction;
  const Lanes *a = source(pass, 0), *b = source(pass, 1), *c = source(pass, terms - 1);
  Product square = read_product(pass, instruction + instruction->riders[0]);
  Product other = read_product(pass, instruction + instruction->riders[1]);
  other.scale[0] = other.scale[1] = 1;
  bool has_square = instruction->riders[0], has_other = instruction->riders[1];
  Lanes *to = pass->to;
  for (ptrdiff_t at = 0, count = pass->count; at < count; at += STENCIL_BLOCK) {
    Lanes total[STENCIL_BLOCK];
    for (int j = 0; j < STENCIL_BLOCK; j++) {
      total[j] = a[at + j] + b[at + j];
      if (terms > 2)
        total[j] += c[at + j];
    }
    for (int j = 0; j < STENCIL_BLOCK; j++)
      to[at + j] = total[j];
    for (int j = 0; has_square && j < STENCIL_BLOCK; j++)
      square.to[at + j] = multiply(&square, total[j], total[j], true);
    for (int j = 0; has_other && j < STENCIL_BLOCK; j++)
      other.to[at + j] = multiply(&other, total[j], total[j], false);
  }
}

static void run_program(const Pass *pass, real *scratch) {
  const Program *program = pass->instruction->program;
  const real *inputs[3];
  for (int k = 0; k < pass->instruction->count; k++)
    inputs[k] = (const real *)source(pass, k);
  real *to = (real *)pass->to;
  program_run(program, inputs, &to, 1, pass->count * SIMD_WIDTH, scratch);
  if (!program->output_varies[0]) // it folded to a constant
    for (int j = 1; j < pass->count * SIMD_WIDTH; j++)
      to[j] = to[0];
}

int SIMD_NAME(stencil_lanes)(void) {
  return SIMD_WIDTH;
}

void SIMD_NAME(stencil_run)(const StencilCode *code, const StencilTile *tile, bool steady) {
  int reach = code->left + code->right;
  for (int i = 0; i < code->count; i++) {
    const StencilInstruction *instruction = &code->instructions[i];
    if (instruction->is_steady != steady || instruction->is_rider)
      continue;
    Lanes *to = (Lanes *)tile->rows[instruction->target];
    Pass pass = {instruction, tile->rows, tile->weights, to, tile->length, 0};
    if (instruction->target < 2 * code->components) {
      pass.to += reach;
      pass.shift = code->left;
    } else {
      pass.count += reach;
    }
    bool has_riders = instruction->riders[0] || instruction->riders[1];
    if (has_riders && instruction->count == 2)
      add_with_riders(&pass, 2);
    else if (has_riders)
      add_with_riders(&pass, 3);
    else if (instruction->op == STENCIL_SUM)
      sum(&pass);
    else if (instruction->op == STENCIL_PROGRAM)
      run_program(&pass, tile->scratch);
    else if (instruction->is_plain)
      multiply_rows(&pass, true);
    else
      multiply_rows(&pass, false);
  }
}

void SIMD_NAME(stencil_carry)(real *row, int length, int reach, real *carry) {
  Lanes *entries = (Lanes *)row, *saved = (Lanes *)carry;
  for (int j = 0; j < reach; j++) {
    entries[j] = saved[j];
    saved[j] = entries[length + j];
  }
}

void SIMD_NAME(stencil_fill_lane)(real *lane, const real *nodes, int count) {
#pragma GCC unroll 4
  for (ptrdiff_t j = 0; j < count; j++)
    lane[j * SIMD_WIDTH] = nodes[j];
}

bool SIMD_NAME(stencil_drain_lane)(real *nodes, const real *lane, int count) {
  int64_t flaws = 0;
  for (ptrdiff_t j = 0; j < count; j++) {
    nodes[j] = lane[j * SIMD_WIDTH];
    flaws |= !real_is_finite(nodes[j]);
  }
  return !flaws;
}
