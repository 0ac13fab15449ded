#include "solve/iterative/rows.h"

#include "linalg/lanes.h"
#include "linalg/matvec.h"
#include "solve/arrays.h"

// The block sizes of the usual bases get kernels of their own, which keep a row in registers.
#if SIMD_WIDTH > 2
#define COMMON_SIZES(X) X(1) X(3) X(4) X(6) X(8) X(9) X(10) X(12) X(15) X(16) X(20) X(25) X(27)
#elif SIMD_WIDTH == 2
#define COMMON_SIZES(X) X(3) X(4) X(6)
#else
#define COMMON_SIZES(X) X(1)
#endif

enum { MOST_VECTORS = 7 };

#define add_block_times SIMD_NAME(block_apply)

// NOLINTNEXTLINE(bugprone-macro-parentheses): v names a variable
#define FOR_VECTORS(v, m) _Pragma("GCC unroll 7") for (int v = 0; v * SIMD_WIDTH < (m); v++)

ALWAYS_INLINE Lanes load(const int m, const real *from, int v) {
  int left = m - v * SIMD_WIDTH;
  from += v * SIMD_WIDTH;
  return left >= SIMD_WIDTH ? *(const Lanes *)from : load_part(from, left);
}

ALWAYS_INLINE void store(const int m, real *to, int v, Lanes value) {
  store_part(to + v * SIMD_WIDTH, value, int_min(m - v * SIMD_WIDTH, SIMD_WIDTH));
}

// sum -= B x. Short blocks put their odd columns in a second sum, to hide latency.
ALWAYS_INLINE void subtract_block(const int m, const real *block, const real *x, Lanes *sum) {
  const bool paired = m > 1 && m <= 4 * SIMD_WIDTH;
  Lanes odd[MOST_VECTORS] = {0};
  const int pairs_end = paired ? m - 1 : 0;
  int c = 0;
#pragma GCC unroll 4
  for (; c < pairs_end; c += 2)
    FOR_VECTORS(v, m) {
      sum[v] -= load(m, block + c * m, v) * x[c];
      odd[v] += load(m, block + (c + 1) * m, v) * x[c + 1];
    }
#pragma GCC unroll 1
  for (; c < m; c++)
    FOR_VECTORS(v, m) {
      sum[v] -= load(m, block + c * m, v) * x[c];
    }
  if (paired)
    FOR_VECTORS(v, m) {
      sum[v] -= odd[v];
    }
}

ALWAYS_INLINE bool reads_b(PassKind kind) {
  return kind <= PASS_BACKWARD;
}
ALWAYS_INLINE bool solves(PassKind kind) {
  return kind <= PASS_FINISH;
}
ALWAYS_INLINE bool runs_backward(PassKind kind) {
  return kind == PASS_BACKWARD || kind == PASS_FINISH;
}

// A pass reads the terms before `left`, and those after `right`.
ALWAYS_INLINE int left_end(PassKind kind, const Stencil *row) {
  return kind == PASS_PRODUCT                            ? row->count
         : kind == PASS_FORWARD || kind == PASS_BACKWARD ? row->lower
                                                         : 0;
}
ALWAYS_INLINE int right_start(PassKind kind, const Stencil *row) {
  return runs_backward(kind) || kind == PASS_REMAINDER ? row->lower : row->count;
}

ALWAYS_INLINE void prefetch(const void *block, int entries) {
  for (const real *at = block, *end = at + entries; at < end; at += 64 / sizeof(real))
    __builtin_prefetch(at);
}

// A pass skips half of each row, which the processor's own prefetching cannot follow. Inlining
// this into every kernel would double the time to compile them.
__attribute__((noinline)) static void prefetch_ahead(const Pass *pass, PassKind kind, ptrdiff_t i) {
  enum { AHEAD = 3 };
  __asm__ volatile(""); // or the compiler drops the call, which has no effect that it can see
  i += runs_backward(kind) ? -AHEAD : AHEAD;
  if (i < 0 || i >= pass->rows->pattern->block_rows)
    return;
  const Stencil *row = pass->rows->of_row[i];
  for (int k = 0; k < row->count; k++)
    if (k < left_end(kind, row) || k > right_start(kind, row))
      prefetch(row->terms[k].block, row->height * row->terms[k].width);
  if (solves(kind))
    prefetch(pass->inverse[i], row->height * row->height);
}

