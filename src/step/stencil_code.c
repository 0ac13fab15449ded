// Sums and constant multiples are not computed as they are met: they are collected into one linear
// combination of shifted rows, which becomes an instruction only when something needs its value.
// A constant term is never distributed, so 1/4 + (u - 1/2)|u - 1/2| stays exactly 0 at u = 0.
#include "step/stencil_code.h"

#include <string.h>

enum { MAX_COLLECTED = 64, NO_ROW = -1 };

// Until the last pass, weights are nodes of the graph.
_Static_assert((int)WEIGHT_ZERO == (int)SCALAR_ZERO && (int)WEIGHT_ONE == (int)SCALAR_ONE, "");

// The sum of the terms plus the offset, or the absolute value of that.
typedef struct {
  int count;
  StencilTerm *terms;
  Scalar offset;
  bool absolute;
  int row; // that holds it, once one does
  int uses;
  bool is_wanted; // by an operation that is not linear, so sums may as well read its row
} Combination;

// After the first failure nothing more is built.
typedef struct {
  Graph *graph;
  StencilCode *code;
  SharedScheme scheme;
  Combination *combinations; // by array
  Arena arena;
  Error *error;
  bool failed;
} Compiler;

static bool is_uniform(const Compiler *c, Tap tap) {
  return c->scheme.arrays[tap.array].uniform != NOT_UNIFORM;
}

// Returns the row that the instruction writes, which is a new one for the target NO_ROW.
static int emit(Compiler *c, StencilInstruction instruction) {
  StencilCode *code = c->code;
  c->failed = c->failed || !reserve(&code->instructions, &code->capacity, (size_t)code->count + 1,
                                    sizeof instruction, c->error);
  if (c->failed) {
    program_free(instruction.program);
    return 0;
  }
  if (instruction.target == NO_ROW)
    instruction.target = code->rows++;
  code->instructions[code->count++] = instruction;
  return instruction.target;
}

static StencilTerm whole_row(int row, int shift) {
  return (StencilTerm){row, shift, SCALAR_ONE};
}

// Moves each term beside the earlier ones of its row, in ascending order of shift.
static void group_by_row(StencilTerm *terms, int count) {
  for (int k = 1; k < count; k++) {
    StencilTerm term = terms[k];
    int at = 0;
    while (terms[at].row != term.row)
      at++;
    while (terms[at].row == term.row && at < k && terms[at].shift < term.shift)
      at++;
    memmove(terms + at + 1, terms + at, (size_t)(k - at) * sizeof term);
    terms[at] = term;
  }
}

static int emit_runs(Compiler *c, const StencilInstruction *sum) {
  StencilInstruction sorted = *sum;
  StencilTerm *to = sorted.terms;
  for (int wanted = STENCIL_MAX_RUN; wanted > 0; wanted--)
    for (int k = 0, length = 1; k < sum->count; k += length, length = 1) {
      const StencilTerm *run = sum->terms + k;
      while (length < STENCIL_MAX_RUN && k + length < sum->count && run[length].row == run->row &&
             run[length].shift == run->shift + length)
        length++;
      if (length == wanted) {
        to = mempcpy(to, run, (size_t)length * sizeof *run);
        sorted.runs[length - 1]++;
      }
    }
  return emit(c, sorted);
}

// Ignores `absolute`. A long sum is a chain of instructions.
static int emit_sum(Compiler *c, Combination *sum, int shift, int target) {
  group_by_row(sum->terms, sum->count);
  StencilInstruction next = {.op = STENCIL_SUM, .target = NO_ROW};
  for (int k = 0; k < sum->count; k++) {
    if (next.count == STENCIL_MAX_TERMS) {
      next.terms[0] = whole_row(emit_runs(c, &next), 0);
      next.count = 1;
    }
    next.terms[next.count] = sum->terms[k];
    next.terms[next.count++].shift += shift;
  }
  next.offset = sum->offset;
  next.target = target;
  return emit_runs(c, &next);
}

static bool always(Terminal terminal, void *context) {
  (void)terminal;
  (void)context;
  return true;
}

// An operand of an operation that is left to a Program.
static Scalar program_input(Compiler *c, StencilTerm term) {
  Terminal input = {.kind = TERMINAL_PRIVATE, .index = term.row, .shift = term.shift};
  return graph_terminal(c->graph, input);
}

