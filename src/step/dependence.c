#include "step/dependence.h"

#include <string.h>

static bool watch(Dependence *dependence, const real *values, int count, Error *error) {
  for (int k = 0; k < dependence->watched_count; k++)
    if (dependence->watched[k].values == values)
      return true;
  real *seen = NULL;
  if (!reserve(&dependence->watched, &dependence->capacity, (size_t)dependence->watched_count + 1,
               sizeof(Watched), error) ||
      !(seen = ALLOCATE(real, count, error)))
    return false;
  dependence->watched[dependence->watched_count++] = (Watched){values, seen, count};
  return true;
}

static bool note_terminal(Dependence *dependence, Terminal terminal, Error *error) {
  dependence->on_time |= terminal.kind == TERMINAL_TIME;
  dependence->on_place |= terminal.kind == TERMINAL_COORDINATE ||
                          terminal.kind == TERMINAL_LIMIT_COORDINATE ||
                          terminal.kind == TERMINAL_REGION || terminal.kind == TERMINAL_FIELD ||
                          terminal.kind == TERMINAL_FOREIGN_FIELD;
  dependence->on_callback |= terminal.kind == TERMINAL_CALLBACK;
  if (terminal.kind == TERMINAL_PARAMETER)
    return watch(dependence, &((const Parameter *)terminal.source)->value, 1, error);
  if (terminal.kind != TERMINAL_FIELD && terminal.kind != TERMINAL_FOREIGN_FIELD)
    return true;
  const Field *field = (const Field *)terminal.source;
  return watch(dependence, field->values, field->space->dofs, error);
}

static bool note_graph(Dependence *dependence, Graph *graph, const Lowered *roots,
                       const Field *state, Error *error) {
  int count = 0;
  Scalar *order = graph_reachable(graph, roots->entries, roots->count, &count);
  bool *on_state = NULL;
  bool ok = graph_ok(graph, error) && (on_state = ALLOCATE(bool, graph->count, error));
  for (int i = 0; ok && i < count; i++) {
    const ScalarNode *node = &graph->nodes[order[i]];
    bool found = node->op == OP_TERMINAL && node->terminal.source == &state->object;
    if (node->op == OP_TERMINAL && !found)
      ok = note_terminal(dependence, node->terminal, error);
    for (int k = 0; k < op_operands(node->op); k++)
      found |= on_state[node->operand[k]];
    dependence->jumps |=
        node->op == OP_WHERE
            ? on_state[node->operand[0]]
            : found && (node->op == OP_SIGN || node->op == OP_LESS || node->op == OP_LESS_EQUAL);
    dependence->on_state |= on_state[order[i]] = found;
  }
  deallocate(on_state);
  deallocate(order);
  return ok;
}

static bool has_place(Domain domain, Place place) {
  if (place == PLACE_CELL || domain == DOMAIN_CELLS)
    return place == PLACE_CELL && domain == DOMAIN_CELLS;
  return domain !=
         (place == PLACE_INTERIOR_FACET ? DOMAIN_BOUNDARY_FACETS : DOMAIN_INTERIOR_FACETS);
}

static bool has_boundary(const Mesh *mesh) {
  for (int facet = 0; facet < mesh->facet_count; facet++)
    if (mesh->facets[facet].cell[1] == NO_CELL)
      return true;
  return false;
}

bool dependence_find(const Form *form, const Field *state, Dependence *dependence, Error *error) {
  const Mesh *mesh = state->space->mesh;
  Place last = has_boundary(mesh) ? PLACE_BOUNDARY_FACET : PLACE_INTERIOR_FACET;
  Graph graph = {0};
  bool ok = graph_init(&graph, error);
  for (int i = 0; ok && i < form->count; i++)
    for (Place place = PLACE_CELL; ok && place <= last; place++) {
      if (!has_place(form->integrals[i].measure->domain, place))
        continue;
      Lowering lowering = {mesh->dim, place, .bare_is_inside = true,
                           .where = "in a stepper's form"};
      Lowered lowered = {0};
      ok = expr_lower(form->integrals[i].integrand, &lowering, &graph, &lowered, error) &&
           note_graph(dependence, &graph, &lowered, state, error);
      deallocate(lowered.entries);
    }
  graph_free(&graph);
  return ok;
}

void dependence_free(Dependence *dependence) {
  for (int k = 0; k < dependence->watched_count; k++)
    deallocate(dependence->watched[k].seen);
  deallocate(dependence->watched);
}

bool dependence_changed(Dependence *dependence) {
  bool changed = false;
  for (int k = 0; k < dependence->watched_count; k++) {
    const Watched *watched = &dependence->watched[k];
    size_t bytes = (size_t)watched->count * sizeof(real);
    if (memcmp(watched->seen, watched->values, bytes) != 0) {
      memcpy(watched->seen, watched->values, bytes);
      changed = true;
    }
  }
  return changed;
}
