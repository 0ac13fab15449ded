// Evaluating forms. Results do not depend on the number of threads, and are always finite.
#ifndef SALTUS_FORM_ASSEMBLE_H
#define SALTUS_FORM_ASSEMBLE_H

#include "form/form.h"
#include "linalg/matrix.h"

// A form compiled for its mesh. Each evaluation reads the Fields and Parameters anew.
typedef struct Assembler Assembler;

typedef struct {
  const Mesh *mesh; // needed only if the form has none
  const real *time; // where to read `t` at each evaluation; if NULL, `t` is an error
  // Ranks share the work on a vector or a functional, and each gets the whole result. A matrix is
  // whole on each too, unless there is a partition: it then has this rank's rows only. A form that
  // calls the script is never shared, because the calls may have effects.
  const Partition *partition;
  bool alone; // each rank does all the work
} AssemblyOptions;

// `options` may be NULL.
Assembler *assembler_new(const Form *form, const AssemblyOptions *options, Error *error);
void assembler_free(Assembler *assembler);

Matrix *assemble_matrix(Assembler *assembler, Error *error);
// Overwrites values[test->dofs]. With fixed rules, only the first call allocates.
bool assemble_vector(Assembler *assembler, real *values, Error *error);
// Overwrites values[cell_count] with a functional's share in each cell.
bool assemble_per_cell(Assembler *assembler, real *values, Error *error);
bool assemble_number(Assembler *assembler, real *value, Error *error);

// The L2 projection. `measure` is over cells, and gives the rule.
Field *project(const Space *space, const Expr *expr, const Measure *measure, Error *error);

#endif
