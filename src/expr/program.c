// Compiling a graph to register code: order the nodes, merge products into sums, reuse registers.
#include "base/memory.h"
#include "expr/code.h"

// A node of the walk, or a uniform one spread over the points.
typedef struct {
  int op, arity, operand[3];
  int height; // the longest path to a terminal
  int uses;   // by instructions that are still to be written, and by outputs
  int spread; // the value that holds this uniform one at every point, or 0
  bool varies, visited, placed;
  Address address;
} Value;

// The registers of one bank.
typedef struct {
  int count, free_count, *free;
} Registers;

typedef struct {
  const Graph *graph;
  Walk walk;
  Value *values;
  int value_count;
  int *order, order_count; // the values that are computed
  int *stack;
  Registers registers[2]; // uniform and varying
  Program *program;
} Compiler;

static void read_nodes(Compiler *compiler, bool (*varies)(Terminal, void *), void *context) {
  Program *program = compiler->program;
  int constant_count = 0;
  for (int i = 0; i < compiler->walk.count; i++) {
    const ScalarNode *node = &compiler->graph->nodes[compiler->walk.nodes[i]];
    Value *value = &compiler->values[compiler->value_count++];
    *value = (Value){.op = (int)node->op, .arity = op_operands(node->op)};
    value->placed = value->visited = !value->arity;
    if (node->op == OP_CONSTANT) {
      for (int k = 0; k < SIMD_PADDING; k++)
        program->code->constants[constant_count * SIMD_PADDING + k] = node->value;
      value->address = (Address){BANK_CONSTANT, constant_count++};
    } else if (node->op == OP_TERMINAL) {
      program->inputs[program->input_count] = node->terminal;
      value->varies = program->input_varies[program->input_count] = varies(node->terminal, context);
      value->address = (Address){BANK_INPUT, program->input_count++};
    }
    for (int k = 0; k < value->arity; k++) {
      value->operand[k] = compiler->walk.operand[i][k];
      Value *operand = &compiler->values[value->operand[k]];
      operand->uses++;
      value->varies |= operand->varies;
      value->height = int_max(value->height, operand->height + 1);
    }
  }
}

// A value is computed straight into the first output that it is.
static void claim_outputs(Compiler *compiler) {
  for (int i = 0; i < compiler->program->output_count; i++) {
    Value *value = &compiler->values[compiler->walk.root[i]];
    compiler->program->output_varies[i] = value->varies;
    value->uses++;
    if (!value->placed)
      value->address = (Address){BANK_OUTPUT, i};
    value->placed = true;
  }
}

static void merge_product(Compiler *compiler, Value *sum) {
  for (int k = 1; k >= 0 && (sum->op == OP_ADD || sum->op == OP_SUBTRACT); k--) {
    const Value *product = &compiler->values[sum->operand[k]];
    if (product->op != OP_MULTIPLY || product->uses != 1 || product->varies != sum->varies)
      continue;
    sum->op = sum->op == OP_ADD ? CODE_PRODUCT_PLUS : k ? CODE_MINUS_PRODUCT : CODE_PRODUCT_MINUS;
    sum->arity = 3;
    sum->operand[2] = sum->operand[1 - k];
    sum->operand[0] = product->operand[0];
    sum->operand[1] = product->operand[1];
  }
}

static void spread_operands(Compiler *compiler, Value *value) {
  for (int k = 0; k < value->arity; k++) {
    Value *operand = &compiler->values[value->operand[k]];
    if (operand->varies || operand->op == OP_CONSTANT)
      continue;
    if (!operand->spread) {
      operand->spread = compiler->value_count++;
      compiler->values[operand->spread] =
          (Value){.op = CODE_SPREAD, .arity = 1, .operand = {value->operand[k]}, .varies = true};
    }
    // The uniform value keeps its use for ever: every chunk reads it again.
    value->operand[k] = operand->spread;
    compiler->values[operand->spread].uses++;
  }
}

// The highest operand that is still to be visited, or -1.
static int next_operand(const Compiler *compiler, const Value *value) {
  int next = -1;
  for (int k = 0; k < value->arity; k++) {
    const Value *operand = &compiler->values[value->operand[k]];
    if (!operand->visited && (next < 0 || operand->height > compiler->values[next].height))
      next = value->operand[k];
  }
  return next;
}

// Depth first and the longest path first, so that a sum of any length needs a few registers.
static void schedule(Compiler *compiler, int root) {
  int depth = 0;
  for (int next = compiler->values[root].visited ? -1 : root; next >= 0 || depth;) {
    if (next >= 0) {
      Value *value = &compiler->values[next];
      value->visited = true;
      merge_product(compiler, value);
      if (value->varies && value->op != CODE_SPREAD)
        spread_operands(compiler, value);
      compiler->stack[depth++] = next;
    } else {
      compiler->order[compiler->order_count++] = compiler->stack[--depth];
    }
    next = depth ? next_operand(compiler, &compiler->values[compiler->stack[depth - 1]]) : -1;
  }
}