static int emit_program(Compiler *c, Scalar result) {
  Program *program = NULL;
  c->failed = c->failed || !graph_ok(c->graph, c->error) ||
              !(program = program_compile(c->graph, &result, 1, always, NULL, c->error));
  if (c->failed)
    return 0;
  StencilInstruction next = {.op = STENCIL_PROGRAM, .target = NO_ROW, .program = program};
  for (; next.count < program->input_count; next.count++)
    next.terms[next.count] =
        whole_row(program->inputs[next.count].index, program->inputs[next.count].shift);
  if (program->scratch_size > c->code->scratch_size)
    c->code->scratch_size = program->scratch_size;
  return emit(c, next);
}

static int row_of(Compiler *c, int array) {
  Combination *sum = &c->combinations[array];
  if (sum->row != NO_ROW)
    return sum->row;
  bool is_row = sum->count == 1 && sum->offset == SCALAR_ZERO && sum->terms[0].shift == 0 &&
                sum->terms[0].weight == SCALAR_ONE;
  sum->row = is_row ? sum->terms[0].row : emit_sum(c, sum, 0, NO_ROW);
  if (sum->absolute)
    sum->row =
        emit_program(c, graph_unary(c->graph, OP_ABS, program_input(c, whole_row(sum->row, 0))));
  return sum->row;
}

static void set_terms(Compiler *c, Combination *sum, const StencilTerm *terms, int count) {
  c->failed = c->failed || !(sum->terms = ARENA_ALLOCATE(&c->arena, StencilTerm, count, c->error));
  sum->count = 0;
  for (int k = 0; !c->failed && k < count; k++)
    if (terms[k].weight != SCALAR_ZERO)
      sum->terms[sum->count++] = terms[k];
}

static void set_row(Compiler *c, Combination *sum, int row) {
  StencilTerm term = whole_row(row, 0);
  set_terms(c, sum, &term, 1);
  sum->offset = SCALAR_ZERO;
  sum->absolute = false;
  sum->row = row;
}

// Adds `tap op factor` to the terms, for OP_MULTIPLY or OP_DIVIDE.
static void collect(Compiler *c, Tap tap, Op op, Scalar factor, StencilTerm *terms, int *count) {
  Combination from = c->combinations[tap.array];
  StencilTerm row;
  if (from.offset != SCALAR_ZERO || from.absolute || from.count > MAX_COLLECTED) {
    row = whole_row(row_of(c, tap.array), 0);
    from = (Combination){.count = 1, .terms = &row};
  }
  for (int k = 0; k < from.count; k++) {
    StencilTerm term = {from.terms[k].row, from.terms[k].shift + tap.shift, SCALAR_ZERO};
    int at = 0;
    while (at < *count && (terms[at].row != term.row || terms[at].shift != term.shift))
      at++;
    if (at == *count)
      terms[(*count)++] = term;
    terms[at].weight = graph_binary(c->graph, OP_ADD, terms[at].weight,
                                    graph_binary(c->graph, op, from.terms[k].weight, factor));
  }
}

static bool is_linear(const Compiler *c, const SharedArray *array) {
  return array->op == OP_NEGATE || array->op == OP_ADD || array->op == OP_SUBTRACT ||
         (array->op == OP_MULTIPLY && is_uniform(c, array->operand[0])) ||
         ((array->op == OP_MULTIPLY || array->op == OP_DIVIDE) && is_uniform(c, array->operand[1]));
}

// A product that only this sum reads takes the sum's constant term itself.
static void fuse_offset(Compiler *c, const SharedArray *array, Combination *sum) {
  Tap tap = array->operand[is_uniform(c, array->operand[0])];
  const SharedArray *operand = &c->scheme.arrays[tap.array];
  if (c->failed || sum->count != 1 || sum->terms[0].weight != SCALAR_ONE ||
      operand->op != OP_MULTIPLY || is_linear(c, operand) || c->combinations[tap.array].uses > 1)
    return;
  int row = sum->terms[0].row, at = c->code->count - 1;
  while (c->code->instructions[at].target != row)
    at--;
  c->code->instructions[at].offset = sum->offset;
  c->code->instructions[at].is_plain = false;
  set_row(c, sum, row);
}

