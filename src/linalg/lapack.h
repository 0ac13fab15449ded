// The one layer through which BLAS and LAPACK are reached. Arrays are column-major and double,
// whatever `real` is. Nothing here allocates, and all but blas_use_threads may be called from any
// thread. LAPACK's eigenvalue drivers are behind linalg/eigen.h.
#ifndef SALTUS_LINALG_LAPACK_H
#define SALTUS_LINALG_LAPACK_H

#include <stdbool.h>

// BLAS runs on one thread, so that results do not depend on the thread count and it can be called
// inside OpenMP regions. A large factorisation may turn threads on, and must turn them off again.
void blas_use_threads(bool wanted);

// C = alpha A B + beta C, with C of m x n, an inner size k and leading dimensions lda, ldb, ldc.
void blas_gemm(int m, int n, int k, double alpha, const double *a, int lda, const double *b,
               int ldb, double beta, double *c, int ldc);

// Factorisations work in place, and return false on a pivot that is exactly zero (for Cholesky,
// not positive). Solves overwrite the n x count array b.
bool lapack_lu(int n, double *a, int *pivots);
void lapack_lu_solve(int n, const double *lu, const int *pivots, bool transposed, int count,
                     double *b);
bool lapack_cholesky(int n, double *a); // reads and writes the lower triangle
void lapack_cholesky_solve(int n, const double *factor, int count, double *b);

// A band has 2 lower + upper + 1 rows, and entry (i, j) is in row lower + upper + i - j of column
// j.
bool lapack_band_lu(int n, int lower, int upper, double *band, int *pivots);
void lapack_band_solve(int n, int lower, int upper, const double *band, const int *pivots,
                       bool transposed, int count, double *b);

// Overwrites x with B x, or with the product by B's transpose.
typedef void (*LapackProduct)(void *context, bool transposed, double *x);
// Estimates the 1-norm of the n x n operator B from a few products. Needs 2 n doubles and n ints.
double lapack_norm_estimate(int n, LapackProduct product, void *context, double *work, int *signs);

#endif
