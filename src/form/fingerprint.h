// What ranks compare before they add up their shares of a form.
#ifndef SALTUS_FORM_FINGERPRINT_H
#define SALTUS_FORM_FINGERPRINT_H

#include "form/kernel.h"

#include <stdint.h>

typedef struct {
  uint64_t fixed; // of the mesh, the spaces, the integrands and the measures
  int node_count; // of the graph, before it has what only this rank's cells need
} FormFingerprint;

// Call it straight after kernels_init.
FormFingerprint form_fingerprint(const Kernels *kernels);
// Adds the present values of the Fields, the Parameters and the time.
uint64_t form_fingerprint_now(const Kernels *kernels, FormFingerprint fingerprint);

#endif
