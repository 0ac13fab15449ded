// Counted references. Whatever a script can hold starts with an Object. A function that returns one
// gives its caller a reference; arguments are borrowed, and retained by whatever stores them.
// Counts change on the main thread only.
#ifndef SALTUS_BASE_OBJECT_H
#define SALTUS_BASE_OBJECT_H

#include "base/error.h"

#include <stddef.h>

typedef struct {
  const char *name;
  // Frees what the object holds, but not the object. It must accept a half-built, zeroed one.
  void (*destroy)(void *object);
} ObjectType;

typedef struct Object {
  const ObjectType *type;
  long references;
  struct Object *next_dead;
} Object;

// A zeroed object of `size` bytes with one reference.
void *object_new(const ObjectType *type, size_t size, Error *error);

// Both accept NULL. Releasing does not recurse, however long a chain of objects dies.
void *retain(const void *object);
void release(const void *object);

#endif
