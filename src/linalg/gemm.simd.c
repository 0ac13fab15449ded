#include "linalg/gemm.h"

#include "linalg/lanes.h"

// A tile of C lives in registers: 24 of AVX-512's 32, and 12 of the 16 otherwise.
enum { TILE_ROWS = 6, TILE_VECTORS = SIMD_WIDTH == 8 ? 4 : 3 };
enum { PANEL_DEPTH = 256 }; // rows of B that stay in cache while A streams past

ALWAYS_INLINE Lanes load(const real *from, int part) {
  if (part)
    return load_part(from, part);
  return *(const Lanes *)from;
}

// `rows` x `vectors` of C at (i, j). With `last` lanes in the last vector it needs masks, which are
// slow on some processors; 0 stands for a whole one.
ALWAYS_INLINE void tile(const Gemm *g, int i, int j, const int rows, const int vectors,
                        const int last) {
  const ptrdiff_t a_row = g->a_row, a_column = g->a_column, b_row = g->b_row, c_row = g->c_row;
  const real *a = g->a + i * a_row, *b = g->b + j;
  real *c = g->c + i * c_row + j;
  Lanes sum[TILE_ROWS][TILE_VECTORS];
  for (ptrdiff_t r = 0; r < rows; r++)
    for (ptrdiff_t v = 0; v < vectors; v++)
      if (g->accumulate)
        sum[r][v] = load(c + r * c_row + v * SIMD_WIDTH, v == vectors - 1 ? last : 0);
      else
        sum[r][v] = (Lanes){0};
  for (int l = g->k; l > 0; l--, a += a_column, b += b_row) {
    Lanes row[TILE_VECTORS];
    for (ptrdiff_t v = 0; v < vectors; v++)
      row[v] = load(b + v * SIMD_WIDTH, v == vectors - 1 ? last : 0);
    for (ptrdiff_t r = 0; r < rows; r++)
      for (ptrdiff_t v = 0; v < vectors; v++)
        sum[r][v] += a[r * a_row] * row[v];
  }
  for (ptrdiff_t r = 0; r < rows; r++)
    for (ptrdiff_t v = 0; v < vectors; v++)
      if (last && v == vectors - 1)
        store_part(c + r * c_row + v * SIMD_WIDTH, sum[r][v], last);
      else
        *(Lanes *)(c + r * c_row + v * SIMD_WIDTH) = sum[r][v];
}

ALWAYS_INLINE void strip(const Gemm *g, int j, const int vectors, const int last) {
  const int height = SIMD_WIDTH < 8 && vectors == 3 ? 4 : TILE_ROWS;
  int i = 0;
  for (; i + height <= g->m; i += height)
    tile(g, i, j, height, vectors, last);
  int rest = g->m - i;
  if (rest == 1)
    tile(g, i, j, 1, vectors, last);
  else if (rest == 2)
    tile(g, i, j, 2, vectors, last);
  else if (rest == 3)
    tile(g, i, j, 3, vectors, last);
  else if (rest == 4 && height > 4)
    tile(g, i, j, 4, vectors, last);
  else if (rest == 5 && height > 4)
    tile(g, i, j, 5, vectors, last);
}

// Two vectors suit five or six rows, which then make one tile, and what is left of four vectors.
static void panel(const Gemm *g) {
  int left = g->n / SIMD_WIDTH, j = 0;
  bool pairs = SIMD_WIDTH < 8 && (g->m == 5 || g->m == 6);
  for (int vectors = 0; left > 0; left -= vectors, j += vectors * SIMD_WIDTH) {
    vectors = int_min(left, pairs || left == TILE_VECTORS + 1 ? 2 : TILE_VECTORS);
    if (vectors == TILE_VECTORS) {
      strip(g, j, TILE_VECTORS, 0);
    } else if (vectors == 1) {
      strip(g, j, 1, 0);
    } else {
      vectors = 2;
      strip(g, j, 2, 0);
    }
  }
  if (j < g->n)
    strip(g, j, 1, g->n - j);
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
