#include "form/kernel.h"

#include "form/evaluator.h"
#include "form/pullback.h"

#include <stdlib.h>
#include <string.h>

void kernels_free(Kernels *kernels) {
  for (int k = 0; k < kernels->count; k++) {
    deallocate(kernels->kernels[k].member);
    for (int v = 0; v < 6; v++) {
      Variant *variant = &kernels->kernels[k].variants[v];
      if (variant->program)
        program_free(variant->program);
      deallocate(variant->terms);
      deallocate(variant->nodes);
    }
  }
  deallocate(kernels->kernels);
  graph_free(&kernels->graph);
}

static bool find_members(const Mesh *mesh, Kernel *kernel, Error *error) {
  bool of_facets = kernel->place != PLACE_CELL && kernel->owner < 0;
  bool *named = kernel->member = measure_members(kernel->measure, mesh, of_facets, error);
  if (!named || kernel->owner < 0)
    return named;
  kernel->member = ALLOCATE(bool, mesh->facet_count, error);
  for (int f = 0; kernel->member && f < mesh->facet_count; f++) {
    int cell = mesh->facets[f].cell[kernel->owner];
    kernel->member[f] = cell != NO_CELL && named[cell];
  }
  deallocate(named);
  return kernel->member;
}

static bool add_integrand(Kernels *kernels, Place place, const Measure *measure, int owner,
                          Scalar integrand, Error *error) {
  for (int k = 0; k < kernels->count; k++) {
    Kernel *kernel = &kernels->kernels[k];
    if (kernel->place == place && kernel->owner == owner &&
        measure_same_names(kernel->measure, measure) &&
        measure_same_rule(kernel->measure, measure)) {
      kernel->integrand = graph_binary(&kernels->graph, OP_ADD, kernel->integrand, integrand);
      return true;
    }
  }
  Kernel *kernel = &kernels->kernels[kernels->count++];
  *kernel = (Kernel){.place = place, .measure = measure, .owner = owner, .integrand = integrand};
  return !measure->name_count || find_members(kernels->mesh, kernel, error);
}

static Scalar from_other_side(Graph *graph, Terminal terminal, void *unused) {
  (void)unused;
  if (terminal.kind == TERMINAL_NORMAL)
    return graph_unary(graph, OP_NEGATE, graph_terminal(graph, terminal));
  if (terminal.side != SIDE_NONE && terminal.kind != TERMINAL_AREA &&
      terminal.kind != TERMINAL_TIME && terminal.kind != TERMINAL_PARAMETER)
    terminal.side = !terminal.side;
  return graph_terminal(graph, terminal);
}

// A facet's integral goes half to each cell, or under dK to the inside one.
static Scalar share_among_cells(Graph *graph, Scalar integrand, bool halved) {
  Scalar share = graph_terminal(graph, (Terminal){.kind = TERMINAL_TEST, .side = SIDE_INSIDE});
  if (halved) {
    Scalar other = graph_terminal(graph, (Terminal){.kind = TERMINAL_TEST, .side = SIDE_OUTSIDE});
    share = graph_binary(graph, OP_ADD, share, other);
    share = graph_binary(graph, OP_MULTIPLY, graph_constant(graph, REAL(0.5)), share);
  }
  return graph_binary(graph, OP_MULTIPLY, integrand, share);
}

// A name whose facets all lie where the measure does not reach would silently give 0.
static void warn_of_idle_names(const Measure *measure, const Mesh *mesh) {
  bool outer = measure->domain == DOMAIN_BOUNDARY_FACETS;
  if (measure->except || (!outer && measure->domain != DOMAIN_INTERIOR_FACETS))
    return;
  for (int n = 0; n < measure->name_count; n++) {
    Error unknown;
    const MeshPart *part = mesh_part(mesh, measure->names[n], true, &unknown);
    int idle = 0;
    while (part && idle < part->count &&
           (mesh->facets[part->members[idle]].cell[1] == NO_CELL) != outer)
      idle++;
    if (idle && idle == part->count)
      warn_user("%s covers nothing of '%s', whose facets are all %s: use %s",
                measure_symbol(measure), part->name, outer ? "interior" : "on the boundary",
                outer ? "dS" : "ds");
  }
}

static bool add_integral(Kernels *kernels, const Integral *integral, Error *error) {
  const Measure *measure = integral->measure;
  Graph *graph = &kernels->graph;
  Lowering lowerings[2];
  Error unused;
  bool by_cell = measure->domain == DOMAIN_CELL_BOUNDARIES;
  bool names_cells =
      by_cell && measure->name_count && mesh_part(kernels->mesh, measure->names[0], false, &unused);
  warn_of_idle_names(measure, kernels->mesh);
  bool ok = measure_check_splits(measure, kernels->mesh, error);
  for (int i = 0; ok && i < measure_lowerings(measure, kernels->mesh->dim, lowerings); i++) {
    Lowered lowered;
    if (!expr_lower(integral->integrand, &lowerings[i], graph, &lowered, error))
      return false;
    Scalar root = lowered.entries[0];
    deallocate(lowered.entries);
    Place place = lowerings[i].place;
    if (!kernels->form->test)
      root = share_among_cells(graph, root, place == PLACE_INTERIOR_FACET && !by_cell);
    ok = add_integrand(kernels, place, measure, names_cells ? 0 : -1, root, error);
    if (ok && by_cell && place == PLACE_INTERIOR_FACET) {
      graph_substitute(graph, &root, 1, from_other_side, NULL);
      ok = add_integrand(kernels, place, measure, names_cells ? 1 : -1, root, error);
    }
  }
  return ok;
}

