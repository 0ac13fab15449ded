// Storing the nodes of a graph once, and folding them as they are made.
#include "expr/graph.h"

#include "base/memory.h"
#include "base/runtime.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { MOST_NODES = 1 << 24, LARGEST_PRODUCT_POWER = 64, EMPTY_SLOT = -1 };
enum { NODES_PER_POLL = 1 << 14 };

bool graph_ok(const Graph *graph, Error *error) {
  if (graph->failed)
    *error = graph->failure;
  return !graph->failed;
}

Scalar graph_fail(Graph *graph, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  if (!graph->failed)
    (void)vsnprintf(graph->failure.message, sizeof graph->failure.message, format, arguments);
  va_end(arguments);
  graph->failed = true;
  return SCALAR_ZERO;
}

void *graph_allocate(Graph *graph, size_t count, size_t size) {
  void *block = graph->failed ? NULL : allocate(count, size, &graph->failure);
  graph->failed = !block;
  return block;
}

// What tells one node from another.
typedef struct {
  uint64_t word[4];
} Key;

static uint64_t pair(int high, int low) {
  return (uint64_t)(uint32_t)high << 32 | (uint32_t)low;
}

static Key key_of(const ScalarNode *node) {
  Key key = {{node->op}};
  if (node->op == OP_CONSTANT) {
    memcpy(&key.word[1], &node->value, sizeof node->value);
  } else if (node->op == OP_TERMINAL) {
    const Terminal *terminal = &node->terminal;
    const uint8_t *order = terminal->derivative;
    key.word[1] = (uintptr_t)terminal->source;
    key.word[2] = pair(terminal->index, terminal->shift);
    key.word[3] =
        pair(terminal->kind << 8 | terminal->side, order[0] << 16 | order[1] << 8 | order[2]);
  } else {
    key.word[1] = pair(node->operand[0], node->operand[1]);
    key.word[2] = pair(0, node->operand[2]);
  }
  return key;
}

static uint64_t hash_of(const Key *key) {
  uint64_t hash = 0;
  for (int i = 0; i < 4; i++) {
    hash = (hash ^ key->word[i]) * UINT64_C(0x9E3779B97F4A7C15);
    hash ^= hash >> 32;
  }
  return hash;
}

// A slot holds a node's number, and above it some bits of its hash, which spare most comparisons.
static Scalar tag_of(uint64_t hash) {
  return (Scalar)(hash >> 57) * MOST_NODES;
}

// The slot that holds the node with this key, or the empty one where it belongs.
static Scalar *find_slot(const Graph *graph, const Key *key, uint64_t hash) {
  for (uint64_t place = hash;; place++) {
    Scalar *slot = &graph->slots[place & (graph->slot_count - 1)];
    if (*slot == EMPTY_SLOT)
      return slot;
    if ((*slot ^ tag_of(hash)) >= MOST_NODES)
      continue;
    Key other = key_of(&graph->nodes[*slot % MOST_NODES]);
    if (!memcmp(key, &other, sizeof other))
      return slot;
  }
}

// A batch's slots are fetched together, since each is a miss in the cache.
static void fill_slots(Graph *graph) {
  enum { BATCH = 32 };
  size_t mask = graph->slot_count - 1;
  for (Scalar first = 0; first < graph->count; first += BATCH) {
    uint64_t hashes[BATCH];
    int count = int_min(BATCH, graph->count - first);
    for (int i = 0; i < count; i++) {
      Key key = key_of(&graph->nodes[first + i]);
      hashes[i] = hash_of(&key);
      __builtin_prefetch(&graph->slots[hashes[i] & mask]);
    }
    for (int i = 0; i < count; i++) {
      uint64_t place = hashes[i];
      while (graph->slots[place & mask] != EMPTY_SLOT)
        place++;
      graph->slots[place & mask] = tag_of(hashes[i]) + first + i;
    }
  }
}

