// The Matrix Market exchange format, as SciPy's mmread and mmwrite speak it.
#ifndef SALTUS_IO_MATRIX_MARKET_H
#define SALTUS_IO_MATRIX_MARKET_H

#include "linalg/matrix.h"

Matrix *matrix_market_load(const char *path, Error *error);

// Parses decoded text, which ends in a NUL. So that a few bytes cannot claim gigabytes, a matrix
// may have at most `spare_size` more rows or columns than the text has bytes.
Matrix *matrix_market_parse(const char *text, size_t length, const char *name, int spare_size,
                            Error *error);

// A dense matrix is written as an array, and any other by coordinates. Every entry reads back
// exactly.
bool matrix_market_save(const Matrix *matrix, const char *path, Error *error);

#endif
