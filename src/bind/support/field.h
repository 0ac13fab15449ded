// Arguments that are a Field, or one of the parts that its split returns.
#ifndef SALTUS_BIND_SUPPORT_FIELD_H
#define SALTUS_BIND_SUPPORT_FIELD_H

#include "bind/support/bind.h"
#include "space/space.h"

typedef struct {
  Field *field; // NULL if the value is neither
  int factor;   // negative for the whole
} FieldPart;

FieldPart bind_test_field(lua_State *L, int index);
// Argument 1 of a method, which must be one or the other.
FieldPart bind_field_self(lua_State *L);
// Pushes the Field itself, or a copy of the part as a Field of its factor.
const Field *bind_whole_field(lua_State *L, FieldPart part);

#endif