static void combine_linear(Compiler *c, const SharedArray *array, Combination *sum) {
  StencilTerm terms[2 * MAX_COLLECTED];
  int count = 0;
  if (array->op == OP_MULTIPLY || array->op == OP_DIVIDE) {
    int varying = is_uniform(c, array->operand[0]);
    Scalar factor = c->scheme.arrays[array->operand[1 - varying].array].uniform;
    collect(c, array->operand[varying], array->op, factor, terms, &count);
  } else {
    for (int k = 0; k < op_operands(array->op); k++) {
      bool negated = array->op == OP_NEGATE || (array->op == OP_SUBTRACT && k == 1);
      Scalar sign = graph_constant(c->graph, negated ? -1 : 1);
      Scalar uniform = c->scheme.arrays[array->operand[k].array].uniform;
      if (uniform == NOT_UNIFORM)
        collect(c, array->operand[k], OP_MULTIPLY, sign, terms, &count);
      else
        sum->offset = graph_binary(c->graph, OP_MULTIPLY, sign, uniform);
    }
  }
  set_terms(c, sum, terms, count);
  if (sum->offset != SCALAR_ZERO)
    fuse_offset(c, array, sum);
}

// The tap as a combination of one term.
static Combination single_term(Compiler *c, Tap tap, StencilTerm *term) {
  Combination sum = c->combinations[tap.array];
  if (sum.count == 1) {
    *term = sum.terms[0];
    term->shift += tap.shift;
    return sum;
  }
  *term = whole_row(row_of(c, tap.array), tap.shift);
  return (Combination){0};
}

static int emit_product(Compiler *c, const SharedArray *array) {
  StencilInstruction next = {.op = STENCIL_PRODUCT, .target = NO_ROW, .count = 2};
  int swap = c->combinations[array->operand[0].array].absolute;
  if (swap && c->combinations[array->operand[1].array].absolute) {
    int first = array->operand[1].array;
    set_row(c, &c->combinations[first], row_of(c, first));
  }
  next.is_plain = true;
  for (int k = 0; k < 2; k++) {
    Combination factor = single_term(c, array->operand[k ^ swap], &next.terms[k]);
    next.factor_offset[k] = factor.offset;
    next.absolute = factor.absolute;
    next.is_plain &=
        next.terms[k].weight == SCALAR_ONE && factor.offset == SCALAR_ZERO && !factor.absolute;
  }
  return emit(c, next);
}

static int emit_operation(Compiler *c, const SharedArray *array) {
  Scalar in[3] = {0};
  int count = op_operands(array->op);
  for (int k = 0; k < count; k++) {
    Tap tap = array->operand[k];
    in[k] = c->scheme.arrays[tap.array].uniform;
    if (in[k] == NOT_UNIFORM || c->graph->nodes[in[k]].op != OP_CONSTANT)
      in[k] = program_input(c, whole_row(row_of(c, tap.array), tap.shift));
  }
  return emit_program(c, count == 1   ? graph_unary(c->graph, array->op, in[0])
                         : count == 2 ? graph_binary(c->graph, array->op, in[0], in[1])
                                      : graph_where(c->graph, in[0], in[1], in[2]));
}

static void combine(Compiler *c, int number) {
  const SharedArray *array = &c->scheme.arrays[number];
  Combination *sum = &c->combinations[number];
  sum->row = NO_ROW;
  if (array->uniform != NOT_UNIFORM) {
    sum->offset = array->uniform;
  } else if (array->op == OP_TERMINAL) {
    bool is_coordinate = array->component == COORDINATE_ARRAY;
    c->code->uses_coordinate |= is_coordinate;
    set_row(c, sum, is_coordinate ? 2 * c->code->components : array->component);
  } else if (is_linear(c, array)) {
    combine_linear(c, array, sum);
    if (sum->is_wanted && sum->count > 1)
      set_row(c, sum, row_of(c, number));
  } else if (array->op == OP_ABS) {
    StencilTerm term;
    sum->offset = single_term(c, array->operand[0], &term).offset;
    sum->absolute = true;
    set_terms(c, sum, &term, 1);
  } else {
    set_row(c, sum, array->op == OP_MULTIPLY ? emit_product(c, array) : emit_operation(c, array));
  }
}

// Wanting 2 u - 1 is wanting u.
static void count_uses(Compiler *c) {
  for (int i = 0; i < c->code->components; i++)
    c->combinations[c->scheme.outputs[i].array].uses++;
  for (int i = c->scheme.count - 1; i >= 0; i--) {
    const SharedArray *array = &c->scheme.arrays[i];
    int count = op_operands(array->op), varying = 0;
    for (int k = 0; k < count; k++)
      varying += !is_uniform(c, array->operand[k]);
    for (int k = 0; k < count; k++) {
      Combination *operand = &c->combinations[array->operand[k].array];
      operand->uses++;
      operand->is_wanted |= !is_linear(c, array) || (varying == 1 && c->combinations[i].is_wanted);
    }
  }
}

