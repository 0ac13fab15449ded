#include "linalg/vector.h"

#include "base/memory.h"

#include <string.h>

static void destroy(void *object) {
  deallocate(((Vector *)object)->values);
}

const ObjectType vector_type = {"Vector", destroy};

Vector *vector_new(int size, const real *values, Error *error) {
  Vector *vector = object_new(&vector_type, sizeof *vector, error);
  if (!vector)
    return NULL;
  vector->size = size;
  vector->values = ALLOCATE(real, size, error);
  if (!vector->values) {
    release(vector);
    return NULL;
  }
  if (values)
    memcpy(vector->values, values, (size_t)size * sizeof(real));
  return vector;
}
