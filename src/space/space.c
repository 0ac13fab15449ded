#include "space/space.h"

#include "base/memory.h"
#include "space/physical.h"

#include <limits.h>
#include <string.h>

enum { BUCKETS = 251 };

// The list of living spaces that those of this mesh are in. It holds no references.
static Space **living(const Mesh *mesh) {
  static Space *buckets[BUCKETS];
  return &buckets[(uintptr_t)mesh % BUCKETS];
}

static void destroy_space(void *object) {
  Space *space = object, **link = living(space->mesh);
  while (*link && *link != space)
    link = &(*link)->next_living;
  if (*link)
    *link = space->next_living;
  for (int f = 0; f < space->factor_count; f++) {
    deallocate(space->factors[f].degrees);
    release(space->factors[f].physical);
  }
  deallocate(space->factors);
  deallocate(space->offset);
  release(space->mesh);
}

const ObjectType space_type = {"Space", destroy_space};

int space_degree_limit(int dim) {
  return dim == 1 ? 1024 : dim == 2 ? 80 : 12;
}

static bool factors_equal(const Factor *a, const Factor *b, int cell_count) {
  if (a->family != b->family || a->degree != b->degree || a->components != b->components ||
      a->is_vector != b->is_vector)
    return false;
  if (!a->degrees || !b->degrees)
    return a->degrees == b->degrees;
  return !memcmp(a->degrees, b->degrees, (size_t)cell_count * sizeof(int));
}

bool space_equal(const Space *a, const Space *b) {
  if (a == b)
    return true;
  if (a->mesh != b->mesh || a->factor_count != b->factor_count)
    return false;
  for (int f = 0; f < a->factor_count; f++)
    if (!factors_equal(&a->factors[f], &b->factors[f], a->mesh->cell_count))
      return false;
  return true;
}

static bool append_factors(Space *space, const Factor *factors, int count, Error *error) {
  size_t cells = (size_t)space->mesh->cell_count;
  for (const Factor *factor = factors; factor < factors + count; factor++) {
    if (factor->components < 1 || factor->components > SPACE_MAX_COMPONENTS - space->components)
      return FAIL(error, "a space must have from 1 to %d components in all", SPACE_MAX_COMPONENTS);
    Factor *copy = &space->factors[space->factor_count++];
    *copy = *factor;
    retain(copy->physical);
    copy->first_component = space->components;
    space->components += factor->components;
    if (!factor->degrees)
      continue;
    copy->degrees = ALLOCATE(int, cells, error);
    if (!copy->degrees)
      return false;
    memcpy(copy->degrees, factor->degrees, cells * sizeof(int));
  }
  return true;
}

static bool number_coefficients(Space *space, Error *error) {
  const Mesh *mesh = space->mesh;
  space->offset = ALLOCATE(int, (size_t)mesh->cell_count + 1, error);
  if (!space->offset)
    return false;
  int64_t total = 0;
  for (int cell = 0; cell < mesh->cell_count; cell++) {
    for (const Factor *f = space->factors; f < space->factors + space->factor_count; f++)
      total += (int64_t)f->components * basis_size(factor_basis(f, mesh, cell));
    space->offset[cell + 1] = total > INT_MAX ? 0 : (int)total;
  }
  if (total > INT_MAX)
    return FAIL(error,
                "this space would have %.3g unknowns, and the limit is %d: use fewer cells or a "
                "lower degree",
                (double)total, INT_MAX);
  space->dofs = (int)total;
  return true;
}

static bool add_physical_bases(Space *space, Error *error) {
  for (Factor *f = space->factors; f < space->factors + space->factor_count; f++)
    if (!f->physical && needs_physical_bases(f, space->mesh) &&
        !(f->physical = physical_bases_new(f, space->mesh, error)))
      return false;
  return true;
}

// The space with the factors of both lists, which is an existing one if there is one.
static Space *join_factors(const Mesh *mesh, const Factor *first, int first_count,
                           const Factor *second, int second_count, Error *error) {
  Space *space = object_new(&space_type, sizeof *space, error);
  if (!space)
    return NULL;
  space->mesh = retain(mesh);
  space->factors = ALLOCATE(Factor, first_count + second_count, error);
  bool ok = space->factors && append_factors(space, first, first_count, error) &&
            (!second || append_factors(space, second, second_count, error));
  Space *twin = ok ? *living(mesh) : NULL;
  while (twin && !space_equal(twin, space))
    twin = twin->next_living;
  if (!ok || twin || !number_coefficients(space, error) || !add_physical_bases(space, error)) {
    release(space);
    return retain(twin);
  }
  space->next_living = *living(mesh);
  return *living(mesh) = space;
}

// Checks the degrees, and spells alike the factors that have the same functions.
static bool normalise(const Mesh *mesh, Factor *factor, Error *error) {
  int limit = space_degree_limit(mesh->dim), lowest = INT_MAX, highest = 0;
  bool families_differ = false;
  for (int cell = 0; cell < mesh->cell_count; cell++) {
    Basis basis = factor_basis(factor, mesh, cell);
    if (factor->degrees && (basis.degree < 0 || basis.degree > limit))
      return FAIL(error, "the degree of cell %d is %d, but in %dD it must be from 0 to %d",
                  cell + 1, basis.degree, mesh->dim, limit);
    if (basis.degree < 0 || basis.degree > limit)
      return FAIL(error, "the degree is %d, but in %dD it must be from 0 to %d", basis.degree,
                  mesh->dim, limit);
    lowest = int_min(lowest, basis.degree);
    highest = int_max(highest, basis.degree);
    families_differ |= mesh->dim > 1 && basis.degree > 0 && !shape_is_simplex(basis.shape);
  }
  factor->degree = highest;
  if (lowest == highest)
    factor->degrees = NULL;
  if (!families_differ)
    factor->family = BASIS_Q;
  return true;
}

Space *space_new(const Mesh *mesh, const Factor *factor, Error *error) {
  Factor normal = *factor;
  normal.physical = NULL;
  return normalise(mesh, &normal, error) ? join_factors(mesh, &normal, 1, NULL, 0, error) : NULL;
}

Space *space_product(const Space *a, const Space *b, Error *error) {
  if (a->mesh != b->mesh)
    return FAIL_NULL(error, "these spaces are on different meshes: build both on the same Mesh");
  return join_factors(a->mesh, a->factors, a->factor_count, b->factors, b->factor_count, error);
}

Space *space_factor(const Space *space, int factor, Error *error) {
  return join_factors(space->mesh, &space->factors[factor], 1, NULL, 0, error);
}

Basis space_basis(const Space *space, int component, int cell, int *start) {
  int before = 0;
  for (const Factor *factor = space->factors;; factor++) {
    Basis basis = factor_basis(factor, space->mesh, cell);
    int earlier = int_min(component - factor->first_component, factor->components);
    if (earlier)
      before += earlier * basis_size(basis);
    if (earlier < factor->components) {
      if (start)
        *start = before;
      return basis;
    }
  }
}
