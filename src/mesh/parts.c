// Named sets of cells and facets.
#include "mesh/build.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

MeshPart *mesh_find_part(const Mesh *mesh, const char *name, bool of_facets) {
  for (int i = 0; i < mesh->part_count; i++)
    if (mesh->parts[i].of_facets == of_facets && !strcmp(mesh->parts[i].name, name))
      return &mesh->parts[i];
  return NULL;
}

const MeshPart *mesh_part(const Mesh *mesh, const char *name, bool of_facets, Error *error) {
  const MeshPart *part = mesh_find_part(mesh, name, of_facets);
  if (part)
    return part;
  char known[480] = "";
  size_t length = 0;
  for (int i = 0; i < mesh->part_count && length < sizeof known; i++)
    if (mesh->parts[i].of_facets == of_facets)
      length += (size_t)snprintf(known + length, sizeof known - length, "%s'%s'",
                                 length ? ", " : "known: ", mesh->parts[i].name);
  const char *remedy =
      of_facets ? "none are named yet: see mesh:name" : "none are named yet: see mesh:name_cells";
  const char *other = !mesh_find_part(mesh, name, !of_facets) ? ""
                      : of_facets ? "; that is a name of cells, for dx and region"
                                  : "; that is a name of facets, for ds and dS";
  return FAIL_NULL(error, "the mesh has no %s named '%.80s' (%s%s)%s",
                   of_facets ? "facets" : "cells", name, length ? known : remedy,
                   length >= sizeof known ? "..." : "", other);
}

static MeshPart *append_part(Mesh *mesh, const char *name, bool of_facets, Error *error) {
  if (!reserve(&mesh->parts, &mesh->part_capacity, (size_t)mesh->part_count + 1, sizeof(MeshPart),
               error))
    return NULL;
  char *copy = copy_text(name, error);
  if (!copy)
    return NULL;
  mesh->parts[mesh->part_count] = (MeshPart){.name = copy, .of_facets = of_facets};
  return &mesh->parts[mesh->part_count++];
}

static int compare_integers(const void *a, const void *b) {
  return *(const int *)a - *(const int *)b;
}

static void sort_members(MeshPart *part) {
  int *members = part->members, sorted = 1, kept = 0;
  while (sorted < part->count && members[sorted - 1] <= members[sorted])
    sorted++;
  if (sorted < part->count)
    qsort(members, (size_t)part->count, sizeof *members, compare_integers);
  for (int i = 0; i < part->count; i++)
    if (!kept || members[kept - 1] != members[i])
      members[kept++] = members[i];
  part->count = kept;
}

bool mesh_extend_part(Mesh *mesh, const char *name, bool of_facets, const int *members, int count,
                      Error *error) {
  MeshPart *part = mesh_find_part(mesh, name, of_facets);
  if (!part)
    part = append_part(mesh, name, of_facets, error);
  int *all = part ? ALLOCATE(int, (size_t)part->count + (size_t)count, error) : NULL;
  if (!all)
    return false;
  for (int i = 0; i < part->count; i++)
    all[i] = part->members[i];
  for (int i = 0; i < count; i++)
    all[part->count++] = members[i];
  deallocate(part->members);
  part->members = all;
  sort_members(part);
  return true;
}

// The heirs of item i are first[i] - 1, next[first[i] - 1] - 1, ..., until a 0. Without lists, each
// item is its own heir.
typedef struct {
  int *first, *next;
} Heirs;

static int list_heirs(const Heirs *heirs, const MeshPart *part, int *members) {
  int count = 0;
  for (int i = 0; i < part->count; i++) {
    int heir = heirs->first ? heirs->first[part->members[i]] : part->members[i] + 1;
    for (; heir; heir = heirs->next ? heirs->next[heir - 1] : 0, count++)
      if (members)
        members[count] = heir - 1;
  }
  return count;
}

static bool inherit_part(Mesh *to, const MeshPart *old, const Heirs *heirs, Error *error) {
  MeshPart *part = append_part(to, old->name, old->of_facets, error);
  if (!part || !(part->members = ALLOCATE(int, list_heirs(heirs, old, NULL), error)))
    return false;
  part->count = list_heirs(heirs, old, part->members);
  sort_members(part);
  return true;
}

bool mesh_inherit_parts(Mesh *to, const Mesh *from, bool of_facets, const int *origins,
                        Error *error) {
  int first = 0;
  while (first < from->part_count && from->parts[first].of_facets != of_facets)
    first++;
  Heirs heirs = {0};
  bool done = true;
  if (origins && first < from->part_count) {
    int count = of_facets ? to->facet_count : to->cell_count;
    heirs.first = ALLOCATE(int, of_facets ? from->facet_count : from->cell_count, error);
    heirs.next = ALLOCATE(int, count, error);
    done = heirs.first && heirs.next;
    for (int i = count - 1; i >= 0 && done; i--)
      if (origins[i] >= 0) {
        heirs.next[i] = heirs.first[origins[i]];
        heirs.first[origins[i]] = i + 1;
      }
  }
  for (int i = first; i < from->part_count && done; i++)
    if (from->parts[i].of_facets == of_facets)
      done = inherit_part(to, &from->parts[i], &heirs, error);
  deallocate(heirs.first);
  deallocate(heirs.next);
  return done;
}
