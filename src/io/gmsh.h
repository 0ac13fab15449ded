// Gmsh's MSH files, versions 2.2 and 4.1, ASCII or binary.
#ifndef SALTUS_IO_GMSH_H
#define SALTUS_IO_GMSH_H

#include "mesh/mesh.h"

typedef struct {
  bool periodic;   // join the facets that $Periodic pairs
  bool straighten; // take the corners of higher-order cells
} GmshOptions;

Mesh *gmsh_load(const char *path, GmshOptions options, Error *error);
// `name` is for messages.
Mesh *gmsh_parse(const char *bytes, size_t length, const char *name, GmshOptions options,
                 Error *error);

#endif
