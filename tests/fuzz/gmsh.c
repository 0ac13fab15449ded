// Any bytes give an error or a mesh that can be used, and leave nothing allocated.
#include "io/gmsh.h"
#include "base/memory.h"
#include "mesh/create.h"

#include <stdlib.h>

static void ignore_warning(const char *message, void *context) {
  (void)message, (void)context;
}

static void use(const Mesh *mesh) {
  Error error;
  for (int cell = 0; cell < mesh->cell_count; cell++)
    if (!(mesh_cell_volume(mesh, cell) > 0))
      abort();
  real x[3], xi[3];
  mesh_cell_centre(mesh, 0, x);
  if (mesh_prepare_locate(mesh, &error))
    mesh_locate(mesh, x, NO_CELL, xi);
  int first = 0;
  Adaptation adaptation = {.refine = &first, .refine_count = 1, .bisections = 2, .balance = true};
  release(mesh_adapt(mesh, &adaptation, &error));
  release(mesh_periodic(mesh, 0, &error));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  warn_set_handler(ignore_warning, NULL);
  for (int wanted = 0; wanted < 2; wanted++) {
    Error error = {""};
    Mesh *mesh =
        gmsh_parse((const char *)data, size, "input", (GmshOptions){wanted, wanted}, &error);
    if (mesh)
      use(mesh);
    release(mesh);
    if (memory_in_use() || (!mesh && !*error.message))
      abort();
  }
  return 0;
}
