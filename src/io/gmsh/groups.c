// Physical groups become parts of the mesh, under their names and under their numbers.
#include "io/gmsh/contents.h"

#include <stdio.h>
#include <stdlib.h>

static int compare_runs(const void *first, const void *second) {
  const MshRun *a = first, *b = second;
  if (a->dim != b->dim)
    return a->dim - b->dim;
  return a->group != b->group ? a->group - b->group : a->first - b->first;
}

// The runs of one group.
typedef struct {
  const MshRun *runs;
  int count;
} Group;

static int compare_groups(const void *first, const void *second) {
  const MshRun *a = ((const Group *)first)->runs, *b = ((const Group *)second)->runs;
  return a->dim != b->dim ? a->dim - b->dim : a->group - b->group;
}

typedef struct {
  Mesh *mesh;
  const int *cells, *facets;
  Group *groups;
  int group_count;
} Namer;

static bool add_group(const Namer *namer, const Group *group, int dim, const char *name,
                      Error *error) {
  bool of_facets = dim < namer->mesh->dim;
  size_t size = 0;
  for (int r = 0; r < group->count; r++)
    size += (size_t)group->runs[r].count;
  int *members = ALLOCATE(int, size, error), count = 0;
  for (int r = 0; members && r < group->count; r++)
    for (int i = 0; i < group->runs[r].count; i++) {
      int member = (of_facets ? namer->facets : namer->cells)[group->runs[r].first + i];
      if (member != NO_FACET)
        members[count++] = member;
    }
  bool done = members && mesh_extend_part(namer->mesh, name, of_facets, members, count, error);
  deallocate(members);
  return done;
}

static bool add_names(const Namer *namer, const MshContents *file, Error *error) {
  for (int i = 0; i < file->names.count; i++) {
    const MshName *name = &file->names.items[i];
    if (name->dim != namer->mesh->dim && name->dim != namer->mesh->dim - 1)
      continue;
    Group empty = {&(MshRun){.dim = name->dim, .group = name->group}, 0};
    const Group *group =
        bsearch(&empty, namer->groups, (size_t)namer->group_count, sizeof empty, compare_groups);
    if (!add_group(namer, group ? group : &empty, name->dim, name->text, error))
      return false;
  }
  return true;
}

// A name that looks like a number comes before that number.
static bool add_numbers(const Namer *namer, Error *error) {
  for (int i = 0; i < namer->group_count; i++) {
    const Group *group = &namer->groups[i];
    char number[16];
    (void)snprintf(number, sizeof number, "%d", group->runs->group);
    if (!mesh_find_part(namer->mesh, number, group->runs->dim < namer->mesh->dim) &&
        !add_group(namer, group, group->runs->dim, number, error))
      return false;
  }
  return true;
}

static void warn_of_strays(const Namer *namer, const MshContents *file) {
  for (int r = 0; file->runs.items && r < file->runs.count; r++) {
    const MshRun *run = &file->runs.items[r];
    for (int i = run->first; run->dim == namer->mesh->dim - 1 && i < run->first + run->count; i++)
      if (namer->facets[i] == NO_FACET) {
        warn_user("element %lld of physical group %d is no side of any cell, and is left out, with "
                  "any others like it; in Gmsh, embed its entity in the domain",
                  (long long)file->elements[run->dim].tags.items[i], run->group);
        return;
      }
  }
}

bool msh_name_groups(MshContents *file, Mesh *mesh, const int *cells, const int *facets,
                     Error *error) {
  Namer namer = {mesh, cells, facets, ALLOCATE(Group, file->runs.count, error), 0};
  if (!namer.groups)
    return false;
  const MshRun *runs = file->runs.items;
  if (runs)
    qsort(file->runs.items, (size_t)file->runs.count, sizeof *runs, compare_runs);
  for (int r = 0; runs && r < file->runs.count; r++) {
    if (runs[r].dim != mesh->dim && runs[r].dim != mesh->dim - 1)
      continue;
    if (!r || runs[r - 1].dim != runs[r].dim || runs[r - 1].group != runs[r].group)
      namer.groups[namer.group_count++].runs = &runs[r];
    namer.groups[namer.group_count - 1].count++;
  }
  int count = int_max(namer.group_count, file->names.count);
  bool done =
      (count <= GMSH_MOST_GROUPS ||
       FAIL(error, "%d physical groups are too many: the limit is %d", count, GMSH_MOST_GROUPS)) &&
      add_names(&namer, file, error) && add_numbers(&namer, error);
  if (done)
    warn_of_strays(&namer, file);
  deallocate(namer.groups);
  return done;
}