// The neighbour that was updated last comes last, so that the others need not wait for it.
ALWAYS_INLINE void common_rows(const int m, const PassKind kind, const Pass *given) {
  const Pass pass = *given;
  const Stencils rows = *pass.rows;
  for (ptrdiff_t done = 0; done < pass.end - pass.first; done++) {
    ptrdiff_t i = runs_backward(kind) ? pass.end - 1 - done : pass.first + done;
    if (rows.streams)
      prefetch_ahead(given, kind, i);
    const Stencil *row = rows.of_row[i];
    const real *x = pass.x + rows.base[i];
    real *y = pass.y + (i - pass.first) * m, rest[MOST_VECTORS * SIMD_WIDTH];
    Lanes sum[MOST_VECTORS] = {0};
    if (reads_b(kind))
      FOR_VECTORS(v, m) {
        sum[v] = load(m, pass.b + i * m, v);
      }
    for (int k = 0; k < left_end(kind, row); k++)
      subtract_block(m, row->terms[k].block, x + row->terms[k].column, sum);
    for (int k = row->count - 1; k > right_start(kind, row); k--)
      subtract_block(m, row->terms[k].block, x + row->terms[k].column, sum);
    if (solves(kind)) {
      FOR_VECTORS(v, m) {
        ((Lanes *)rest)[v] = -sum[v];
        sum[v] = (Lanes){0};
        if (kind == PASS_FINISH)
          sum[v] = load(m, y, v);
      }
      subtract_block(m, pass.inverse[i], rest, sum);
    }
    FOR_VECTORS(v, m) {
      store(m, y, v, sum[v] * (real)(kind == PASS_PRODUCT ? -1 : 1));
    }
  }
}

// Small blocks gain from a loop for each kind of pass.
ALWAYS_INLINE void common_pass(const int m, const Pass *pass) {
  if (m > 10 || pass->kind == PASS_JACOBI || pass->kind == PASS_FINISH)
    common_rows(m, pass->kind, pass);
  else if (pass->kind == PASS_FORWARD)
    common_rows(m, PASS_FORWARD, pass);
  else if (pass->kind == PASS_BACKWARD)
    common_rows(m, PASS_BACKWARD, pass);
  else if (pass->kind == PASS_REMAINDER)
    common_rows(m, PASS_REMAINDER, pass);
  else
    common_rows(m, PASS_PRODUCT, pass);
}

// rest -= B x, for the rows of a block from `top` on that so many vectors hold.
ALWAYS_INLINE void subtract_slice(const int vectors, const Diagonals *block, ptrdiff_t stride,
                                  int top, const real *x, real *rest) {
  Lanes sum[MOST_VECTORS];
  FOR_VECTORS(v, vectors * SIMD_WIDTH) {
    sum[v] = ((Lanes *)(rest + top))[v];
  }
  const real *values = block->values + top;
  for (int d = 0; d < block->count; d++, values += stride) {
    const Lanes *shifted = (const Lanes *)(x + top + block->offset[d]);
    FOR_VECTORS(v, vectors * SIMD_WIDTH) {
      sum[v] -= ((const Lanes *)values)[v] * shifted[v];
    }
  }
  FOR_VECTORS(v, vectors * SIMD_WIDTH) {
    ((Lanes *)(rest + top))[v] = sum[v];
  }
}

// The shifted loads reach into the neighbours' part of x, where they meet zeros.
static void subtract_diagonals(int m, const Diagonals *block, const real *x, real *rest) {
  ptrdiff_t stride = simd_padded(m);
  int top = 0;
#define SLICES(vectors)                                                                            \
  for (; top + ((vectors)-1) * SIMD_WIDTH < m; top += (vectors)*SIMD_WIDTH)                        \
    subtract_slice(vectors, block, stride, top, x, rest);
  SLICES(MOST_VECTORS)
  SLICES(4)
  SLICES(2)
  SLICES(1)
}

static void subtract_term(const Stencil *row, const Term *term, const real *x, real *rest) {
  if (row->by_diagonals)
    subtract_diagonals(row->height, term->block, x + term->column, rest);
  else
    add_block_times(row->height, term->width, -1, term->block, x + term->column, rest);
}

