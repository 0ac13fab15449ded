#include "form/fingerprint.h"

#include "base/ranks.h"

static uint64_t add_space(uint64_t hash, const Space *space) {
  return space ? FINGERPRINT_ARRAY(hash, space->offset, space->mesh->cell_count + 1) : hash;
}

static uint64_t add_node(uint64_t hash, const ScalarNode *node) {
  int op = (int)node->op;
  hash = FINGERPRINT_ARRAY(hash, &op, 1);
  if (node->op == OP_CONSTANT)
    return FINGERPRINT_ARRAY(hash, &node->value, 1);
  if (node->op != OP_TERMINAL)
    return FINGERPRINT_ARRAY(hash, node->operand, op_operands(node->op));
  const Terminal *terminal = &node->terminal;
  if (terminal->kind == TERMINAL_REGION)
    hash += fingerprint_of_text(((const RegionName *)terminal->source)->name);
  hash = FINGERPRINT_ARRAY(hash, terminal->derivative, 3);
  const int facts[] = {terminal->kind, terminal->side, terminal->index};
  return FINGERPRINT_ARRAY(hash, facts, 3);
}

static uint64_t add_kernel(uint64_t hash, const Kernel *kernel) {
  const Measure *measure = kernel->measure;
  const int facts[] = {(int)kernel->place, kernel->integrand, measure->order, measure->except};
  hash = FINGERPRINT_ARRAY(hash, facts, 4);
  hash = FINGERPRINT_ARRAY(hash, &measure->tolerance, 1);
  for (int i = 0; i < measure->name_count; i++)
    hash += fingerprint_of_text(measure->names[i]);
  for (int k = 0; k < 3; k++) {
    hash = FINGERPRINT_ARRAY(hash, measure->cuts[k].values, measure->cuts[k].count);
    hash = FINGERPRINT_ARRAY(hash, measure->singular[k].values, measure->singular[k].count);
  }
  return hash;
}

FormFingerprint form_fingerprint(const Kernels *kernels) {
  const Mesh *mesh = kernels->mesh;
  uint64_t hash = FINGERPRINT_ARRAY(0, mesh->points, (int64_t)mesh->point_count * mesh->dim);
  hash = FINGERPRINT_ARRAY(hash, mesh->facets, mesh->facet_count);
  hash = add_space(add_space(hash, kernels->form->test), kernels->form->trial);
  for (int n = 0; n < kernels->graph.count; n++)
    hash = add_node(hash, &kernels->graph.nodes[n]);
  for (int k = 0; k < kernels->count; k++)
    hash = add_kernel(hash, &kernels->kernels[k]);
  return (FormFingerprint){hash, kernels->graph.count};
}

static bool has_earlier_use(const ScalarNode *nodes, int n) {
  for (int m = n - 1; m >= 0; m--)
    if (nodes[m].op == OP_TERMINAL && nodes[m].terminal.source == nodes[n].terminal.source)
      return true;
  return false;
}

uint64_t form_fingerprint_now(const Kernels *kernels, FormFingerprint fingerprint) {
  uint64_t hash = FINGERPRINT_ARRAY(fingerprint.fixed, kernels->time, kernels->time ? 1 : 0);
  const ScalarNode *nodes = kernels->graph.nodes;
  for (int n = 0; n < fingerprint.node_count; n++) {
    const Object *source = nodes[n].op == OP_TERMINAL ? nodes[n].terminal.source : NULL;
    if (source && source->type == &parameter_type) {
      hash = FINGERPRINT_ARRAY(hash, &((const Parameter *)source)->value, 1);
    } else if (source && source->type == &field_type && !has_earlier_use(nodes, n)) {
      const Field *field = (const Field *)source;
      hash = FINGERPRINT_ARRAY(hash, field->values, field->space->dofs);
    }
  }
  return hash;
}