static void emit_outputs(Compiler *c) {
  for (int i = 0; i < c->code->components; i++) {
    Tap tap = c->scheme.outputs[i];
    Combination *sum = &c->combinations[tap.array];
    if (sum->absolute)
      set_row(c, sum, row_of(c, tap.array));
    emit_sum(c, sum, tap.shift, c->code->components + i);
  }
}

typedef struct {
  int count;
  Scalar *scalars;
  int *number_of;     // by graph node, plus one
  bool *follows_time; // by graph node
} Weights;

// Turns a node of the graph into the number of a weight, and returns whether it is steady.
static bool number_weight(Weights *weights, int *weight) {
  Scalar scalar = *weight;
  if (!weights->number_of[scalar]) {
    weights->scalars[weights->count] = scalar;
    weights->number_of[scalar] = ++weights->count;
  }
  *weight = weights->number_of[scalar] - 1;
  return !weights->follows_time[scalar];
}

static bool compile_weights(Compiler *c) {
  Graph *graph = c->graph;
  StencilCode *code = c->code;
  Weights weights = {0};
  bool *is_steady = ARENA_ALLOCATE(&c->arena, bool, code->rows, c->error);
  if (!is_steady ||
      !(weights.scalars = ARENA_ALLOCATE(&c->arena, Scalar, graph->count, c->error)) ||
      !(weights.number_of = ARENA_ALLOCATE(&c->arena, int, graph->count, c->error)) ||
      !(weights.follows_time = ARENA_ALLOCATE(&c->arena, bool, graph->count, c->error)))
    return false;
  for (int i = 0; i < graph->count; i++) {
    const ScalarNode *node = &graph->nodes[i];
    weights.follows_time[i] = node->op == OP_TERMINAL && node->terminal.kind == TERMINAL_TIME;
    for (int k = 0; k < op_operands(node->op); k++)
      weights.follows_time[i] |= weights.follows_time[node->operand[k]];
    code->uses_time |= weights.follows_time[i];
  }
  number_weight(&weights, &(int){SCALAR_ZERO});
  number_weight(&weights, &(int){SCALAR_ONE});
  int coordinate = 2 * code->components;
  is_steady[coordinate] = true;
  for (int i = 0; i < code->count; i++) {
    StencilInstruction *next = &code->instructions[i];
    bool steady = next->target > coordinate;
    steady &= number_weight(&weights, &next->offset);
    for (int k = 0; k < 2; k++)
      steady &= number_weight(&weights, &next->factor_offset[k]);
    for (int k = 0; k < next->count; k++)
      steady &= number_weight(&weights, &next->terms[k].weight) && is_steady[next->terms[k].row];
    is_steady[next->target] = next->is_steady = steady;
  }
  code->weights = program_compile(graph, weights.scalars, weights.count, always, NULL, c->error);
  if (code->weights && code->weights->scratch_size > code->scratch_size)
    code->scratch_size = code->weights->scratch_size;
  return code->weights;
}

bool stencil_compile(Graph *graph, const Scalar *outputs, int components, StencilCode *code,
                     Error *error) {
  Compiler c = {.graph = graph, .code = code, .error = error};
  code->components = components;
  code->rows = 2 * components + 1;
  bool ok = stencil_share(graph, outputs, components, &c.arena, &c.scheme, error) &&
            (c.combinations = ARENA_ALLOCATE(&c.arena, Combination, c.scheme.count, error));
  if (ok) {
    code->left = c.scheme.left;
    code->right = c.scheme.right;
    count_uses(&c);
    for (int i = 0; i < c.scheme.count && !c.failed; i++)
      combine(&c, i);
    if (!c.failed)
      emit_outputs(&c);
    ok =
        !c.failed && graph_ok(graph, error) && compile_weights(&c) && stencil_schedule(code, error);
  }
  arena_free(&c.arena);
  return ok;
}

void stencil_code_free(StencilCode *code) {
  for (int i = 0; i < code->count; i++)
    program_free(code->instructions[i].program);
  deallocate(code->instructions);
  program_free(code->weights);
}
