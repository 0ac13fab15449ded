// The block structure of a square matrix whose rows and columns are split alike.
#ifndef SALTUS_SOLVE_BLOCKS_H
#define SALTUS_SOLVE_BLOCKS_H

#include "linalg/matrix.h"

static inline int block_size(const Matrix *a, int row) {
  return a->row_offset[row + 1] - a->row_offset[row];
}

int largest_block_size(const Matrix *a);
// The size that all blocks have, or 0.
int common_block_size(const Matrix *a);
// The entries of all blocks, counting a shared block each time.
double stored_entries(const Matrix *a);
void diagonal_entries(const Matrix *a, real *diagonal);

// The rows and columns of the listed blocks, ascending. It borrows the blocks of `a`.
Matrix *principal_submatrix(const Matrix *a, const int *members, int count, Error *error);

// Whether a_ij = a_ji up to the rounding errors of an assembly in double precision.
bool check_symmetry(const Matrix *a, bool *symmetric, Error *error);

// Whether many cells hear from neighbours that do not hear from them, as in upwind transport.
bool is_mostly_one_way(const Matrix *a);
// About what share of the blocks have storage of their own.
double unshared_share(const Matrix *a);

// first[i] is the lowest block row whose diagonal block has the same storage as that of row i.
int *find_shared_diagonals(const Matrix *a, Error *error);

// The slot of a key, and of a pair of blocks, in a table of 2^bits.
static inline size_t hash_bits(unsigned long long key, int bits) {
  return (size_t)((key ^ key >> 17) * 0x9e3779b97f4a7c15U >> (64 - bits));
}

static inline size_t block_hash(const void *one, const void *other, int bits) {
  return hash_bits(((size_t)one + 0x632be59bd9b4e019U * (size_t)other) >> 3, bits);
}

// Runs the statement that follows for each stored entry, with its `row`, `column` and `value`.
#define FOR_EACH_ENTRY(a, row, column, value)                                                      \
  for (int i_ = 0; i_ < (a)->block_rows; i_++)                                                     \
    for (size_t k_ = (a)->row_start[i_]; k_ < (a)->row_start[i_ + 1]; k_++)                        \
      for (const real *value = (a)->block[k_]; value; value = NULL)                                \
        for (int column = (a)->column_offset[(a)->block_column[k_]],                               \
                 right_ = (a)->column_offset[(a)->block_column[k_] + 1],                           \
                 top_ = (a)->row_offset[i_], bottom_ = (a)->row_offset[i_ + 1];                    \
             column < right_; column++)                                                            \
          for (int row = top_; row < bottom_; row++, value++)

#endif
