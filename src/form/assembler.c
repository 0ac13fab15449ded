#include "form/assembler.h"

#include "base/runtime.h"

#include <omp.h>
#include <stdatomic.h>
#include <stdio.h>

void assembler_free(Assembler *assembler) {
  if (!assembler)
    return;
  for (size_t w = 0; w < assembler->worker_capacity; w++) {
    workspace_free(&assembler->workers[w].workspace);
    deallocate(assembler->workers[w].subdivision.boxes);
  }
  deallocate(assembler->workers);
  plan_free(&assembler->plan);
  kernels_free(&assembler->kernels);
  release(assembler->partition);
  release(assembler->form);
  release(assembler->mesh);
  deallocate(assembler);
}

static bool agree(const Assembler *assembler, bool ok, Error *error) {
  if (!assembler->partition || ranks.count == 1)
    return ok;
  const Form *form = assembler->form;
  return ranks_agree(form->trial  ? "assembling a matrix"
                     : form->test ? "assembling a vector"
                                  : "computing an integral",
                     form_fingerprint_now(&assembler->kernels, assembler->fingerprint), ok, error);
}

static bool calls_script(const Graph *graph) {
  for (int n = 0; n < graph->count; n++)
    if (graph->nodes[n].op == OP_TERMINAL && graph->nodes[n].terminal.kind == TERMINAL_CALLBACK)
      return true;
  return false;
}

// Fields are whole on every rank, so any split of the cells suits a vector.
static bool plan_own_cells(Assembler *assembler, const AssemblyOptions *options, Error *error) {
  const Form *form = assembler->form;
  if (options->alone || (!options->partition && (form->trial || ranks.count == 1)) ||
      calls_script(&assembler->kernels.graph))
    return plan_init(&assembler->plan, &assembler->kernels, NULL, 0, error);
  const Partition *partition = assembler->partition =
      options->partition ? retain(options->partition)
                         : partition_new(assembler->mesh->cell_count, NULL,
                                         form->test ? form->test->offset : NULL, error);
  assembler->fingerprint = form_fingerprint(&assembler->kernels);
  return partition && agree(assembler,
                            plan_init(&assembler->plan, &assembler->kernels, partition->own,
                                      partition->own_count, error),
                            error);
}

Assembler *assembler_new(const Form *form, const AssemblyOptions *options, Error *error) {
  AssemblyOptions given = options ? *options : (AssemblyOptions){0};
  const Mesh *mesh = form->mesh ? form->mesh : given.mesh;
  if (!mesh)
    return FAIL_NULL(error, "nothing here has a mesh, so name one: form:assemble(mesh), or "
                            "norm(e, { mesh = mesh })");
  if (given.mesh && given.mesh != mesh)
    return FAIL_NULL(error, "the functions here live on another mesh than the one given: carry a "
                            "Field over with uh:on(mesh)");
  Assembler *assembler = ALLOCATE(Assembler, 1, error);
  if (!assembler)
    return NULL;
  assembler->form = retain(form);
  assembler->mesh = retain(mesh);
  if (kernels_init(&assembler->kernels, form, mesh, given.time, error) &&
      plan_own_cells(assembler, &given, error))
    return assembler;
  assembler_free(assembler);
  return NULL;
}

bool fail_not_finite(const Mesh *mesh, int cell, Error *error) {
  real inner = shape_is_simplex(mesh_shape(mesh, cell)) ? (real)1 / (mesh->dim + 1) : REAL(0.5);
  real x[3] = {0};
  mesh_map(mesh, cell, (real[3]){inner, inner, inner}, x, NULL);
  char place[96];
  for (int k = 0, length = 0; k < mesh->dim; k++)
    length += snprintf(place + length, 32, "%s%c = %.6g", k ? ", " : "", "xyz"[k], (double)x[k]);
  return FAIL(error,
              "the integrand is not finite (NaN or infinite) in cell %d, around %s: look for a "
              "division by zero, an overflow, or a root or logarithm of a negative number",
              cell + 1, place);
}

int assembler_threads(const Assembler *assembler) {
  return assembler->kernels.serial
             ? 1
             : int_max(1, int_min(thread_count(), assembler->plan.chunk_count));
}

static bool prepare_workers(Assembler *assembler, int threads, Error *error) {
  if (threads > assembler->worker_count) {
    Worker *workers = ALLOCATE(Worker, threads, error);
    if (!workers)
      return false;
    for (size_t w = 0; w < assembler->worker_capacity && w < (size_t)threads; w++)
      workers[w] = assembler->workers[w];
    deallocate(assembler->workers);
    assembler->workers = workers;
    assembler->worker_capacity = (size_t)threads;
  }
  for (; assembler->worker_count < threads; assembler->worker_count++) {
    Worker *worker = &assembler->workers[assembler->worker_count];
    worker->thread = assembler->worker_count;
    for (int c = 0; c < assembler->plan.class_count; c++) {
      const EntityClass *class = &assembler->plan.classes[c];
      if (class->plain_count > 0 &&
          !evaluator_reserve(&class->stage.evaluator, &worker->workspace, error))
        return false;
    }
  }
  return true;
}

