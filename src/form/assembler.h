// The inside of an Assembler: it runs its plan, and hands each batch to a sink.
#ifndef SALTUS_FORM_ASSEMBLER_H
#define SALTUS_FORM_ASSEMBLER_H

#include "form/adaptive.h"
#include "form/assemble.h"
#include "form/fingerprint.h"
#include "form/plan.h"

typedef struct {
  int thread;
  Workspace workspace;
  Subdivision subdivision;
  real excess, allowance; // the estimated error of adaptive rules, and what their tolerances allow
} Worker;

struct Assembler {
  const Form *form;
  const Mesh *mesh;
  Kernels kernels;
  Plan plan;
  const Partition *partition; // NULL if this rank has all cells
  FormFingerprint fingerprint;
  Worker *workers;
  size_t worker_capacity;
  int worker_count;
  bool warned;
};

typedef struct Sink {
  bool (*begin)(const struct Sink *sink, const Chunk *chunk, int thread, Error *error);
  void (*add)(const struct Sink *sink, const Stage *stage, Worker *worker, unsigned sides);
  bool (*end)(const struct Sink *sink, const Chunk *chunk, int thread, Error *error);
  const Assembler *assembler;
  void *context;
} Sink;

// The threads that assembler_run will use.
int assembler_threads(const Assembler *assembler);
bool assembler_run(Assembler *assembler, const Sink *sink, Error *error);

// The error for a result that is not finite in that cell. Returns false.
bool fail_not_finite(const Mesh *mesh, int cell, Error *error);

// Integrates over the one entity in the worker's batch, with a rule of its own.
bool integrate_special(const Sink *sink, const EntityClass *class, Worker *worker, unsigned sides,
                       Error *error);

// Sets the floor of each kernel that has a tolerance.
bool measure_floors(Assembler *assembler, Error *error);

#endif
