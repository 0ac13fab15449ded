// The facets of a forest's leaves. Each facet of the root, and each between siblings, sinks into
// the children on both its sides, and is cut into pieces when it fits in none.
#include "mesh/forest.h"

enum { NO_NODE = -1 };

typedef struct {
  int node[2], embedding[2];
} Piece;

// What a rule does to an embedding, worked out on first use.
typedef struct {
  bool known;
  int child, within; // for a rule of the cell; child is -1 if the facet fits in none
  int pieces[4];     // for a rule of the facet
} Step;

typedef struct {
  Facet facet;
  int origin;
} Found;

typedef struct {
  const Node *nodes;
  Mesh *mesh;
  Error *error;
  Step (*steps)[CUT_COUNT]; // by embedding
  Piece *pending;
  Found *found;
  size_t step_capacity, pending_capacity, pending_count, found_count;
  Piece contacts[CUT_COUNT][12]; // between siblings, whose nodes are numbers of children
  int contact_counts[CUT_COUNT];
} Sinker;

static int number_of(Sinker *sinker, const Embedding *embedding) {
  int number = mesh_add_embedding(sinker->mesh, embedding, sinker->error);
  bool room = number >= 0 && reserve(&sinker->steps, &sinker->step_capacity, (size_t)number + 1,
                                     sizeof *sinker->steps, sinker->error);
  return room ? number : -1;
}

static const Step *step_of(Sinker *sinker, int embedding, Cut cut) {
  if (sinker->steps[embedding][cut].known)
    return &sinker->steps[embedding][cut];
  const Rule *rule = rule_of(cut);
  Embedding facet = sinker->mesh->embeddings[embedding], result;
  Step step = {.known = true};
  if (rule->shape == facet.shape) {
    step.child = rule_descend(rule, &facet, &result);
    if (step.child >= 0 && (step.within = number_of(sinker, &result)) < 0)
      return NULL;
  } else {
    for (int i = 0; i < rule->child_count; i++) {
      result = rule_facet_piece(rule, i, &facet);
      if ((step.pieces[i] = number_of(sinker, &result)) < 0)
        return NULL;
    }
  }
  sinker->steps[embedding][cut] = step;
  return &sinker->steps[embedding][cut];
}

static bool push_pieces(Sinker *sinker, const Piece *piece, Cut cut) {
  size_t count = (size_t)rule_of(cut)->child_count;
  if (!reserve(&sinker->pending, &sinker->pending_capacity, sinker->pending_count + count,
               sizeof(Piece), sinker->error))
    return false;
  sinker->pending_count += count;
  for (int side = 0; side < 2; side++) {
    // On the boundary, the absent side has the embedding of the other.
    const Step *step =
        step_of(sinker, piece->embedding[piece->node[side] == NO_NODE ? 0 : side], cut);
    if (!step)
      return false;
    for (size_t i = 0; i < count; i++) {
      Piece *next = &sinker->pending[sinker->pending_count - 1 - i];
      next->node[side] = piece->node[side];
      next->embedding[side] = step->pieces[i];
    }
  }
  return true;
}

// Takes one side of a piece down for as long as it fits in a child.
static bool sink_side(Sinker *sinker, Piece *piece, int side) {
  for (const Node *node = &sinker->nodes[piece->node[side]]; node->children;) {
    const Step *step = step_of(sinker, piece->embedding[side], (Cut)node->cut);
    if (!step || step->child < 0)
      return step;
    piece->node[side] = node->children + step->child;
    piece->embedding[side] = step->within;
    node = &sinker->nodes[piece->node[side]];
  }
  return true;
}

// Keeps a piece that reaches leaves on both sides, or else leaves its parts pending. Both sides
// sink before it is cut, or the one left behind would need an embedding for every part.
static bool sink_piece(Sinker *sinker, Piece piece, int origin) {
  int sides = piece.node[1] == NO_NODE ? 1 : 2;
  if (!sink_side(sinker, &piece, 0) || (sides == 2 && !sink_side(sinker, &piece, 1)))
    return false;
  Found found = {.facet.cell[1] = NO_CELL, .origin = origin};
  for (int side = 0; side < sides; side++) {
    const Node *node = &sinker->nodes[piece.node[side]];
    if (node->children)
      return push_pieces(sinker, &piece, facet_cut((Shape)node->shape));
    found.facet.cell[side] = node->cell;
    found.facet.embedding[side] = (uint16_t)piece.embedding[side];
  }
  sinker->found[sinker->found_count++] = found;
  return true;
}