static bool grow(Graph *graph) {
  if (graph->count >= MOST_NODES)
    graph_fail(graph, "the expression is too large: it takes more than %d operations", MOST_NODES);
  size_t slot_count = graph->slot_count ? 2 * graph->slot_count : 256;
  Scalar *slots = graph_allocate(graph, slot_count, sizeof *slots);
  if (!slots || !reserve(&graph->nodes, &graph->capacity, slot_count / 2, sizeof *graph->nodes,
                         &graph->failure)) {
    deallocate(slots);
    graph->failed = true;
    return false;
  }
  deallocate(graph->slots);
  graph->slots = memset(slots, EMPTY_SLOT, slot_count * sizeof *slots);
  graph->slot_count = slot_count;
  fill_slots(graph);
  return true;
}

static Scalar intern(Graph *graph, ScalarNode node) {
  if (graph->failed || (2 * (size_t)graph->count >= graph->slot_count && !grow(graph)))
    return SCALAR_ZERO;
  Key key = key_of(&node);
  uint64_t hash = hash_of(&key);
  Scalar *slot = find_slot(graph, &key, hash);
  if (*slot == EMPTY_SLOT) {
    graph->nodes[graph->count] = node;
    *slot = tag_of(hash) + graph->count++;
    graph->failed = graph->count % NODES_PER_POLL == 0 && !keep_going(&graph->failure);
  }
  return *slot % MOST_NODES;
}

bool graph_init(Graph *graph, Error *error) {
  *graph = (Graph){0};
  graph_constant(graph, 0);
  graph_constant(graph, 1);
  if (graph_ok(graph, error))
    return true;
  graph_free(graph);
  return false;
}

void graph_free(Graph *graph) {
  deallocate(graph->nodes);
  deallocate(graph->slots);
  *graph = (Graph){0};
}

Scalar graph_constant(Graph *graph, real value) {
  return intern(graph, (ScalarNode){.op = OP_CONSTANT, .value = value == 0 ? 0 : value});
}

Scalar graph_terminal(Graph *graph, Terminal terminal) {
  return intern(graph, (ScalarNode){.op = OP_TERMINAL, .terminal = terminal});
}

static Scalar store(Graph *graph, Op op, Scalar a, Scalar b) {
  return intern(graph, (ScalarNode){.op = op, .operand = {a, b}});
}

static bool is_constant(const Graph *graph, Scalar a) {
  return graph->nodes[a].op == OP_CONSTANT;
}

// In one order for both ways to write it, with a constant first.
static Scalar store_commuting(Graph *graph, Op op, Scalar a, Scalar b) {
  bool swap = is_constant(graph, b) || (!is_constant(graph, a) && b < a);
  return swap ? store(graph, op, b, a) : store(graph, op, a, b);
}

Scalar graph_unary(Graph *graph, Op op, Scalar a) {
  ScalarNode node = graph->nodes[a];
  if (node.op == OP_CONSTANT)
    return graph_constant(graph, op_apply(op, node.value, 0));
  if (op == OP_NEGATE && node.op == OP_NEGATE)
    return node.operand[0];
  return store(graph, op, a, 0);
}

// Signs move outwards, where they cancel or turn a sum into a difference. No rounding changes.
static bool strip_sign(Graph *graph, Scalar *a) {
  ScalarNode node = graph->nodes[*a];
  bool negative = node.op == OP_NEGATE || (node.op == OP_CONSTANT && node.value < 0);
  if (negative)
    *a = graph_unary(graph, OP_NEGATE, *a);
  return negative;
}

static Scalar with_sign(Graph *graph, bool negative, Scalar a) {
  return negative ? graph_unary(graph, OP_NEGATE, a) : a;
}

static Scalar fold_product(Graph *graph, Scalar a, Scalar b) {
  if (is_constant(graph, b))
    return is_constant(graph, a) ? graph_binary(graph, OP_MULTIPLY, a, b)
                                 : fold_product(graph, b, a);
  if (a == SCALAR_ZERO || a == SCALAR_ONE)
    return a == SCALAR_ZERO ? a : b;
  ScalarNode inner = graph->nodes[b];
  if (is_constant(graph, a) && inner.op == OP_MULTIPLY && is_constant(graph, inner.operand[0])) {
    real factor = graph->nodes[a].value * graph->nodes[inner.operand[0]].value;
    if (__builtin_isnormal(factor))
      return factor == 1
                 ? inner.operand[1]
                 : store(graph, OP_MULTIPLY, graph_constant(graph, factor), inner.operand[1]);
  }
  return store_commuting(graph, OP_MULTIPLY, a, b);
}

