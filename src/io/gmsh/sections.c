// The layout of an MSH file, and its small sections.
#include "io/file.h"
#include "io/gmsh/contents.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

bool msh_grow(MshContents *file, void *items, size_t *capacity, size_t needed, size_t size) {
  Scanner *scanner = &file->scanner;
  if (needed > INT_MAX)
    return scan_fail(scanner, "the mesh is too large: the limit is %d cells", MESH_MOST_CELLS);
  if (scanner->ok && needed > *capacity)
    scanner->ok = reserve(items, capacity, needed, size, scanner->error);
  return scanner->ok;
}

static void read_format(MshContents *file) {
  Scanner *scanner = &file->scanner;
  real version = scan_real(scanner);
  file->version = version >= 2 && version < 3                ? 2
                  : real_abs(10 * version - 41) < REAL(0.01) ? 4
                                                             : 0;
  if (!file->version)
    scan_fail(scanner, "MSH version %g cannot be read: save the mesh with gmsh -format msh41",
              (double)version);
  bool binary = scan_int(scanner);
  int width = scan_int(scanner);
  if (!binary)
    return;
  if (width != 8 && (width != 4 || file->version == 2))
    scan_fail(scanner, "binary numbers of %d bytes cannot be read: save the mesh as ASCII", width);
  scanner->size_width = file->version == 4 && width == 8 ? 8 : 4;
  scanner->binary_file = true;
  scanner->swapped = false;
  scan_begin_data(scanner);
  int one = scan_int(scanner);
  scanner->swapped = one == 1 << 24;
  if (one != 1 && !scanner->swapped)
    scan_fail(scanner, "the binary data is damaged: was the file copied as text?");
}

static int scan_dimension(Scanner *scanner) {
  int dim = scan_int(scanner);
  return dim >= 0 && dim <= 3 ? dim : scan_fail(scanner, "%d is not a dimension", dim);
}

static void read_names(MshContents *file) {
  Scanner *scanner = &file->scanner;
  for (int left = scan_count(scanner, 3, "names"); left > 0 && MSH_ROOM(file, file->names, 1);
       left--) {
    MshName name = {.dim = scan_dimension(scanner)};
    name.group = abs(scan_int(scanner));
    Word text = scan_line(scanner);
    if (text.length >= 2 && text.start[0] == '"' && text.start[text.length - 1] == '"')
      text = (Word){text.start + 1, text.length - 2};
    size_t length = 0;
    if (!scanner->ok || !text.length)
      continue;
    name.text = text_decode(text.start, (size_t)text.length, "a name", &length, scanner->error);
    scanner->ok = name.text;
    file->names.items[file->names.count++] = name;
  }
}

static void skip_integers(Scanner *scanner, int each) {
  for (int left = each * scan_count(scanner, each, "tags"); left > 0 && scanner->ok; left--)
    scan_int(scanner);
}

static void skip_reals(Scanner *scanner, int count) {
  for (; count > 0 && scanner->ok; count--)
    if (scanner->binary)
      scan_real(scanner);
    else
      scan_word(scanner); // the box of an empty entity may be infinite
}

static void read_entity(MshContents *file, int dim, bool partitioned) {
  Scanner *scanner = &file->scanner;
  MshEntity entity = {dim, scan_int(scanner), file->entity_groups.count, 0};
  int parent_dim = dim;
  if (partitioned) {
    parent_dim = scan_int(scanner);
    scan_int(scanner);
    skip_integers(scanner, 1);
  }
  skip_reals(scanner, dim ? 6 : 3);
  int groups = scan_count(scanner, 1, "physical groups");
  if (groups > GMSH_MOST_GROUPS_OF_ENTITY)
    scan_fail(scanner, "an entity is in %d physical groups, but the limit is %d", groups,
              GMSH_MOST_GROUPS_OF_ENTITY);
  if (!MSH_ROOM(file, file->entity_groups, groups) || !MSH_ROOM(file, file->entities, 1))
    return;
  for (int i = 0; i < groups; i++)
    file->entity_groups.items[file->entity_groups.count++] = abs(scan_int(scanner));
  // The interface between two partitions carries the groups of the cells around it.
  entity.group_count = parent_dim == dim ? groups : 0;
  file->entities.items[file->entities.count++] = entity;
  if (dim)
    skip_integers(scanner, 1);
}

