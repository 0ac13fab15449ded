// Values of an expression that holds no trial or test function. They may be NaN or infinite.
#ifndef SALTUS_FORM_SAMPLE_H
#define SALTUS_FORM_SAMPLE_H

#include "form/patch.h"

typedef struct Sampler Sampler;

Sampler *sampler_new(const Expr *expr, const Mesh *mesh, Error *error);
void sampler_free(Sampler *sampler);

// The rank, extents and count of the expression's entries.
const Lowered *sampler_shape(const Sampler *sampler);

// The largest degree of the Fields in the expression.
int sampler_degree(const Sampler *sampler);

// values[cell][point][entry] at the same reference points, [point_count][3], in each listed cell.
// The cells all have one shape. On a cell's boundary a comparison has its limit from within.
bool sample_cells(Sampler *sampler, const int *cells, int cell_count, const real *points,
                  int point_count, real *values, Error *error);

// A scalar at the centres of the listed cells, or of boundary facets, where it may hold `normal`.
bool sample_centres(const Expr *expr, const Mesh *mesh, Place place, const int *entities, int count,
                    real *values, Error *error);

// The same at the points of a patch, which on tensor cells is far cheaper at high degree.
bool sample_grid(Sampler *sampler, const int *cells, int cell_count, const Patch *grid,
                 real *values, Error *error);

// (*values)[point][entry] at physical points, [count][3], with or without a mesh in the expression.
// The caller deallocates *values; shape->entries is left NULL.
bool sample_points(const Expr *expr, int dim, const real *points, int count, Lowered *shape,
                   real **values, Error *error);

#endif
