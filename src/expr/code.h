// The instructions of a Program: what its compiler and its kernels share.
#ifndef SALTUS_EXPR_CODE_H
#define SALTUS_EXPR_CODE_H

#include "base/simd.h"
#include "expr/program.h"

// Beyond the graph's operations. A product is rounded before it is added, so merging the two into
// one pass over the registers changes no result.
enum {
  CODE_COPY = OP_COUNT,
  CODE_SPREAD,        // a uniform value to every point
  CODE_PRODUCT_PLUS,  // a b + c
  CODE_PRODUCT_MINUS, // a b - c
  CODE_MINUS_PRODUCT  // c - a b
};

typedef enum {
  BANK_CONSTANT, // SIMD_PADDING copies of each
  BANK_UNIFORM,  // registers of PROGRAM_MAX_LANES values
  BANK_VARYING,  // registers of `chunk` values
  BANK_INPUT,
  BANK_OUTPUT
} Bank;

typedef struct {
  Bank bank;
  int index;
} Address;

typedef struct {
  int op;
  Address result, operand[3];
} Instruction;

struct ProgramCode {
  Instruction *instructions; // those of uniform values first
  int count, uniform_count;
  real *constants;
  int uniform_registers;
  int chunk; // how many values each varying instruction takes at a time
};

SIMD_DECLARE(void, program_execute, const ProgramCode *code, const real *const *inputs,
             real *const *outputs, int lanes, int points, real *scratch);

#endif
