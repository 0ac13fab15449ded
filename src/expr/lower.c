// Lowering: each node of an expression is visited once, after its operands, with no recursion.
#include "base/memory.h"
#include "expr/entries.h"
#include "expr/terminals.h"

#include <string.h>

typedef struct {
  Expr *node;
  int next; // the operand to look at
} Frame;

typedef struct {
  Expr *node;
  size_t start; // of its entries
} Done;

// A node that is done has its place in `done`, from 1, as its mark.
typedef struct {
  Graph *graph;
  const Lowering *lowering;
  Frame *frames;
  Done *done;
  Scalar *entries;
  const Scalar **operands;
  size_t depth, done_count, entry_count;
  size_t frame_capacity, done_capacity, entry_capacity, operand_capacity;
} Lowerer;

static bool make_room(Graph *graph, void *array, size_t *capacity, size_t needed, size_t size) {
  graph->failed = graph->failed || !reserve(array, capacity, needed + 16, size, &graph->failure);
  return !graph->failed;
}

static void enter(Lowerer *l, const Expr *node) {
  if (!node->mark && make_room(l->graph, &l->frames, &l->frame_capacity, l->depth, sizeof(Frame)))
    l->frames[l->depth++] = (Frame){(Expr *)node, 0};
}

static const Scalar *entries_of(const Lowerer *l, const Expr *node) {
  return l->entries + l->done[node->mark - 1].start;
}

static void finish(Lowerer *l, Expr *node) {
  Graph *graph = l->graph;
  int count = entry_count(&node->facts, l->lowering->dim);
  size_t end = l->entry_count + (size_t)count;
  if (!make_room(graph, &l->done, &l->done_capacity, l->done_count, sizeof(Done)) ||
      !make_room(graph, &l->entries, &l->entry_capacity, end, sizeof(Scalar)) ||
      !make_room(graph, &l->operands, &l->operand_capacity, (size_t)node->count, sizeof(Scalar *)))
    return;
  if (!node->facts.vanishes) {
    for (int i = 0; i < node->count; i++)
      l->operands[i] = node->operand[i]->facts.vanishes ? NULL : entries_of(l, node->operand[i]);
    lower_entries(
        &(Entries){graph, l->lowering, node, l->operands, l->entries + l->entry_count, count});
  }
  l->done[l->done_count++] = (Done){node, l->entry_count};
  node->mark = (int)l->done_count;
  l->entry_count = end;
}

// The entries, whose terminals may still lack a side; NULL after a failure.
static Scalar *lower_open(const Expr *expr, const Lowering *lowering, Graph *graph) {
  Lowerer l = {.graph = graph, .lowering = lowering};
  for (enter(&l, expr); l.depth && !graph->failed;) {
    Frame *top = &l.frames[l.depth - 1];
    if (top->next < top->node->count && !top->node->facts.vanishes)
      enter(&l, top->node->operand[top->next++]);
    else
      finish(&l, l.frames[--l.depth].node);
  }
  size_t count = (size_t)entry_count(&expr->facts, lowering->dim);
  Scalar *result = graph_allocate(graph, count, sizeof *result);
  if (result && l.done)
    memcpy(result, entries_of(&l, expr), count * sizeof *result);
  for (size_t i = 0; l.done && i < l.done_count; i++)
    l.done[i].node->mark = 0;
  deallocate(l.frames);
  deallocate(l.done);
  deallocate(l.entries);
  deallocate(l.operands);
  return result;
}

bool expr_lower(const Expr *expr, const Lowering *lowering, Graph *graph, Lowered *result,
                Error *error) {
  const ExprFacts *facts = &expr->facts;
  *result = (Lowered){.rank = facts->rank, .count = entry_count(facts, lowering->dim)};
  if (facts->dim && facts->dim != lowering->dim)
    return FAIL(error, "an expression on a %dD mesh has no value in %dD", facts->dim,
                lowering->dim);
  for (int i = 0; i < facts->rank; i++)
    result->extent[i] = facts->extent[i] ? facts->extent[i] : lowering->dim;
  Scalar *entries = lower_open(expr, lowering, graph);
  if (entries)
    take_bare(graph, entries, result->count, lowering);
  if (graph->failed)
    deallocate(entries);
  else
    result->entries = entries;
  return graph_ok(graph, error);
}

bool expr_dependence(const Expr *expr, const Substitution *variable, int dim, Dependence *result,
                     Error *error) {
  Graph graph;
  if (!graph_init(&graph, error))
    return false;
  // Everything has a meaning on an interior facet.
  Scalar *entries =
      lower_open(expr, &(Lowering){dim, PLACE_INTERIOR_FACET, true, "", false}, &graph);
  if (entries)
    *result = dependence_on(&graph, entries, entry_count(&expr->facts, dim), variable);
  bool ok = graph_ok(&graph, error);
  deallocate(entries);
  graph_free(&graph);
  return ok;
}
