#include "linalg/lapack.h"

#include "base/runtime.h"

#include <cblas-openblas.h>
#include <lapacke.h>
#include <stdatomic.h>

static atomic_bool threads_chosen;

void blas_use_threads(bool wanted) {
  openblas_set_num_threads(wanted ? thread_count() : 1);
  threads_chosen = true;
}

static void start_with_one_thread(void) {
  if (!threads_chosen)
    blas_use_threads(false);
}

static int leading(int rows) {
  return rows > 0 ? rows : 1;
}

void blas_gemm(int m, int n, int k, double alpha, const double *a, int lda, const double *b,
               int ldb, double beta, double *c, int ldc) {
  start_with_one_thread();
  cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, m, n, k, alpha, a, leading(lda), b,
              leading(ldb), beta, c, leading(ldc));
}

bool lapack_lu(int n, double *a, int *pivots) {
  start_with_one_thread();
  return !LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, n, n, a, leading(n), pivots);
}

void lapack_lu_solve(int n, const double *lu, const int *pivots, bool transposed, int count,
                     double *b) {
  LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, transposed ? 'T' : 'N', n, count, lu, leading(n), pivots, b,
                      leading(n));
}

bool lapack_cholesky(int n, double *a) {
  start_with_one_thread();
  return !LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', n, a, leading(n));
}

void lapack_cholesky_solve(int n, const double *factor, int count, double *b) {
  LAPACKE_dpotrs_work(LAPACK_COL_MAJOR, 'L', n, count, factor, leading(n), b, leading(n));
}

bool lapack_band_lu(int n, int lower, int upper, double *band, int *pivots) {
  start_with_one_thread();
  return !LAPACKE_dgbtrf_work(LAPACK_COL_MAJOR, n, n, lower, upper, band, 2 * lower + upper + 1,
                              pivots);
}

void lapack_band_solve(int n, int lower, int upper, const double *band, const int *pivots,
                       bool transposed, int count, double *b) {
  LAPACKE_dgbtrs_work(LAPACK_COL_MAJOR, transposed ? 'T' : 'N', n, lower, upper, count, band,
                      2 * lower + upper + 1, pivots, b, leading(n));
}

double lapack_norm_estimate(int n, LapackProduct product, void *context, double *work, int *signs) {
  double estimate = 0;
  int request = 0, state[3] = {0};
  while (n > 0) {
    LAPACKE_dlacn2_work(n, work + n, work, signs, &estimate, &request, state);
    if (!request)
      break;
    product(context, request == 2, work);
  }
  return estimate;
}