static bool do_run(const Sink *sink, const Run *run, Worker *worker, Error *error) {
  const Assembler *assembler = sink->assembler;
  const EntityClass *class = &assembler->plan.classes[run->class];
  const Evaluator *evaluator = &class->stage.evaluator;
  for (int done = 0, count = 0; done < run->count; done += count) {
    count = run->special ? 1 : int_min(run->count - done, evaluator->lanes);
    if (count == 2 && evaluator->patch.count >= 32)
      count = 1; // rather than fill eight lanes
    batch_load(&worker->workspace.batch, assembler->mesh, class->kernel->place,
               run->entities + done, count);
    if (!keep_going(error) ||
        !(run->special ? integrate_special(sink, class, worker, run->sides, error)
                       : evaluator_run(evaluator, &worker->workspace, error)))
      return false;
    if (!run->special)
      sink->add(sink, &class->stage, worker, run->sides);
  }
  return true;
}

static bool do_chunk(const Sink *sink, const Chunk *chunk, Worker *worker, Error *error) {
  bool ok = sink->begin(sink, chunk, worker->thread, error);
  for (int r = 0; ok && r < chunk->run_count; r++)
    ok = do_run(sink, &chunk->runs[r], worker, error);
  return ok && sink->end(sink, chunk, worker->thread, error);
}

static bool shares_adaptive_rules(const Assembler *assembler) {
  for (int k = 0; assembler->partition && k < assembler->kernels.count; k++)
    if (assembler->kernels.kernels[k].measure->tolerance > 0)
      return true;
  return false;
}

// A rank on whose cells the integrand is negligible must not refine it to a tolerance of its own.
static bool share_floors(Assembler *assembler, bool measured, Error *error) {
  if (!shares_adaptive_rules(assembler))
    return measured;
  if (!agree(assembler, measured, error))
    return false;
  for (int k = 0; k < assembler->kernels.count; k++) {
    real *floor = &assembler->kernels.kernels[k].floor;
    *floor /= ranks.count;
    ranks_reduce("choosing adaptive rules", RANKS_SUM, floor, 1);
  }
  return true;
}

static void report_shortfall(Assembler *assembler) {
  real excess = 0, allowance = 0;
  for (int w = 0; w < assembler->worker_count; w++) {
    excess += assembler->workers[w].excess;
    allowance += assembler->workers[w].allowance;
    assembler->workers[w].excess = assembler->workers[w].allowance = 0;
  }
  if (shares_adaptive_rules(assembler)) {
    ranks_reduce("checking adaptive rules", RANKS_SUM, &excess, 1);
    ranks_reduce("checking adaptive rules", RANKS_SUM, &allowance, 1);
  }
  if (excess > allowance && !assembler->warned) {
    warn_user("adaptive quadrature fell short: its estimated error is %.2g times the tolerance. "
              "Rounding may allow no better; if the integrand has a kink or a singularity, name "
              "its place with cuts or singular",
              (double)(excess / allowance));
    assembler->warned = true;
  }
}

typedef struct {
  const Sink *sink;
  Worker *workers;
  Progress progress;
  atomic_int next, first_failure;
  Error *error;
} Job;

// Chunks are handed out in order, and the first that fails gives the error.
static void work(Job *job, int thread) {
  const Plan *plan = &job->sink->assembler->plan;
  for (int c = job->next++; c < job->first_failure; c = job->next++) {
    Error failure;
    if (!do_chunk(job->sink, &plan->chunks[c], &job->workers[thread], &failure)) {
#pragma omp critical(assembly_failure)
      if (c < job->first_failure) {
        job->first_failure = c;
        *job->error = failure;
      }
    }
    if (thread == 0)
      progress_update(&job->progress, (double)c / plan->chunk_count);
  }
}

bool assembler_run(Assembler *assembler, const Sink *sink, Error *error) {
  int threads = assembler_threads(assembler);
  if (!prepare_workers(assembler, threads, error) ||
      !share_floors(assembler, measure_floors(assembler, error), error))
    return false;
  Job job = {sink, assembler->workers,          progress_begin("assembling"),
             0,    assembler->plan.chunk_count, error};
  if (threads == 1) {
    work(&job, 0);
  } else {
#pragma omp parallel num_threads(threads)
    work(&job, omp_get_thread_num());
  }
  progress_end(&job.progress);
  if (!agree(assembler, job.first_failure == assembler->plan.chunk_count, error))
    return false;
  report_shortfall(assembler);
  return true;
}
