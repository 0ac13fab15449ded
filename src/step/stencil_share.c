#include "step/stencil_share.h"

#include <limits.h>
#include <string.h>

typedef struct {
  SharedScheme *scheme;
  Tap *tap_of; // by graph node
  int *slots;  // a hash table of array numbers plus one
  size_t slot_count;
} Sharing;

static int intern(Sharing *sharing, const SharedArray *array) {
  size_t hash = (size_t)array->uniform * 8191 + (size_t)array->component * 127 + array->op;
  for (int k = 0; k < 3; k++)
    hash =
        hash * 16777619 + (size_t)array->operand[k].array * 8191 + (size_t)array->operand[k].shift;
  SharedScheme *scheme = sharing->scheme;
  for (;; hash++) {
    int *slot = &sharing->slots[hash % sharing->slot_count];
    if (!*slot) {
      scheme->arrays[scheme->count] = *array;
      *slot = ++scheme->count;
    }
    if (!memcmp(&scheme->arrays[*slot - 1], array, sizeof *array))
      return *slot - 1;
  }
}

static Tap uniform_tap(Sharing *sharing, Scalar scalar) {
  return (Tap){intern(sharing, &(SharedArray){.uniform = scalar}), 0};
}

static bool share_terminal(Sharing *sharing, Scalar scalar, Terminal terminal, int components,
                           Error *error) {
  SharedArray array = {.uniform = NOT_UNIFORM, .op = OP_TERMINAL, .component = COORDINATE_ARRAY};
  SharedScheme *scheme = sharing->scheme;
  switch (terminal.kind) {
  case TERMINAL_TIME:
  case TERMINAL_PARAMETER:
    sharing->tap_of[scalar] = uniform_tap(sharing, scalar);
    return true;
  case TERMINAL_STENCIL:
    if (terminal.index >= components)
      return FAIL(error, "the update reads w[%d], but the scheme has %d components",
                  terminal.index + 1, components);
    array.component = terminal.index;
    scheme->left = int_max(scheme->left, -terminal.shift);
    scheme->right = int_max(scheme->right, terminal.shift);
    sharing->tap_of[scalar] = (Tap){intern(sharing, &array), terminal.shift};
    return true;
  case TERMINAL_COORDINATE:
    sharing->tap_of[scalar] = (Tap){intern(sharing, &array), 0};
    return true;
  default:
    return FAIL(error,
                "a stencil's update may hold only w[i](k), x, t, Parameters and numbers. For other "
                "data, such as a Field or a Lua function, add a component that the update leaves "
                "as it is, and give the data as its initial value");
  }
}

static Tap share_operation(Sharing *sharing, Scalar scalar, const ScalarNode *node) {
  const SharedArray *arrays = sharing->scheme->arrays;
  SharedArray array = {.uniform = NOT_UNIFORM, .op = node->op};
  int count = op_operands(node->op), least = INT_MAX;
  for (int k = 0; k < count; k++) {
    array.operand[k] = sharing->tap_of[node->operand[k]];
    if (arrays[array.operand[k].array].uniform == NOT_UNIFORM)
      least = int_min(least, array.operand[k].shift);
  }
  if (least == INT_MAX)
    return uniform_tap(sharing, scalar);
  for (int k = 0; k < count; k++)
    if (arrays[array.operand[k].array].uniform == NOT_UNIFORM)
      array.operand[k].shift -= least;
  // The graph orders commuting operands by their age, which differs from shift to shift.
  Tap a = array.operand[0], b = array.operand[1];
  if ((node->op == OP_ADD || node->op == OP_MULTIPLY) &&
      (a.array > b.array || (a.array == b.array && a.shift > b.shift))) {
    array.operand[0] = b;
    array.operand[1] = a;
  }
  return (Tap){intern(sharing, &array), least};
}

bool stencil_share(Graph *graph, const Scalar *outputs, int components, Arena *arena,
                   SharedScheme *scheme, Error *error) {
  int count = 0;
  Scalar *order = graph_reachable(graph, outputs, components, &count);
  if (!order)
    return graph_ok(graph, error);
  *scheme = (SharedScheme){0};
  Sharing sharing = {.scheme = scheme, .slot_count = 2 * (size_t)count + 1};
  bool ok = (scheme->arrays = ARENA_ALLOCATE(arena, SharedArray, count, error)) &&
            (scheme->outputs = ARENA_ALLOCATE(arena, Tap, components, error)) &&
            (sharing.tap_of = ARENA_ALLOCATE(arena, Tap, graph->count, error)) &&
            (sharing.slots = ARENA_ALLOCATE(arena, int, sharing.slot_count, error));
  for (int i = 0; ok && i < count; i++) {
    const ScalarNode *node = &graph->nodes[order[i]];
    if (node->op == OP_TERMINAL)
      ok = share_terminal(&sharing, order[i], node->terminal, components, error);
    else
      sharing.tap_of[order[i]] = share_operation(&sharing, order[i], node);
  }
  for (int i = 0; ok && i < components; i++)
    scheme->outputs[i] = sharing.tap_of[outputs[i]];
  deallocate(order);
  return ok;
}