static Scalar fold_quotient(Graph *graph, Scalar a, Scalar b) {
  if (a == SCALAR_ZERO)
    return a;
  if (is_constant(graph, b)) {
    int exponent = 0;
    real divisor = graph->nodes[b].value;
    if (2 * REAL_FUNCTION(frexp)(divisor, &exponent) == 1 && real_is_finite(1 / divisor))
      return fold_product(graph, a, graph_constant(graph, 1 / divisor));
  }
  return store(graph, OP_DIVIDE, a, b);
}

static Scalar fold_sum(Graph *graph, Scalar a, Scalar b, bool subtract) {
  if (a == SCALAR_ZERO || b == SCALAR_ZERO)
    return b == SCALAR_ZERO ? a : with_sign(graph, subtract, b);
  bool minus_a = strip_sign(graph, &a), minus_b = strip_sign(graph, &b) != subtract;
  if (minus_a != minus_b)
    return a == b ? SCALAR_ZERO : store(graph, OP_SUBTRACT, minus_a ? b : a, minus_a ? a : b);
  return with_sign(graph, minus_a,
                   a == b ? fold_product(graph, graph_constant(graph, 2), a)
                          : store_commuting(graph, OP_ADD, a, b));
}

static Scalar fold_power(Graph *graph, Scalar a, Scalar b) {
  if (!is_constant(graph, b))
    return store(graph, OP_POWER, a, b);
  real exponent = graph->nodes[b].value;
  if (2 * exponent == 1)
    return graph_unary(graph, OP_SQRT, a);
  if (exponent != real_floor(exponent) || real_abs(exponent) > LARGEST_PRODUCT_POWER)
    return store(graph, OP_POWER, a, b);
  Scalar power = SCALAR_ONE;
  for (int left = (int)real_abs(exponent); left; left /= 2) {
    if (left % 2)
      power = graph_binary(graph, OP_MULTIPLY, power, a);
    if (left > 1)
      a = graph_binary(graph, OP_MULTIPLY, a, a);
  }
  return exponent < 0 ? graph_binary(graph, OP_DIVIDE, SCALAR_ONE, power) : power;
}

Scalar graph_binary(Graph *graph, Op op, Scalar a, Scalar b) {
  if (graph->failed)
    return SCALAR_ZERO;
  if (is_constant(graph, a) && is_constant(graph, b)) {
    // Zero stays zero beside anything, as it does before the other factor is known.
    if (op == OP_MULTIPLY && (a == SCALAR_ZERO || b == SCALAR_ZERO))
      return SCALAR_ZERO;
    return graph_constant(graph, op_apply(op, graph->nodes[a].value, graph->nodes[b].value));
  }
  switch (op) {
  case OP_ADD:
  case OP_SUBTRACT:
    return fold_sum(graph, a, b, op == OP_SUBTRACT);
  case OP_MULTIPLY:
  case OP_DIVIDE: {
    bool negative = strip_sign(graph, &a);
    negative ^= strip_sign(graph, &b);
    return with_sign(graph, negative,
                     op == OP_MULTIPLY ? fold_product(graph, a, b) : fold_quotient(graph, a, b));
  }
  case OP_POWER:
    return fold_power(graph, a, b);
  case OP_MIN:
  case OP_MAX:
    return a == b ? a : store_commuting(graph, op, a, b);
  default:
    return store(graph, op, a, b);
  }
}

Scalar graph_where(Graph *graph, Scalar condition, Scalar a, Scalar b) {
  if (graph->failed)
    return SCALAR_ZERO;
  if (is_constant(graph, condition) || a == b)
    return condition == SCALAR_ZERO ? b : a;
  return intern(graph, (ScalarNode){.op = OP_WHERE, .operand = {condition, a, b}});
}

Scalar graph_apply(Graph *graph, Op op, const Scalar operand[3]) {
  return op == OP_WHERE         ? graph_where(graph, operand[0], operand[1], operand[2])
         : op_operands(op) == 2 ? graph_binary(graph, op, operand[0], operand[1])
                                : graph_unary(graph, op, operand[0]);
}
