// The $Nodes and $Elements sections.
#include "base/runtime.h"
#include "io/gmsh/contents.h"

#include <stdlib.h>

static bool scanning(Scanner *scanner) {
  return scanner->ok = scanner->ok && keep_going(scanner->error);
}

static void scan_position(Scanner *scanner, MshNode *node, int parameters) {
  for (int i = 0; i < 3; i++)
    if (!real_is_finite(node->x[i] = scan_real(scanner)))
      scan_fail(scanner, "node %lld has a coordinate that is not finite", (long long)node->tag);
  for (int i = 0; i < parameters; i++)
    scan_real(scanner);
  scan_line_end(scanner);
}

static void read_node_block(MshContents *file) {
  Scanner *scanner = &file->scanner;
  int dim = scan_int(scanner);
  scan_int(scanner);
  int parameters = scan_int(scanner) ? int_min(dim, 3) : 0, count = scan_count(scanner, 4, "nodes");
  if (!count || !MSH_ROOM(file, file->nodes, count))
    return;
  MshNode *nodes = file->nodes.items + file->nodes.count;
  file->nodes.count += count;
  for (int i = 0; i < count && scanner->ok; i++)
    nodes[i].tag = scan_size(scanner);
  for (int i = 0; i < count && scanning(scanner); i++)
    scan_position(scanner, &nodes[i], parameters);
}

// The number of blocks, in version 4.
static int scan_block_count(Scanner *scanner) {
  scan_begin_data(scanner);
  int blocks = scan_count(scanner, 4, "blocks");
  for (int i = 0; i < 3; i++)
    scan_size(scanner);
  return blocks;
}

void msh_read_nodes(MshContents *file) {
  Scanner *scanner = &file->scanner;
  if (file->nodes_indexed)
    scan_fail(scanner, "nodes come after the elements: does the file hold two meshes?");
  if (file->version == 4) {
    for (int left = scan_block_count(scanner); left > 0 && scanner->ok; left--)
      read_node_block(file);
    return;
  }
  int count = scan_count(scanner, 4, "nodes");
  scan_begin_data(scanner);
  MSH_ROOM(file, file->nodes, count);
  for (; count > 0 && scanning(scanner); count--) {
    MshNode *node = &file->nodes.items[file->nodes.count++];
    node->tag = scan_size(scanner);
    scan_position(scanner, node, 0);
  }
}

static int compare_nodes(const void *first, const void *second) {
  const MshNode *a = first, *b = second;
  return (a->tag > b->tag) - (a->tag < b->tag);
}

// A table if the tags are dense, and otherwise sorting.
static void index_nodes(MshContents *file) {
  MshNode *nodes = file->nodes.items;
  int count = file->nodes.count;
  file->nodes_indexed = true;
  file->lowest_tag = INT64_MAX;
  for (int i = 0; i < count; i++) {
    file->lowest_tag = nodes[i].tag < file->lowest_tag ? nodes[i].tag : file->lowest_tag;
    file->highest_tag = nodes[i].tag > file->highest_tag ? nodes[i].tag : file->highest_tag;
  }
  int64_t span = file->highest_tag - file->lowest_tag;
  if (count && span / 8 > count)
    qsort(nodes, (size_t)count, sizeof *nodes, compare_nodes);
  else if (count && !(file->node_index = ALLOCATE(int, span + 1, file->scanner.error)))
    file->scanner.ok = false;
  for (int i = 0; i < count && file->scanner.ok; i++) {
    int *entry = file->node_index ? &file->node_index[nodes[i].tag - file->lowest_tag] : NULL;
    if (entry ? *entry : i && nodes[i - 1].tag == nodes[i].tag)
      file->scanner.ok =
          FAIL(file->scanner.error, "two nodes have the tag %lld", (long long)nodes[i].tag);
    if (entry)
      *entry = i + 1;
  }
}

int msh_scan_node(MshContents *file) {
  if (!file->nodes_indexed && file->scanner.ok)
    index_nodes(file);
  MshNode wanted = {.tag = scan_size(&file->scanner)};
  int position = -1;
  if (!file->scanner.ok)
    return 0;
  if (!file->nodes.count || wanted.tag < file->lowest_tag || wanted.tag > file->highest_tag) {
    position = -1;
  } else if (file->node_index) {
    position = file->node_index[wanted.tag - file->lowest_tag] - 1;
  } else {
    const MshNode *found = bsearch(&wanted, file->nodes.items, (size_t)file->nodes.count,
                                   sizeof wanted, compare_nodes);
    position = found ? (int)(found - file->nodes.items) : -1;
  }
  return position >= 0 ? position
                       : scan_fail(&file->scanner, "there is no node %lld", (long long)wanted.tag);
}

typedef struct {
  Shape shape;
  int nodes; // of which the corners come first
} ElementType;

