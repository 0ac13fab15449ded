// Visiting the nodes that some roots depend on.
#include "base/memory.h"
#include "base/runtime.h"
#include "expr/graph.h"

#include <stdlib.h>

typedef struct {
  Scalar *nodes;
  size_t count, capacity;
} Found;

static void find(Graph *graph, Found *found, Scalar node) {
  if (graph->failed || graph->nodes[node].mark)
    return;
  graph->failed =
      !reserve(&found->nodes, &found->capacity, found->count + 1, sizeof node, &graph->failure);
  if (!graph->failed) {
    found->nodes[found->count++] = node;
    graph->nodes[node].mark = 1;
  }
}

static int ascending(const void *a, const void *b) {
  return *(const Scalar *)a - *(const Scalar *)b;
}

// When they are a good part of the graph, reading off their marks is quicker than comparing them.
static void sort(const Graph *graph, Found *found) {
  if (16 * found->count >= (size_t)graph->count) {
    for (size_t node = 0, place = 0; place < found->count; node++)
      if (graph->nodes[node].mark)
        found->nodes[place++] = (Scalar)node;
  } else if (found->count) {
    qsort(found->nodes, found->count, sizeof(Scalar), ascending);
  }
}

Scalar *graph_reachable(Graph *graph, const Scalar *roots, int root_count, int *count) {
  Found found = {.capacity = 32};
  found.nodes = graph_allocate(graph, found.capacity, sizeof(Scalar));
  graph->failed = graph->failed || !keep_going(&graph->failure);
  for (int i = 0; i < root_count; i++)
    find(graph, &found, roots[i]);
  for (size_t i = 0; i < found.count; i++) {
    const ScalarNode *node = &graph->nodes[found.nodes[i]];
    for (int k = 0; k < op_operands(node->op); k++)
      find(graph, &found, node->operand[k]);
  }
  sort(graph, &found);
  for (size_t i = 0; i < found.count; i++)
    graph->nodes[found.nodes[i]].mark = 0;
  *count = graph->failed ? 0 : (int)found.count;
  if (graph->failed) {
    deallocate(found.nodes);
    return NULL;
  }
  return found.nodes;
}

bool walk_begin(Walk *walk, Graph *graph, const Scalar *roots, int root_count) {
  walk->nodes = graph_reachable(graph, roots, root_count, &walk->count);
  walk->operand = graph_allocate(graph, (size_t)walk->count, sizeof *walk->operand);
  walk->root = graph_allocate(graph, (size_t)root_count, sizeof *walk->root);
  if (graph->failed) {
    walk_end(walk);
    return false;
  }
  for (int i = 0; i < walk->count; i++) {
    ScalarNode *node = &graph->nodes[walk->nodes[i]];
    node->mark = i;
    for (int k = 0; k < op_operands(node->op); k++)
      walk->operand[i][k] = graph->nodes[node->operand[k]].mark;
  }
  for (int i = 0; i < root_count; i++)
    walk->root[i] = graph->nodes[roots[i]].mark;
  for (int i = 0; i < walk->count; i++)
    graph->nodes[walk->nodes[i]].mark = 0;
  return true;
}

void walk_end(Walk *walk) {
  deallocate(walk->nodes);
  deallocate(walk->operand);
  deallocate(walk->root);
  *walk = (Walk){0};
}
