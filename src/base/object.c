#include "base/object.h"

#include "base/memory.h"

void *object_new(const ObjectType *type, size_t size, Error *error) {
  Object *object = allocate(1, size, error);
  if (object)
    *object = (Object){.type = type, .references = 1};
  return object;
}

void *retain(const void *object) {
  Object *counted = (Object *)object;
  if (counted)
    counted->references++;
  return counted;
}

void release(const void *object) {
  static _Thread_local Object *dead;
  static _Thread_local bool destroying;
  Object *counted = (Object *)object;
  if (!counted || --counted->references > 0)
    return;
  counted->next_dead = dead;
  dead = counted;
  if (destroying)
    return;
  destroying = true;
  while (dead) {
    Object *next = dead;
    dead = next->next_dead;
    if (next->type->destroy)
      next->type->destroy(next);
    deallocate(next);
  }
  destroying = false;
}
