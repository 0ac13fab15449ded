// Orderings of the block rows of a matrix. Each array is the caller's to deallocate.
#ifndef SALTUS_SOLVE_DIRECT_GRAPH_H
#define SALTUS_SOLVE_DIRECT_GRAPH_H

#include "solve/blocks.h"

// Both give the first scalar row of each block row in the new order.
// A breadth-first order, or the given one if that is narrower; with its half bandwidth.
int *order_for_band(const Matrix *a, int *bandwidth, Error *error);
// METIS's nested dissection.
int *order_by_dissection(const Matrix *a, Error *error);

// The strongly connected components, each after all those that its rows refer to.
typedef struct {
  int count;
  int *start;   // [count + 1] into members
  int *members; // block rows, ascending within a component
  int largest;  // the most scalar rows in a component
} Components;

bool find_components(const Matrix *a, Components *components, Error *error);
void components_free(Components *components);

#endif
