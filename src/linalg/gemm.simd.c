#include "linalg/gemm.h"

#include "linalg/lanes.h"

// A tile of C lives in registers: 24 of AVX-512's 32, and 12 of the 16 otherwise.
enum { TILE_ROWS = SIMD_WIDTH == 8 ? 6 : 4, TILE_VECTORS = SIMD_WIDTH == 8 ? 4 : 3 };
enum { PANEL_DEPTH = 256 }; // rows of B that stay in cache while A streams past

// `rows` x `vectors` of C at (i, j), whose last vector has `last` lanes.
ALWAYS_INLINE void tile(const Gemm *g, int i, int j, const int rows, const int vectors, int last) {
  const ptrdiff_t a_row = g->a_row, a_column = g->a_column, b_row = g->b_row, c_row = g->c_row;
  const real *a = g->a + i * a_row, *b = g->b + j;
  real *c = g->c + i * c_row + j;
  Lanes sum[TILE_ROWS][TILE_VECTORS];
  for (ptrdiff_t r = 0; r < rows; r++)
    for (ptrdiff_t v = 0; v < vectors; v++)
      sum[r][v] = g->accumulate ? load_part(c + r * c_row + v * SIMD_WIDTH,
                                            v == vectors - 1 ? last : SIMD_WIDTH)
                                : (Lanes){0};
  for (int l = g->k; l > 0; l--, a += a_column, b += b_row) {
    Lanes row[TILE_VECTORS];
    for (ptrdiff_t v = 0; v < vectors; v++)
      row[v] = v == vectors - 1 ? load_part(b + v * SIMD_WIDTH, last)
                                : *(const Lanes *)(b + v * SIMD_WIDTH);
    for (ptrdiff_t r = 0; r < rows; r++)
      for (ptrdiff_t v = 0; v < vectors; v++)
        sum[r][v] += a[r * a_row] * row[v];
  }
  for (ptrdiff_t r = 0; r < rows; r++)
    for (ptrdiff_t v = 0; v < vectors; v++)
      store_part(c + r * c_row + v * SIMD_WIDTH, sum[r][v], v == vectors - 1 ? last : SIMD_WIDTH);
}

ALWAYS_INLINE void strip(const Gemm *g, int j, const int vectors, int last) {
  int i = 0;
  for (; i + TILE_ROWS <= g->m; i += TILE_ROWS)
    tile(g, i, j, TILE_ROWS, vectors, last);
  int rest = g->m - i;
  if (rest == 1)
    tile(g, i, j, 1, vectors, last);
  else if (rest == 2)
    tile(g, i, j, 2, vectors, last);
  else if (rest == 3)
    tile(g, i, j, 3, vectors, last);
#if SIMD_WIDTH == 8
  else if (rest == 4)
    tile(g, i, j, 4, vectors, last);
  else if (rest == 5)
    tile(g, i, j, 5, vectors, last);
#endif
}

static void panel(const Gemm *g) {
  for (int j = 0; j < g->n; j += TILE_VECTORS * SIMD_WIDTH) {
    int width = int_min(g->n - j, TILE_VECTORS * SIMD_WIDTH);
    int vectors = (width + SIMD_WIDTH - 1) / SIMD_WIDTH;
    int last = width - (vectors - 1) * SIMD_WIDTH;
    if (vectors == 1)
      strip(g, j, 1, last);
    else if (vectors == 2)
      strip(g, j, 2, last);
#if SIMD_WIDTH == 8
    else if (vectors == 3)
      strip(g, j, 3, last);
#endif
    else
      strip(g, j, TILE_VECTORS, last);
  }
}

void SIMD_NAME(gemm)(const Gemm *product) {
  if (product->k <= PANEL_DEPTH) {
    panel(product);
    return;
  }
  Gemm part = *product;
  for (int l = 0; l < product->k; l += PANEL_DEPTH) {
    part.k = int_min(PANEL_DEPTH, product->k - l);
    part.a = product->a + l * product->a_column;
    part.b = product->b + l * product->b_row;
    part.accumulate = product->accumulate || l > 0;
    panel(&part);
  }
}