static bool sink(Sinker *sinker, Piece piece, int origin) {
  const Node *node = &sinker->nodes[piece.node[0]];
  bool becomes_triangles = node->children && node->cut == CUT_KUHN;
  bool done = becomes_triangles ? push_pieces(sinker, &piece, CUT_RIGHT)
                                : sink_piece(sinker, piece, origin);
  while (done && sinker->pending_count > 0)
    done = sink_piece(sinker, sinker->pending[--sinker->pending_count], origin);
  return done;
}

static bool list_contacts(Sinker *sinker, Cut cut) {
  const Rule *rule = rule_of(cut);
  for (int a = 0; a < rule->child_count; a++)
    for (int b = a + 1; b < rule->child_count; b++)
      for (int face = 0; face < shape_faces(rule->child_shape); face++) {
        Piece piece = {.node = {a, b}};
        Embedding sides[2];
        if (!rule_contact(rule, piece.node, face, sides))
          continue;
        for (int side = 0; side < 2; side++)
          if ((piece.embedding[side] = number_of(sinker, &sides[side])) < 0)
            return false;
        sinker->contacts[cut][sinker->contact_counts[cut]++] = piece;
      }
  return true;
}

static bool sink_between_children(Sinker *sinker, const Node *node) {
  if (!sinker->contact_counts[node->cut] && !list_contacts(sinker, (Cut)node->cut))
    return false;
  for (int i = 0; i < sinker->contact_counts[node->cut]; i++) {
    Piece piece = sinker->contacts[node->cut][i];
    piece.node[0] += node->children;
    piece.node[1] += node->children;
    if (!sink(sinker, piece, NO_FACET))
      return false;
  }
  return true;
}

static bool sink_all(Sinker *sinker, const Forest *forest) {
  const Mesh *root = forest->root;
  for (int i = 0; i < root->embedding_count; i++) // these keep their numbers
    if (number_of(sinker, &root->embeddings[i]) < 0)
      return false;
  for (int f = 0; f < root->facet_count; f++) {
    const Facet *facet = &root->facets[f];
    Piece piece = {{facet->cell[0], facet->cell[1]}, {facet->embedding[0], facet->embedding[1]}};
    if (!sink(sinker, piece, f))
      return false;
  }
  for (int n = 0; n < forest->node_count; n++)
    if (forest->nodes[n].children && !sink_between_children(sinker, &forest->nodes[n]))
      return false;
  return true;
}

// In the order of their inside cells.
static bool store_facets(const Sinker *sinker, Forest *forest, Mesh *mesh, Error *error) {
  int *ends = ALLOCATE(int, mesh->cell_count + 1, error);
  bool room = ends && mesh_allocate_facets(mesh, sinker->found_count, error) &&
              (forest->facet_origins = ALLOCATE(int, sinker->found_count, error));
  for (size_t i = 0; room && i < sinker->found_count; i++)
    ends[sinker->found[i].facet.cell[0] + 1]++;
  for (int cell = 0; room && cell < mesh->cell_count; cell++)
    ends[cell + 1] += ends[cell];
  for (size_t i = 0; room && i < sinker->found_count; i++) {
    int f = ends[sinker->found[i].facet.cell[0]]++;
    mesh->facets[f] = sinker->found[i].facet;
    forest->facet_origins[f] = sinker->found[i].origin;
  }
  deallocate(ends);
  return room;
}

bool forest_facets(Forest *forest, Mesh *mesh, Error *error) {
  // A facet is a whole face of some leaf, or all or half of a facet of the root.
  size_t most =
      (size_t)mesh->cell_count * 2 * (size_t)mesh->dim + 2 * (size_t)forest->root->facet_count;
  Sinker sinker = {.nodes = forest->nodes, .mesh = mesh, .error = error};
  sinker.found = allocate_uninitialised(most, sizeof(Found), error);
  bool done =
      sinker.found && sink_all(&sinker, forest) && store_facets(&sinker, forest, mesh, error);
  deallocate(sinker.steps);
  deallocate(sinker.pending);
  deallocate(sinker.found);
  return done;
}
