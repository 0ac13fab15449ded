// libFuzzer's target for the Matrix Market reader. A matrix that it accepts must be well formed.
#include "io/matrix_market.h"
#include "io/file.h"

#include <stdint.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  enum { SPARE_SIZE = 1000 }; // larger empty matrices would only slow the search
  Error error;
  size_t length = 0;
  char *text = text_decode((const char *)data, size, "input", &length, &error);
  Matrix *matrix = text ? matrix_market_parse(text, length, "input", SPARE_SIZE, &error) : NULL;
  Matrix *transpose = matrix ? matrix_transpose(matrix, &error) : NULL;
  for (int i = 0; transpose && i < matrix->rows; i++)
    for (RowEntry entry = matrix_row(matrix, i); row_next(&entry);)
      if (!real_is_finite(entry.value) || matrix_get(transpose, entry.column, i) != entry.value)
        abort();
  release(transpose);
  release(matrix);
  deallocate(text);
  if (memory_in_use())
    abort();
  return 0;
}