// Gmsh's numbers for the types of each shape, each followed by its number of nodes.
static const short type_tables[SHAPE_COUNT][32] = {
    [SHAPE_POINT] = {15, 1},
    [SHAPE_INTERVAL] = {1, 2, 8, 3, 26, 4, 27, 5, 28, 6, 62, 7, 63, 8, 64, 9, 65, 10, 66, 11},
    [SHAPE_TRIANGLE] = {2,  3,  9,  6,  20, 9,  21, 10, 22, 12, 23, 15, 24,
                        15, 25, 21, 42, 28, 43, 36, 44, 45, 45, 55, 46, 66},
    [SHAPE_QUADRILATERAL] = {3,  4,  10, 9,  16, 8,  36, 16, 37, 25, 38, 36,  39, 12,
                             40, 16, 41, 20, 47, 49, 48, 64, 49, 81, 50, 100, 51, 121},
    [SHAPE_TETRAHEDRON] = {4,  4,  11, 10, 29,  20, 30,  35, 31,  56, 32,  22,  33,
                           28, 71, 84, 72, 120, 73, 165, 74, 220, 75, 286, 137, 16},
    [SHAPE_HEXAHEDRON] = {5,   8,  12,  27, 17,  20, 92,  64, 93,   125, 94,
                          216, 95, 343, 96, 512, 97, 729, 98, 1000, 99,  32}};

static ElementType scan_type(MshContents *file) {
  Scanner *scanner = &file->scanner;
  int type = scan_int(scanner);
  for (Shape shape = 0; shape < SHAPE_COUNT; shape++)
    for (const short *entry = type_tables[shape]; *entry; entry += 2) {
      if (*entry != type)
        continue;
      if (entry[1] > shape_corners(shape) && !file->options.straighten)
        scan_fail(scanner,
                  "the mesh has curved (higher-order) cells. Mesh it with gmsh -order 1, or "
                  "use only their corners with Mesh.load(path, { straighten = true })");
      return (ElementType){shape, entry[1]};
    }
  bool prism = type == 6 || type == 13 || type == 18 || type == 90 || type == 91;
  bool pyramid = type == 7 || type == 14 || type == 19 || (type >= 118 && type <= 131);
  if (prism || pyramid)
    scan_fail(scanner,
              "the mesh has %s. Use only tetrahedra (extrude without Recombine) or only "
              "hexahedra (set Mesh.SubdivisionAlgorithm = 2)",
              prism ? "prisms" : "pyramids");
  scan_fail(scanner,
            "elements of type %d cannot be read: use intervals, triangles, quadrilaterals, "
            "tetrahedra or hexahedra of order 1",
            type);
  return (ElementType){SHAPE_POINT, 1};
}

static void read_element(MshContents *file, ElementType type, int64_t tag) {
  MshElements *list = &file->elements[shape_dim(type.shape)];
  int corners = shape_corners(type.shape);
  if (!MSH_ROOM(file, list->tags, 1) || !MSH_ROOM(file, list->shapes, 1) ||
      !MSH_ROOM(file, list->corners, corners))
    return;
  list->tags.items[list->tags.count++] = tag;
  list->shapes.items[list->shapes.count++] = (uint8_t)type.shape;
  for (int c = 0; c < corners; c++)
    list->corners.items[list->corners.count++] = msh_scan_node(file);
  for (int c = corners; c < type.nodes; c++)
    scan_size(&file->scanner);
  scan_line_end(&file->scanner);
}

// Puts the last `count` elements of that dimension in a group.
static void join_group(MshContents *file, int dim, int group, int count) {
  MshRun run = {dim, group, file->elements[dim].tags.count - count, count};
  if (!group || !MSH_ROOM(file, file->runs, 1))
    return;
  MshRun *last = &file->runs.items[int_max(file->runs.count - 1, 0)];
  if (file->runs.count && last->dim == dim && last->group == group &&
      last->first + last->count == run.first)
    last->count += count;
  else
    file->runs.items[file->runs.count++] = run;
}

static void read_element_block(MshContents *file) {
  Scanner *scanner = &file->scanner;
  scan_int(scanner);
  int entity_tag = scan_int(scanner);
  ElementType type = scan_type(file);
  int count = scan_count(scanner, 1 + type.nodes, "elements"), dim = shape_dim(type.shape);
  for (int i = 0; i < count && scanning(scanner); i++)
    read_element(file, type, scan_size(scanner));
  const MshEntity *entity = msh_entity(file, dim, entity_tag);
  for (int i = 0; entity && i < entity->group_count; i++)
    join_group(file, dim, file->entity_groups.items[entity->first_group + i], count);
}

// In version 2 an element has labels, the first of which is its physical group.
static void read_labelled_element(MshContents *file, ElementType type, int64_t tag, int labels) {
  int group = 0;
  for (int i = 0; i < labels && file->scanner.ok; i++) {
    int label = scan_int(&file->scanner);
    group = i ? group : abs(label);
  }
  read_element(file, type, tag);
  join_group(file, shape_dim(type.shape), group, 1);
}

void msh_read_elements(MshContents *file) {
  Scanner *scanner = &file->scanner;
  if (file->version == 4) {
    for (int left = scan_block_count(scanner); left > 0 && scanner->ok; left--)
      read_element_block(file);
    return;
  }
  int left = scan_count(scanner, 4, "elements");
  scan_begin_data(scanner);
  while (left > 0 && scanning(scanner)) {
    int64_t tag = scanner->binary ? 0 : scan_size(scanner);
    ElementType type = scan_type(file);
    int count = scanner->binary ? scan_count(scanner, 2, "elements") : 1;
    int labels = scan_count(scanner, 1, "tags");
    for (; count > 0 && scanner->ok; count--, left--)
      read_labelled_element(file, type, scanner->binary ? scan_size(scanner) : tag, labels);
  }
}
