// The kernels of a Program: each instruction is one loop over a chunk of values.
#ifdef __clang__
#pragma STDC FP_CONTRACT OFF
#else
#pragma GCC optimize("fp-contract=off")
#endif

#include "expr/code.h"

#include <stddef.h>

// SLEEF's "inz" functions treat each lane alone; the others pick a method for the whole vector.
#if SIMD_WIDTH > 1 && defined(__SSE2__)
#include <immintrin.h>
#include <sleef.h>
#if SIMD_WIDTH == 8
#define SLEEF(name, accuracy) Sleef_finz_##name##d8_##accuracy##avx512f
#define SQUARE_ROOT _mm512_sqrt_pd
#elif SIMD_WIDTH == 4
#define SLEEF(name, accuracy) Sleef_finz_##name##d4_##accuracy##avx2
#define SQUARE_ROOT _mm256_sqrt_pd
#else
#define SLEEF(name, accuracy) Sleef_cinz_##name##d2_##accuracy##sse2
#define SQUARE_ROOT _mm_sqrt_pd
#endif
#endif

// The arrays of one instruction. A constant has step 0.
typedef struct {
  Lanes *result;
  const Lanes *a, *b, *c;
  ptrdiff_t a_step, b_step, c_step, count;
} Operands;

#define FOR_EACH(formula)                                                                          \
  for (; on.count--; on.a += on.a_step, on.b += on.b_step, on.c += on.c_step)                      \
    *on.result++ = (formula);                                                                      \
  return true

#if SIMD_WIDTH == 1
#define CHOOSE(condition, a, b) ((condition) ? (a) : (b))
#define MAGNITUDE(a) real_abs(a)
#else
typedef int64_t Bits __attribute__((vector_size(sizeof(Lanes))));
#define CHOOSE(condition, a, b)                                                                    \
  ((Lanes)(((Bits)(condition) & (Bits)(a)) | (~(Bits)(condition) & (Bits)(b))))
#define MAGNITUDE(a) ((Lanes)((Bits)(a)&INT64_MAX))
#endif

static inline bool run_arithmetic(int op, Operands on) {
  const Lanes zero = {0}, one = zero + 1;
  switch (op) {
  case CODE_COPY:
    FOR_EACH(*on.a);
  case CODE_PRODUCT_PLUS:
    FOR_EACH(*on.a * *on.b + *on.c);
  case CODE_PRODUCT_MINUS:
    FOR_EACH(*on.a * *on.b - *on.c);
  case CODE_MINUS_PRODUCT:
    FOR_EACH(*on.c - *on.a * *on.b);
  case OP_NEGATE:
    FOR_EACH(-*on.a);
  case OP_ADD:
    FOR_EACH(*on.a + *on.b);
  case OP_SUBTRACT:
    FOR_EACH(*on.a - *on.b);
  case OP_MULTIPLY:
    FOR_EACH(*on.a * *on.b);
  case OP_DIVIDE:
    FOR_EACH(*on.a / *on.b);
  case OP_ABS:
    FOR_EACH(MAGNITUDE(*on.a));
  case OP_SIGN:
    FOR_EACH(CHOOSE(*on.a > zero, one, CHOOSE(*on.a < zero, -one, *on.a)));
  case OP_MIN:
    FOR_EACH(CHOOSE((*on.a < *on.b) | (*on.a != *on.a), *on.a, *on.b));
  case OP_MAX:
    FOR_EACH(CHOOSE((*on.a > *on.b) | (*on.a != *on.a), *on.a, *on.b));
  case OP_LESS:
    FOR_EACH(CHOOSE(*on.a < *on.b, one, zero));
  case OP_LESS_EQUAL:
    FOR_EACH(CHOOSE(*on.a <= *on.b, one, zero));
  case OP_WHERE:
    FOR_EACH(CHOOSE(*on.a != zero, *on.b, *on.c));
  default:
    return false;
  }
}

