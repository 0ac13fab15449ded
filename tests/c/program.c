// The register code against the plain evaluation of its graph, and derivatives against differences.
#include "expr/program.h"
#include "base/memory.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>

#include <cmocka.h>

enum { INPUTS = 4, OUTPUTS = 6, SIZE = 2048 };

static Scalar input(Graph *graph, int index) {
  return graph_terminal(graph, (Terminal){.kind = TERMINAL_PRIVATE, .index = index});
}

static bool even_inputs_vary(Terminal terminal, void *context) {
  (void)context;
  return terminal.index % 2 == 0;
}

static Scalar value_of(Graph *graph, Terminal terminal, void *values) {
  return graph_constant(graph, ((const real *)values)[terminal.index]);
}

static real evaluate(Graph *graph, Scalar root, real *values) {
  graph_substitute(graph, &root, 1, value_of, values);
  return graph->nodes[root].value;
}

typedef struct {
  real in[INPUTS][SIZE], out[OUTPUTS][SIZE];
} Batch;

static Program *run(Graph *graph, const Scalar *roots, int count, Batch *batch, int lanes,
                    int points) {
  Error error;
  Program *program = program_compile(graph, roots, count, even_inputs_vary, NULL, &error);
  assert_non_null(program);
  const real *inputs[INPUTS];
  real *outputs[OUTPUTS], *scratch = ALLOCATE(real, program->scratch_size, &error);
  for (int i = 0; i < program->input_count; i++)
    inputs[i] = batch->in[program->inputs[i].index];
  for (int i = 0; i < count; i++)
    outputs[i] = batch->out[i];
  program_run(program, inputs, outputs, lanes, points, scratch);
  deallocate(scratch);
  return program;
}

static void fill(Batch *batch) {
  for (int i = 0; i < INPUTS; i++)
    for (int k = 0; k < SIZE; k++)
      batch->in[i][k] = 0.1 + 0.8 * drand48();
}

static void check(Graph *graph, const Scalar *roots, int count, int lanes, int points) {
  static Batch batch;
  fill(&batch);
  Program *program = run(graph, roots, count, &batch, lanes, points);
  for (int k = 0; k < lanes * points; k += 7) {
    real at[] = {batch.in[0][k], batch.in[1][k % lanes], batch.in[2][k], batch.in[3][k % lanes]};
    for (int i = 0; i < count; i++) {
      real expected = evaluate(graph, roots[i], at);
      real found = batch.out[i][program->output_varies[i] ? k : k % lanes];
      assert_true(real_abs(found - expected) <= 1e-12 * (1 + real_abs(expected)));
    }
  }
  program_free(program);
}

static void random_graphs_run_as_they_fold(void **state) {
  (void)state;
  static const Op ops[] = {OP_ADD,    OP_SUBTRACT, OP_MULTIPLY, OP_MULTIPLY,
                           OP_NEGATE, OP_SIN,      OP_MAX};
  static const int shapes[][2] = {{1, 1}, {1, 601}, {8, 3}, {24, 25}, {64, 9}};
  srand48(1);
  for (int trial = 0; trial < 100; trial++) {
    Graph graph;
    Error error;
    assert_true(graph_init(&graph, &error));
    Scalar made[40], roots[OUTPUTS];
    for (int i = 0; i < 40; i++)
      made[i] = i < INPUTS ? input(&graph, i)
                : i < 6    ? graph_constant(&graph, drand48() - 0.5)
                           : graph_apply(&graph, ops[lrand48() % 7],
                                         (Scalar[]){made[lrand48() % i], made[lrand48() % i], 0});
    for (int i = 0; i < OUTPUTS; i++)
      roots[i] = made[i ? lrand48() % 40 : 39];
    check(&graph, roots, OUTPUTS, shapes[trial % 5][0], shapes[trial % 5][1]);
    graph_free(&graph);
  }
}

static Scalar along_all(Graph *graph, Terminal terminal, void *context) {
  (void)context;
  return graph_constant(graph, terminal.index + 1);
}

static void every_operation_has_its_value_and_slope(void **state) {
  (void)state;
  Graph graph;
  Error error;
  assert_true(graph_init(&graph, &error));
  for (Op op = OP_NEGATE; op < OP_COUNT; op++) {
    Scalar f =
        graph_apply(&graph, op, (Scalar[]){input(&graph, 0), input(&graph, 1), input(&graph, 2)});
    Scalar both[] = {f, f};
    graph_differentiate(&graph, &both[1], 1, along_all, NULL);
    check(&graph, both, 2, 16, 20);
    real h = 1e-6, above = evaluate(&graph, f, (real[]){0.3 + h, 0.6 + 2 * h, 0.2 + 3 * h});
    real below = evaluate(&graph, f, (real[]){0.3 - h, 0.6 - 2 * h, 0.2 - 3 * h});
    real slope = evaluate(&graph, both[1], (real[]){0.3, 0.6, 0.2});
    assert_true(real_abs((above - below) / (2 * h) - slope) < 1e-8);
  }
  graph_free(&graph);
}

static void results_do_not_depend_on_their_neighbours(void **state) {
  (void)state;
  static Batch calm, wild;
  Graph graph;
  Error error;
  assert_true(graph_init(&graph, &error));
  fill(&calm);
  for (int k = 0; k < SIZE; k++)
    wild.in[0][k] = k % 2 ? 1e20 : (calm.in[0][k] *= 14);
  for (Op op = OP_SIN; op <= OP_TAN; op++) {
    Scalar f = graph_unary(&graph, op, input(&graph, 0));
    program_free(run(&graph, &f, 1, &calm, 1, SIZE));
    program_free(run(&graph, &f, 1, &wild, 1, SIZE));
    for (int k = 0; k < SIZE; k += 2)
      assert_true(calm.out[0][k] == wild.out[0][k]);
  }
  graph_free(&graph);
}

static void a_long_sum_needs_few_registers(void **state) {
  (void)state;
  static Batch batch;
  Graph graph;
  Error error;
  assert_true(graph_init(&graph, &error));
  Scalar sum = SCALAR_ZERO;
  for (int k = 1; k <= 20000; k++) {
    Scalar angle = graph_binary(&graph, OP_MULTIPLY, graph_constant(&graph, k), input(&graph, 0));
    sum = graph_binary(&graph, OP_ADD, sum, graph_unary(&graph, OP_SIN, angle));
  }
  graph_differentiate(&graph, &sum, 1, along_all, NULL);
  Program *program = run(&graph, &sum, 1, &batch, 1, 1);
  assert_true(batch.out[0][0] == 20000.0 * 20001 / 2);
  assert_true(program->scratch_size < 2000);
  program_free(program);
  graph_free(&graph);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(random_graphs_run_as_they_fold),
                                     cmocka_unit_test(every_operation_has_its_value_and_slope),
                                     cmocka_unit_test(results_do_not_depend_on_their_neighbours),
                                     cmocka_unit_test(a_long_sum_needs_few_registers)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