bool kernels_init(Kernels *kernels, const Form *form, const Mesh *mesh, const real *time,
                  Error *error) {
  *kernels = (Kernels){.form = form, .mesh = mesh, .time = time};
  kernels->kernels = ALLOCATE(Kernel, 3 * form->count, error);
  bool ok = kernels->kernels && graph_init(&kernels->graph, error);
  for (int i = 0; ok && i < form->count; i++)
    ok = add_integral(kernels, &form->integrals[i], error);
  return ok && graph_ok(&kernels->graph, error);
}

static int compare_components(const Terminal *a, const Terminal *b) {
  return a->side != b->side ? a->side - b->side : a->index - b->index;
}

int term_compare_coupling(const Term *a, const Term *b) {
  int by_test = compare_components(&a->test, &b->test);
  return by_test ? by_test : compare_components(&a->trial, &b->trial);
}

static int compare_terms(const void *first, const void *second) {
  const Term *a = first, *b = second;
  int order = term_compare_coupling(a, b);
  if (!order)
    order = memcmp(a->test.derivative, b->test.derivative, 3);
  return order ? order : memcmp(a->trial.derivative, b->trial.derivative, 3);
}

static Scalar is_this_one(Graph *graph, Terminal terminal, void *node) {
  return graph_terminal(graph, terminal) == *(Scalar *)node ? SCALAR_ONE : SCALAR_ZERO;
}

// A term is linear in the terminals of a kind, so its derivative by each is that one's coefficient.
static bool split_terms(Graph *graph, Variant *variant, TerminalKind kind, Error *error) {
  Term *split = NULL;
  size_t capacity = 0;
  int count = 0;
  bool ok = true;
  for (int t = 0; ok && t < variant->term_count; t++) {
    int node_count = 0;
    Scalar *nodes = graph_reachable(graph, &variant->terms[t].coefficient, 1, &node_count);
    for (int n = 0; ok && nodes && n < node_count; n++) {
      ScalarNode node = graph->nodes[nodes[n]];
      if (node.op != OP_TERMINAL || node.terminal.kind != kind)
        continue;
      Term term = variant->terms[t];
      *(kind == TERMINAL_TEST ? &term.test : &term.trial) = node.terminal;
      graph_differentiate(graph, &term.coefficient, 1, is_this_one, &nodes[n]);
      ok = reserve(&split, &capacity, (size_t)count + 1, sizeof *split, error);
      if (ok && term.coefficient != SCALAR_ZERO)
        split[count++] = term;
    }
    deallocate(nodes);
  }
  deallocate(variant->terms);
  variant->terms = split;
  variant->term_count = count;
  return ok && graph_ok(graph, error);
}

static bool compile_variant(Kernels *kernels, const Setting *setting, Scalar integrand,
                            Variant *variant, Error *error) {
  Graph *graph = &kernels->graph;
  variant->terms = ALLOCATE(Term, 1, error);
  if (!variant->terms)
    return false;
  pull_back(graph, setting, &integrand, 1);
  if (setting->place == PLACE_INTERIOR_FACET && !kernels->time) // a stepper prefers speed
    integrand = sharpen_jumps(graph, integrand);
  variant->terms[0].coefficient = integrand;
  variant->term_count = 1;
  if (!split_terms(graph, variant, TERMINAL_TEST, error) ||
      (kernels->form->trial && !split_terms(graph, variant, TERMINAL_TRIAL, error)))
    return false;
  if (variant->term_count)
    qsort(variant->terms, (size_t)variant->term_count, sizeof(Term), compare_terms);
  Scalar *roots = ALLOCATE(Scalar, variant->term_count, error);
  if (!roots)
    return false;
  Scalar factor = measure_factor(graph, setting);
  for (int t = 0; t < variant->term_count; t++)
    roots[t] = variant->terms[t].coefficient =
        graph_binary(graph, OP_MULTIPLY, factor, variant->terms[t].coefficient);
  variant->nodes = graph_reachable(graph, roots, variant->term_count, &variant->node_count);
  if (graph_ok(graph, error))
    variant->program =
        program_compile(graph, roots, variant->term_count, terminal_varies, NULL, error);
  deallocate(roots);
  return variant->program &&
         program_prepare(variant->program, kernels->mesh, kernels->time, &kernels->serial, error);
}

const Variant *kernel_variant(Kernels *kernels, Kernel *kernel, const Batch *like, Error *error) {
  Setting setting = {kernels->mesh, kernel->place, 0};
  if (kernels->mesh->geometry == GEOMETRY_BOXES && like->embedding[0])
    setting.face = like->embedding[0]->face;
  Variant *variant = &kernel->variants[setting.face];
  return variant->program || compile_variant(kernels, &setting, kernel->integrand, variant, error)
             ? variant
             : NULL;
}
