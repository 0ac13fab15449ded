#include "form/tabulation.h"

#include "linalg/gemm.h"

static void apply_weights(real *table, int points, int modes, const real *weights) {
  for (size_t q = 0; q < (size_t)points; q++)
    for (size_t m = 0; m < (size_t)modes; m++)
      table[q * (size_t)modes + m] *= weights[q];
}

static bool make_slot(Tabulation *t, int slot, int points, int modes, Arena *arena, Error *error) {
  t->points[slot] = points;
  t->modes[slot] = modes;
  t->mode_count *= modes;
  t->table[slot] = ARENA_ALLOCATE(arena, real, (size_t)points * (size_t)modes, error);
  return t->table[slot];
}

static bool make_numbering(Tabulation *t, Arena *arena, Error *error) {
  t->position = ARENA_ALLOCATE(arena, int, t->size + t->mode_count, error);
  t->function = t->position ? t->position + t->size : NULL;
  return t->position;
}

static bool tabulate_whole(Tabulation *t, const Patch *patch, Arena *arena, Error *error) {
  size_t count = (size_t)patch->count;
  real *points = allocate_uninitialised(4 * count, sizeof(real), error);
  t->slots = 1;
  bool ok = points && make_slot(t, 0, patch->count, t->size, arena, error) &&
            make_numbering(t, arena, error);
  if (ok)
    patch_list(patch, t->key.embedding, points, points + 3 * count);
  ok = ok &&
       basis_tabulate(t->key.basis, t->key.derivative, patch->count, points, t->table[0], error);
  if (ok && t->key.weighted)
    apply_weights(t->table[0], patch->count, t->size, points + 3 * count);
  for (int f = 0; ok && f < t->size; f++)
    t->position[f] = t->function[f] = f;
  deallocate(points);
  return ok;
}

static void number_modes(Tabulation *t, const int stride[3]) {
  Basis basis = t->key.basis;
  int n = basis.degree + 1, f = 0;
  for (int m = 0; m < t->mode_count; m++) {
    int degrees[3] = {m % n, m / n % n, m / n / n};
    int position = degrees[0] * stride[0] + degrees[1] * stride[1] + degrees[2] * stride[2];
    bool present = basis.family == BASIS_Q || degrees[0] + degrees[1] + degrees[2] <= basis.degree;
    t->function[position] = present ? f : -1;
    if (present)
      t->position[f++] = position;
  }
}

static bool tabulate_axes(Tabulation *t, const Patch *patch, Arena *arena, Error *error) {
  const Embedding *embedding = t->key.embedding;
  int stride[3] = {0}, degree = t->key.basis.degree;
  t->slots = shape_dim(t->key.basis.shape);
  for (int slot = 0; slot < t->slots; slot++) {
    bool across = embedding && slot == t->slots - 1;
    const AxisRule *rule = &patch->axis[slot];
    int axis = across ? embedding->face / 2 : embedding ? 0 : slot;
    while (embedding && !across && embedding->tangent[slot][axis] == 0)
      axis++;
    stride[axis] = t->mode_count;
    int count = across ? 1 : rule->count;
    real *points = ARENA_ALLOCATE(arena, real, count, error);
    if (!points || !make_slot(t, slot, count, degree + 1, arena, error))
      return false;
    for (int q = 0; q < count; q++)
      points[q] = across ? embedding->origin[axis]
                  : embedding
                      ? embedding->origin[axis] + embedding->tangent[slot][axis] * rule->point[q]
                      : rule->point[q];
    legendre_tabulate(degree, t->key.derivative[axis], count, points, t->table[slot]);
    if (t->key.weighted && !across)
      apply_weights(t->table[slot], count, degree + 1, rule->weight);
  }
  if (!make_numbering(t, arena, error))
    return false;
  number_modes(t, stride);
  return true;
}

Tabulation *tabulation_new(const TabulationKey *key, const Patch *patch, bool factored,
                           Arena *arena, Error *error) {
  Tabulation *t = ARENA_ALLOCATE(arena, Tabulation, 1, error);
  if (!t)
    return NULL;
  *t = (Tabulation){.key = *key, .size = basis_size(key->basis), .mode_count = 1, .work = 2};
  if (!(factored ? tabulate_axes : tabulate_whole)(t, patch, arena, error))
    return NULL;
  for (int slot = 0; slot < t->slots; slot++)
    t->work *= (size_t)int_max(t->points[slot], t->modes[slot]);
  if (key->weighted)
    return t;
  size_t points = (size_t)t->points[0], modes = (size_t)t->modes[0];
  t->transposed = ARENA_ALLOCATE(arena, real, points * modes, error);
  for (size_t q = 0; t->transposed && q < points; q++)
    for (size_t m = 0; m < modes; m++)
      t->transposed[m * points + q] = t->table[0][q * modes + m];
  return t->transposed ? t : NULL;
}

void contract_points(const real *table, int points, int modes, int outer, int inner, const real *in,
                     real *out, bool accumulate) {
  if (inner == 1) {
    gemm(&(Gemm){outer, modes, points, in, points, 1, table, modes, out, modes, accumulate});
    return;
  }
  Gemm product = {modes, inner, points, table, 1, modes, in, inner, out, inner, accumulate};
  for (int o = 0; o < outer; o++) {
    gemm(&product);
    product.b += (ptrdiff_t)points * inner;
    product.c += (ptrdiff_t)modes * inner;
  }
}

void tabulation_evaluate(const Tabulation *t, const real *modes, real *values, int lanes,
                         real *work) {
  int outer = 1, inner = t->mode_count * lanes;
  for (int slot = t->slots - 1; slot >= 0; slot--) {
    int from = t->modes[slot], to = t->points[slot];
    real *out = slot == 0 ? values : work + (size_t)(slot - 1) * (t->work / 2) * (size_t)lanes;
    inner /= from;
    if (slot == 0) {
      contract_points(t->transposed, from, to, outer, inner, modes, out, false);
      break;
    }
    Gemm product = {to, inner, from, t->table[slot], from, 1, modes, inner, out, inner, false};
    for (int o = 0; o < outer; o++) {
      gemm(&product);
      product.b += (ptrdiff_t)from * inner;
      product.c += (ptrdiff_t)to * inner;
    }
    outer *= to;
    modes = out;
  }
}

void tabulation_integrate(const Tabulation *t, const real *values, real *modes, int lanes,
                          bool accumulate, real *work) {
  int inner = lanes;
  for (int slot = 0; slot < t->slots; slot++) {
    bool last = slot == t->slots - 1;
    real *out = last ? modes : work + (size_t)slot * (t->work / 2) * (size_t)lanes;
    int outer = 1;
    for (int later = slot + 1; later < t->slots; later++)
      outer *= t->points[later];
    contract_points(t->table[slot], t->points[slot], t->modes[slot], outer, inner, values, out,
                    last && accumulate);
    inner *= t->modes[slot];
    values = out;
  }
}