static void write_instruction(Compiler *compiler, Value *value) {
  Registers *registers = &compiler->registers[value->varies];
  Bank bank = value->varies ? BANK_VARYING : BANK_UNIFORM;
  ProgramCode *code = compiler->program->code;
  Instruction *instruction = &code->instructions[code->count++];
  for (int k = 0; k < value->arity; k++) {
    Value *operand = &compiler->values[value->operand[k]];
    instruction->operand[k] = operand->address;
    if (operand->address.bank == bank && --operand->uses == 0)
      registers->free[registers->free_count++] = operand->address.index;
  }
  if (!value->placed)
    value->address =
        (Address){bank, registers->free_count ? registers->free[--registers->free_count]
                                              : registers->count++};
  instruction->op = value->op;
  instruction->result = value->address;
}

static void write_section(Compiler *compiler, bool varying) {
  ProgramCode *code = compiler->program->code;
  for (int i = 0; i < compiler->order_count; i++)
    if (compiler->values[compiler->order[i]].varies == varying)
      write_instruction(compiler, &compiler->values[compiler->order[i]]);
  for (int i = 0; i < compiler->program->output_count; i++) {
    const Value *value = &compiler->values[compiler->walk.root[i]];
    bool in_place = value->address.bank == BANK_OUTPUT && value->address.index == i;
    if (value->varies == varying && !in_place)
      code->instructions[code->count++] =
          (Instruction){.op = CODE_COPY, .result = {BANK_OUTPUT, i}, .operand = {value->address}};
  }
}

static void write_code(Compiler *compiler) {
  ProgramCode *code = compiler->program->code;
  write_section(compiler, false);
  code->uniform_count = code->count;
  write_section(compiler, true);
  code->uniform_registers = compiler->registers[0].count;
  // Long chunks spread the cost of an instruction, but all registers should stay in the cache.
  int varying = compiler->registers[1].count;
  code->chunk = varying <= 16 ? 256 : varying <= 256 ? 128 : PROGRAM_MAX_LANES;
  compiler->program->scratch_size = (size_t)code->uniform_registers * PROGRAM_MAX_LANES +
                                    (size_t)varying * (size_t)code->chunk + SIMD_PADDING;
}

static Program *new_program(Graph *graph, const Walk *walk, int output_count) {
  size_t terminals = 0, constants = 1, outputs = (size_t)output_count;
  for (int i = 0; i < walk->count; i++) {
    terminals += graph->nodes[walk->nodes[i]].op == OP_TERMINAL;
    constants += graph->nodes[walk->nodes[i]].op == OP_CONSTANT;
  }
  Program *program = graph_allocate(graph, 1, sizeof *program);
  if (!program)
    return NULL;
  program->output_count = output_count;
  program->inputs = graph_allocate(graph, terminals, sizeof(Terminal));
  program->input_varies = graph_allocate(graph, terminals, sizeof(bool));
  program->output_varies = graph_allocate(graph, outputs, sizeof(bool));
  program->code = graph_allocate(graph, 1, sizeof(ProgramCode));
  if (program->code)
    program->code->constants = graph_allocate(graph, constants * SIMD_PADDING, sizeof(real));
  return program;
}

Program *program_compile(Graph *graph, const Scalar *outputs, int output_count,
                         bool (*varies)(Terminal terminal, void *context), void *context,
                         Error *error) {
  Compiler compiler = {.graph = graph};
  walk_begin(&compiler.walk, graph, outputs, output_count);
  size_t most = 2 * (size_t)compiler.walk.count;
  Program *program = compiler.program = new_program(graph, &compiler.walk, output_count);
  compiler.values = graph_allocate(graph, most, sizeof(Value));
  compiler.order = graph_allocate(graph, most, sizeof(int));
  compiler.stack = graph_allocate(graph, most, sizeof(int));
  if (!graph->failed) {
    read_nodes(&compiler, varies, context);
    claim_outputs(&compiler);
    for (int i = 0; i < output_count; i++)
      schedule(&compiler, compiler.walk.root[i]);
    program->code->instructions = graph_allocate(
        graph, (size_t)compiler.order_count + (size_t)output_count, sizeof(Instruction));
  }
  if (!graph->failed) {
    // The stack is done with, and the sections are written one after the other.
    compiler.registers[0].free = compiler.registers[1].free = compiler.stack;
    write_code(&compiler);
  }
  deallocate(compiler.values);
  deallocate(compiler.order);
  deallocate(compiler.stack);
  walk_end(&compiler.walk);
  if (graph_ok(graph, error))
    return program;
  program_free(program);
  return NULL;
}

void program_free(Program *program) {
  if (!program)
    return;
  if (program->code) {
    deallocate(program->code->instructions);
    deallocate(program->code->constants);
  }
  deallocate(program->code);
  deallocate(program->inputs);
  deallocate(program->input_varies);
  deallocate(program->output_varies);
  deallocate(program);
}

void program_run(const Program *program, const real *const *inputs, real *const *outputs, int lanes,
                 int points, real *scratch) {
  SIMD_CHOOSE(program_execute)(program->code, inputs, outputs, lanes, points, scratch);
}