static void general_pass(const Pass *pass) {
  const PassKind kind = pass->kind;
  const int *top = pass->rows->pattern->row_offset;
  for (int done = 0; done < pass->end - pass->first; done++) {
    int i = runs_backward(kind) ? pass->end - 1 - done : pass->first + done;
    if (pass->rows->streams)
      prefetch_ahead(pass, kind, i);
    const Stencil *row = pass->rows->of_row[i];
    const real *x = pass->x + pass->rows->base[i];
    real *restrict rest = pass->work, *y = pass->y + (top[i] - top[pass->first]);
    int m = row->height;
    for (int r = 0; r < m; r += SIMD_WIDTH) {
      Lanes start = {0};
      if (reads_b(kind))
        start = load(m - r, pass->b + top[i] + r, 0);
      *(Lanes *)(rest + r) = start;
    }
    for (int k = 0; k < left_end(kind, row); k++)
      subtract_term(row, &row->terms[k], x, rest);
    for (int k = row->count - 1; k > right_start(kind, row); k--)
      subtract_term(row, &row->terms[k], x, rest);
    const real factor = solves(kind) ? 0 : kind == PASS_PRODUCT ? -1 : 1;
    for (int r = 0; kind != PASS_FINISH && r < m; r += SIMD_WIDTH)
      store(m - r, y + r, 0, factor * *(Lanes *)(rest + r));
    if (solves(kind))
      add_block_times(m, m, 1, pass->inverse[i], rest, y);
  }
}

void SIMD_NAME(rows_pass)(const Pass *pass) {
  switch (pass->rows->by_diagonals ? 0 : pass->rows->common_size) {
#define PASS(m)                                                                                    \
  case m:                                                                                          \
    common_pass(m, pass);                                                                          \
    break;
    COMMON_SIZES(PASS)
  default:
    general_pass(pass);
  }
}

ALWAYS_INLINE real column_dot(const int m, const real *column, const real *x) {
  Lanes sum = {0};
  for (int v = 0; v * SIMD_WIDTH < m; v++)
    sum += load(m, column, v) * load(m, x, v);
  real entries[SIMD_WIDTH];
  *(Lanes *)entries = sum;
  for (int half = SIMD_WIDTH / 2; half > 0; half /= 2)
    for (int k = 0; k < half; k++)
      entries[k] += entries[k + half];
  return entries[0];
}

// A `common` size of 0 reads each row's own, and any width.
ALWAYS_INLINE void restrict_all(const int common, const Stencils *p, int first, int end,
                                const real *restrict fine, real *restrict coarse) {
  for (int i = first; i < end; i++) {
    const Stencil *row = p->of_row[i];
    int m = common ? common : row->height;
    real *base = coarse + p->base[i];
    for (const Term *term = row->terms; term < row->terms + row->count; term++)
      for (ptrdiff_t c = 0; c < (common ? 1 : term->width); c++)
        base[term->column + c] += column_dot(m, (const real *)term->block + c * m, fine);
    fine += m;
  }
}

static int scalar_size(const Stencils *p) {
  return p->pattern->block_columns == p->pattern->columns ? p->common_size : 0;
}

void SIMD_NAME(restrict_rows)(const Stencils *p, int first, int end, const real *fine,
                              real *coarse) {
  switch (scalar_size(p)) {
#define RESTRICT(m)                                                                                \
  case m:                                                                                          \
    restrict_all(m, p, first, end, fine, coarse);                                                  \
    break;
    COMMON_SIZES(RESTRICT)
  default:
    restrict_all(0, p, first, end, fine, coarse);
  }
}

ALWAYS_INLINE void prolong_common(const int m, const Stencils *p, int first, int end,
                                  const real *coarse, real *fine) {
  for (int i = first; i < end; i++, fine += m) {
    const Stencil *row = p->of_row[i];
    const real *base = coarse + p->base[i];
    Lanes sum[MOST_VECTORS] = {0};
    FOR_VECTORS(v, m) {
      sum[v] = load(m, fine, v);
    }
    for (const Term *term = row->terms; term < row->terms + row->count; term++)
      FOR_VECTORS(v, m) {
        sum[v] += load(m, term->block, v) * base[term->column];
      }
    FOR_VECTORS(v, m) {
      store(m, fine, v, sum[v]);
    }
  }
}

void SIMD_NAME(prolong_rows)(const Stencils *p, int first, int end, const real *coarse,
                             real *fine) {
  switch (scalar_size(p)) {
#define PROLONG(m)                                                                                 \
  case m:                                                                                          \
    prolong_common(m, p, first, end, coarse, fine);                                                \
    break;
    COMMON_SIZES(PROLONG)
  default:
    for (int i = first; i < end; fine += p->of_row[i++]->height) {
      const Stencil *row = p->of_row[i];
      for (const Term *term = row->terms; term < row->terms + row->count; term++)
        add_block_times(row->height, term->width, 1, term->block,
                        coarse + p->base[i] + term->column, fine);
    }
  }
}