static bool run_vector_function(int op, Operands on) {
  switch (op) {
#ifdef SLEEF
  case OP_SQRT:
    FOR_EACH(SQUARE_ROOT(*on.a));
  case OP_SIN:
    FOR_EACH(SLEEF(sin, u10)(*on.a));
  case OP_COS:
    FOR_EACH(SLEEF(cos, u10)(*on.a));
  case OP_TAN:
    FOR_EACH(SLEEF(tan, u10)(*on.a));
  case OP_ASIN:
    FOR_EACH(SLEEF(asin, u10)(*on.a));
  case OP_ACOS:
    FOR_EACH(SLEEF(acos, u10)(*on.a));
  case OP_ATAN:
    FOR_EACH(SLEEF(atan, u10)(*on.a));
  case OP_SINH:
    FOR_EACH(SLEEF(sinh, u10)(*on.a));
  case OP_COSH:
    FOR_EACH(SLEEF(cosh, u10)(*on.a));
  case OP_TANH:
    FOR_EACH(SLEEF(tanh, u10)(*on.a));
  case OP_EXP:
    FOR_EACH(SLEEF(exp, u10)(*on.a));
  case OP_EXPM1:
    FOR_EACH(SLEEF(expm1, u10)(*on.a));
  case OP_LOG:
    FOR_EACH(SLEEF(log, u10)(*on.a));
  case OP_LOG1P:
    FOR_EACH(SLEEF(log1p, u10)(*on.a));
  case OP_ERF:
    FOR_EACH(SLEEF(erf, u10)(*on.a));
  case OP_ERFC:
    FOR_EACH(SLEEF(erfc, u15)(*on.a));
  case OP_POWER:
    FOR_EACH(SLEEF(pow, u10)(*on.a, *on.b));
  case OP_ATAN2:
    FOR_EACH(SLEEF(atan2, u10)(*on.a, *on.b));
#endif
  default:
    (void)on;
    return false;
  }
}

static void run_scalar_function(int op, Operands on) {
  real *result = (real *)on.result;
  const real *a = (const real *)on.a, *b = (const real *)on.b;
  for (ptrdiff_t i = 0; i < on.count * SIMD_WIDTH; i++)
    result[i] = op_apply((Op)op, a[i * on.a_step], b[i * on.b_step]);
}

static void spread(Operands on, int lanes) {
  if (lanes == 1) {
    const Lanes value = *(const real *)on.a - (Lanes){0};
    for (ptrdiff_t i = 0; i < on.count; i++)
      on.result[i] = value;
    return;
  }
  for (ptrdiff_t i = 0, lane = 0, row = lanes / SIMD_WIDTH; i < on.count; i++) {
    on.result[i] = on.a[lane];
    lane = lane + 1 == row ? 0 : lane + 1;
  }
}

typedef struct {
  const real *const *inputs;
  real *const *outputs;
  real *base[BANK_INPUT]; // of the banks before that one
  ptrdiff_t size[BANK_INPUT];
  int lanes;
} Machine;

// `start` is where the chunk begins in the caller's arrays.
static inline Lanes *locate(const Machine *machine, Address at, ptrdiff_t start) {
  return (Lanes *)(at.bank < BANK_INPUT ? machine->base[at.bank] + at.index * machine->size[at.bank]
                   : at.bank == BANK_INPUT ? machine->inputs[at.index] + start
                                           : machine->outputs[at.index] + start);
}

static void run(const Machine *machine, const Instruction *first, const Instruction *end,
                ptrdiff_t start, ptrdiff_t count) {
  for (const Instruction *next = first; next < end; next++) {
    const Address *at = next->operand;
    Operands on = {.result = locate(machine, next->result, start),
                   .a = locate(machine, at[0], next->op == CODE_SPREAD ? 0 : start),
                   .b = locate(machine, at[1], start),
                   .c = locate(machine, at[2], start),
                   .a_step = at[0].bank != BANK_CONSTANT,
                   .b_step = at[1].bank != BANK_CONSTANT,
                   .c_step = at[2].bank != BANK_CONSTANT,
                   .count = (count + SIMD_WIDTH - 1) / SIMD_WIDTH};
    if (next->op == CODE_SPREAD)
      spread(on, machine->lanes);
    else if (!run_arithmetic(next->op, on) && !run_vector_function(next->op, on))
      run_scalar_function(next->op, on);
  }
}

void SIMD_NAME(program_execute)(const ProgramCode *code, const real *const *inputs,
                                real *const *outputs, int lanes, int points, real *scratch) {
  real *varying_registers = scratch + (ptrdiff_t)code->uniform_registers * PROGRAM_MAX_LANES;
  const Machine machine = {.inputs = inputs,
                           .outputs = outputs,
                           .base = {code->constants, scratch, varying_registers},
                           .size = {SIMD_PADDING, PROGRAM_MAX_LANES, code->chunk},
                           .lanes = lanes};
  const Instruction *varying = code->instructions + code->uniform_count;
  run(&machine, code->instructions, varying, 0, lanes);
  ptrdiff_t total = (ptrdiff_t)lanes * points, chunk = code->chunk / lanes * lanes;
  for (ptrdiff_t start = 0; start < total; start += chunk)
    run(&machine, varying, code->instructions + code->count, start,
        total - start < chunk ? total - start : chunk);
}