static int compare_entities(const void *first, const void *second) {
  const MshEntity *a = first, *b = second;
  return a->dim != b->dim ? a->dim - b->dim : (a->tag > b->tag) - (a->tag < b->tag);
}

static void read_entities(MshContents *file, bool partitioned) {
  Scanner *scanner = &file->scanner;
  scan_begin_data(scanner);
  if (partitioned) {
    scan_size(scanner);
    skip_integers(scanner, 2);
  }
  int counts[4];
  for (int dim = 0; dim < 4; dim++)
    counts[dim] = scan_count(scanner, 5, "entities");
  for (int dim = 0; dim < 4; dim++)
    for (int i = 0; i < counts[dim] && scanner->ok; i++)
      read_entity(file, dim, partitioned);
  if (file->entities.count)
    qsort(file->entities.items, (size_t)file->entities.count, sizeof(MshEntity), compare_entities);
}

const MshEntity *msh_entity(const MshContents *file, int dim, int tag) {
  if (!file->entities.count)
    return NULL;
  return bsearch(&(MshEntity){.dim = dim, .tag = tag}, file->entities.items,
                 (size_t)file->entities.count, sizeof(MshEntity), compare_entities);
}

// In version 2 this section is text even in a binary file.
static void read_periodic(MshContents *file) {
  Scanner *scanner = &file->scanner;
  if (file->version == 4)
    scan_begin_data(scanner);
  for (int left = scan_count(scanner, 4, "periodic links");
       left > 0 && MSH_ROOM(file, file->links, 1); left--) {
    MshLink link = {.dim = scan_dimension(scanner), .first = file->pairs.count};
    scan_int(scanner);
    scan_int(scanner);
    skip_reals(scanner, file->version == 4 ? scan_count(scanner, 1, "numbers")
                                           : 16 * scan_accept(scanner, "Affine"));
    link.count = scan_count(scanner, 2, "pairs of nodes");
    for (int i = 0; i < link.count && MSH_ROOM(file, file->pairs, 1); i++) {
      MshPair *pair = &file->pairs.items[file->pairs.count++];
      pair->node = msh_scan_node(file);
      pair->master = msh_scan_node(file);
    }
    file->links.items[file->links.count++] = link;
  }
}

// Returns false for a section that is of no use here.
static bool read_section(MshContents *file, Word section) {
  bool has_entities = file->version == 4 && !file->nodes.count;
  if (word_is(section, "$MeshFormat"))
    read_format(file);
  else if (word_is(section, "$PhysicalNames"))
    read_names(file);
  else if (has_entities && word_is(section, "$Entities"))
    read_entities(file, false);
  else if (has_entities && word_is(section, "$PartitionedEntities"))
    read_entities(file, true);
  else if (file->version && word_is(section, "$Nodes"))
    msh_read_nodes(file);
  else if (file->version && word_is(section, "$Elements"))
    msh_read_elements(file);
  else if (file->version && file->options.periodic && word_is(section, "$Periodic"))
    read_periodic(file);
  else if (word_is(section, "$ParametricNodes"))
    scan_fail(&file->scanner, "$ParametricNodes cannot be read: save with gmsh -format msh41");
  else if (word_is(section, "$NOD"))
    scan_fail(&file->scanner, "MSH version 1 cannot be read: save with gmsh -format msh41");
  else
    return false;
  return true;
}

// Text between sections is ignored, as Gmsh does.
void msh_read_sections(MshContents *file) {
  Scanner *scanner = &file->scanner;
  for (Word word = scan_word(scanner); word.length; word = scan_word(scanner))
    if (*word.start == '$')
      scan_section_end(scanner, word, !read_section(file, word));
    else
      scan_line(scanner);
  if (scanner->ok && !file->version)
    scanner->ok = FAIL(scanner->error, "this is not a Gmsh mesh, for it has no $MeshFormat; make "
                                       "one from a .geo file with gmsh -2 or gmsh -3");
}
