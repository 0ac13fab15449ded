#include "base/memory.h"
#include "space/space.h"

#include <string.h>

static void destroy_field(void *object) {
  Field *field = object;
  deallocate(field->values);
  release(field->space);
}

const ObjectType field_type = {"Field", destroy_field};

Field *field_new(const Space *space, const real *values, Error *error) {
  size_t count = (size_t)space->dofs;
  if (!memory_check((double)count * sizeof(real), "this Field", error))
    return NULL;
  Field *field = object_new(&field_type, sizeof *field, error);
  if (!field)
    return NULL;
  field->space = retain(space);
  field->values = (values ? allocate_uninitialised : allocate)(count, sizeof(real), error);
  if (!field->values) {
    release(field);
    return NULL;
  }
  if (values)
    memcpy(field->values, values, count * sizeof(real));
  return field;
}

// A factor's coefficients on a cell, and how many they are.
static real *factor_values(const Field *field, int factor, int cell, size_t *count) {
  const Factor *part = &field->space->factors[factor];
  int start = 0, size = basis_size(space_basis(field->space, part->first_component, cell, &start));
  *count = (size_t)size * (size_t)part->components;
  return field->values + field->space->offset[cell] + start;
}

Field *field_extract(const Field *field, int factor, Error *error) {
  Space *space = space_factor(field->space, factor, error);
  Field *part = space ? field_new(space, NULL, error) : NULL;
  for (int cell = 0; part && cell < space->mesh->cell_count; cell++) {
    size_t count = 0;
    const real *from = factor_values(field, factor, cell, &count);
    memcpy(part->values + space->offset[cell], from, count * sizeof(real));
  }
  release(space);
  return part;
}

void field_insert(Field *field, int factor, const real *values) {
  for (int cell = 0; cell < field->space->mesh->cell_count; cell++) {
    size_t count = 0;
    real *to = factor_values(field, factor, cell, &count);
    memmove(to, values, count * sizeof(real));
    values += count;
  }
}
