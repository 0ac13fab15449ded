// The CSV reader and writer behind Table, which is in lua/saltus/table/.
#include "io/table.h"
#include "bind/support/bind.h"

#include <limits.h>

// Lets the collector free the table if an error is raised while it is copied out.
typedef struct {
  Object object;
  TableData table;
} Parsed;

static void destroy_parsed(void *parsed) {
  arena_free(&((Parsed *)parsed)->table.storage);
}

static const ObjectType parsed_type = {"ParsedTable", destroy_parsed};

static void push_entry(lua_State *L, const Entry *entry) {
  if (entry->kind == ENTRY_INTEGER)
    lua_pushinteger(L, entry->integer);
  else if (entry->kind == ENTRY_REAL)
    lua_pushnumber(L, entry->number);
  else if (entry->kind == ENTRY_TEXT)
    lua_pushlstring(L, entry->text.start, entry->text.length);
  else
    lua_pushnil(L);
}

static void push_rows(lua_State *L, const TableData *table, int names) {
  lua_newtable(L);
  for (size_t r = 0; r < table->rows; r++) {
    lua_createtable(L, 0, (int)table->columns);
    for (size_t c = 0; c < table->columns; c++) {
      lua_rawgeti(L, names, (lua_Integer)c + 1);
      push_entry(L, &table->entries[r * table->columns + c]);
      lua_rawset(L, -3);
    }
    lua_rawseti(L, -2, (lua_Integer)r + 1);
  }
}

// (text, name, separator?, decimal?, header?, columns?) gives the names, and the rows by name.
static int parse_table(lua_State *L) {
  Text text;
  text.start = luaL_checklstring(L, 1, &text.length);
  const char *name = luaL_checkstring(L, 2);
  TableFormat format = {.separator = *luaL_optstring(L, 3, ""),
                        .decimal = *luaL_optstring(L, 4, ""),
                        .header_line =
                            lua_isnoneornil(L, 5) ? 0 : bind_integer(L, 5, "header", 1, INT_MAX),
                        .headless_columns = lua_istable(L, 6) ? (int)lua_rawlen(L, 6) : 0};
  Error error;
  Parsed *parsed = bind_keep(L, object_new(&parsed_type, sizeof *parsed, &error), &error);
  TableData *table = &parsed->table;
  if (!table_parse(text, name, format, table, &error))
    bind_fail(L, &error);
  if (table->names)
    lua_newtable(L);
  else
    lua_pushvalue(L, 6);
  for (size_t c = 0; table->names && c < table->columns; c++) {
    lua_pushlstring(L, table->names[c].start, table->names[c].length);
    lua_rawseti(L, -2, (lua_Integer)c + 1);
  }
  push_rows(L, table, lua_gettop(L));
  arena_free(&table->storage);
  return 2;
}

static int csv_field(lua_State *L) {
  Text text;
  text.start = luaL_checklstring(L, 1, &text.length);
  bool always_quote = lua_toboolean(L, 2);
  luaL_Buffer buffer;
  char *field = luaL_buffinitsize(L, &buffer, 2 * text.length + 4);
  luaL_pushresultsize(&buffer, table_encode_text(text, always_quote, field));
  return 1;
}

void bind_open_table(lua_State *L) {
  static const luaL_Reg functions[] = {
      {"parse_table", parse_table}, {"csv_field", csv_field}, {NULL, NULL}};
  bind_internal_functions(L, functions);
}
