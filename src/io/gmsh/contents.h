// What an MSH file holds, before it is made into a mesh.
#ifndef SALTUS_IO_GMSH_CONTENTS_H
#define SALTUS_IO_GMSH_CONTENTS_H

#include "io/gmsh.h"
#include "io/gmsh/scanner.h"
#include "mesh/build.h"

#define LIST(type)                                                                                 \
  struct {                                                                                         \
    type *items;                                                                                   \
    size_t capacity;                                                                               \
    int count;                                                                                     \
  }

enum { GMSH_MOST_GROUPS = 1 << 15, GMSH_MOST_GROUPS_OF_ENTITY = 256 };

typedef struct {
  int64_t tag;
  real x[3];
} MshNode;

// The elements of one dimension. Corners are positions in the list of nodes.
typedef struct {
  LIST(int64_t) tags;
  LIST(uint8_t) shapes;
  LIST(int) corners;
} MshElements;

// Consecutive elements that are in a physical group.
typedef struct {
  int dim, group, first, count;
} MshRun;

typedef struct {
  int dim, group;
  char *text;
} MshName;

typedef struct {
  int dim, tag, first_group, group_count;
} MshEntity;

// Pairs of nodes that one periodic link makes equal.
typedef struct {
  int dim, first, count;
} MshLink;

typedef struct {
  int node, master;
} MshPair;

typedef struct {
  Scanner scanner;
  GmshOptions options;
  int version; // 2 or 4
  LIST(MshNode) nodes;
  int *node_index; // 1 + position, by tag less the lowest; NULL if the nodes are sorted instead
  int64_t lowest_tag, highest_tag;
  bool nodes_indexed;
  MshElements elements[4];
  LIST(MshRun) runs;
  LIST(MshName) names;
  LIST(MshEntity) entities;
  LIST(int) entity_groups;
  LIST(MshLink) links;
  LIST(MshPair) pairs;
} MshContents;

bool msh_grow(MshContents *file, void *items, size_t *capacity, size_t needed, size_t size);
// Makes room for more items in a LIST, and gives whether all is still well.
#define MSH_ROOM(file, list, more)                                                                 \
  msh_grow(file, (void *)&(list).items, &(list).capacity, (size_t)(list).count + (size_t)(more),   \
           sizeof *(list).items)

void msh_read_sections(MshContents *file);
void msh_read_nodes(MshContents *file);
void msh_read_elements(MshContents *file);
// Reads a node's tag, and returns its position.
int msh_scan_node(MshContents *file);
// NULL if the file does not list it.
const MshEntity *msh_entity(const MshContents *file, int dim, int tag);

// Names the cells and facets; the lists give what each element became.
bool msh_name_groups(MshContents *file, Mesh *mesh, const int *cells, const int *facets,
                     Error *error);
// The mesh, whose points are still the file's nodes, with its periodic links joined.
Mesh *msh_join_links(const MshContents *file, const Mesh *mesh, Error *error);

// If every cell is a box along the axes but for Gmsh's own errors, takes those out of `points`,
// which are the list's.
bool msh_align_boxes(const CellList *list, real *points, Error *error);

#endif
